package explorer

import (
	"time"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
)

const (
	longestHistory = 200                    // steps; bounds the memory of a long session
	gesturePause   = 700 * time.Millisecond // moves of one slider closer than this are one gesture
)

// A history holds the setups that undo and redo go to.
type history struct {
	past, future []engine.Setup
	gesture      string // what was last being moved
	moved        time.Time
}

// remember is called before a change that can be undone.
func (a *app) remember() {
	h := &a.history
	*h = history{past: append(h.past[max(len(h.past)+1-longestHistory, 0):], a.setup)}
}

func (a *app) rememberGesture(name string) {
	h := &a.history
	if name != h.gesture || a.drag == nil && time.Since(h.moved) > gesturePause {
		a.remember()
	}
	h.gesture, h.moved = name, time.Now()
}

func (a *app) undo() { a.travel(&a.history.past, &a.history.future, "There is nothing to undo.") }
func (a *app) redo() { a.travel(&a.history.future, &a.history.past, "There is nothing to redo.") }

// travel brings back a scenario. The view stays as it is, unless it belongs to
// another model or another step of the tour.
func (a *app) travel(from, to *[]engine.Setup, none string) {
	if len(*from) == 0 {
		a.say(cell.Dim, none)
		return
	}
	then := (*from)[len(*from)-1]
	*from, *to, a.history.gesture = (*from)[:len(*from)-1], append(*to, a.setup), ""
	a.edit(func(s *engine.Setup) {
		if then.Scenario.Model != s.Scenario.Model || then.Lesson != s.Lesson {
			show(s, then.Options)
		}
		s.Scenario, s.Path, s.Chosen, s.Lesson, s.Options.Starts = then.Scenario, then.Path, then.Chosen, then.Lesson, then.Options.Starts
	})
}
