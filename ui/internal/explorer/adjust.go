package explorer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/target"
)

func (a *app) setScenario(s model.Scenario) {
	a.edit(func(setup *engine.Setup) { setup.Scenario = s })
}

func (a *app) choose(slider int) {
	a.focus = onSliders
	a.edit(func(s *engine.Setup) { s.Chosen = min(max(slider, 0), len(a.sliders.Sliders)-1) })
}

func (a *app) chooseNext(by int) {
	n := len(a.sliders.Sliders)
	a.choose((a.setup.Chosen + by + n) % n)
}

// slide moves a slider as part of a gesture, which one undo takes back whole.
func (a *app) slide(s sliders.Slider, value float64) {
	value = a.whole(s, value)
	if value != s.In(a.setup.Scenario) {
		a.rememberGesture(s.Name)
		a.setScenario(s.Set(a.setup.Scenario, value))
	}
}

func (a *app) nudge(s sliders.Slider, direction int, pace sliders.Pace) {
	now := s.In(a.setup.Scenario)
	next := s.Nudge(now, direction, pace)
	if next == now && s.Check(now+float64(direction)*(s.Max-s.Min)) == nil {
		a.say(cell.Dim, "That is the end of the slider. Press enter to type a value beyond it.")
	}
	a.slide(s, next)
}

// change sets a scenario as one step of the history.
func (a *app) change(s model.Scenario) {
	if !s.Equal(a.setup.Scenario) {
		a.remember()
		a.setScenario(s)
	}
}

func (a *app) reset() {
	s := a.chosen()
	a.change(s.Set(a.setup.Scenario, s.In(a.defaults())))
}

func (a *app) resetAll() {
	s, usual := a.setup.Scenario, a.defaults()
	s.Params, s.Init = usual.Params, usual.Init
	a.change(s)
	a.say(cell.Dim, "All sliders are back where they began.")
}

func (a *app) typeValue() {
	s, m := a.chosen(), a.model
	prompt := &dialog.Prompt{
		Title: "Type a value", Label: s.Label() + " =",
		About: func(p *prose.Page) {
			if s.About != "" {
				p.Paragraph(prose.Plain(s.About))
			}
			p.Paragraph(prose.Dim(fmt.Sprintf("The slider runs from %s to %s; a typed value may pass it.", cell.Number(s.Min, 4), cell.Number(s.Max, 4))))
		},
		Accept: func(text string) error {
			value, err := model.ParseNumber(text)
			if err != nil {
				return err
			}
			if a.model != m {
				return errors.New("the model has changed in the meantime")
			}
			changed, err := a.setup.Scenario.With(s.Name, value)
			if err == nil {
				a.change(changed)
			}
			return err
		},
	}
	a.dialog = prompt.Suggest(strconv.FormatFloat(s.In(a.setup.Scenario), 'g', -1, 64))
}

func (a *app) setSeed(seed uint64) {
	s := a.setup.Scenario
	s.Seed = seed
	a.change(s)
	if !s.Random() {
		a.say(cell.Dim, "There is no noise, so the seed makes no difference.")
	}
}

func (a *app) nextSeed() { a.setSeed(a.setup.Scenario.Seed%math.MaxInt64 + 1) }

func (a *app) typeSeed() {
	prompt := &dialog.Prompt{
		Title: "Type a seed", Label: "seed =",
		About: func(p *prose.Page) { p.Paragraph(prose.Dim("One seed always gives one path.")) },
		Accept: func(text string) error {
			seed, err := target.Seed("a seed", text)
			if err == nil {
				a.setSeed(seed)
			}
			return err
		},
	}
	a.dialog = prompt.Suggest(strconv.FormatUint(a.setup.Scenario.Seed, 10))
}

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
