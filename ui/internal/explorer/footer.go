package explorer

import (
	"slices"
	"time"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

func hint(label, words, key string, rank int) view.Hint {
	return view.Hint{Label: label, Words: words, Key: key, Rank: rank}
}

func (a *app) hints() []view.Hint {
	hints := []view.Hint{
		hint("↑↓", "pick", "", 0), hint("←→", "adjust", "", 0),
		hint("enter", "type", "enter", 4), hint("[ ]", "to a mark", "]", 5), hint("u", "undo", "u", 6),
	}
	if a.focus != onSliders {
		hints = append(slices.Clone(a.spec(a.active().kind).Hints), hint("esc", "sliders", "esc", 0))
	}
	pause := hint("space", either(a.setup.Paused || a.setup.Whole, "run", "pause"), "space", 2)
	hints = append(hints, pause, hint("r", "restart", "r", 5), hint("p", "presets", "p", 1))
	if len(a.model.Lessons) > 0 && a.setup.Lesson == 0 {
		hints = append(hints, hint("g", "tour", "g", 3))
	}
	if _, ok := a.answers().TwoStarts(); ok {
		hints = append(hints, hint("e E", "two starts", "e", 3))
	}
	if a.data() != nil {
		hints = append(hints, hint("F", "fit", "F", 1))
	}
	if a.model.Reacts() {
		hints = append(hints, hint("i", either(a.showsIndividuals(), "equations", "individuals"), "i", 1))
	}
	if a.layout.folded() {
		hints = append(hints, hint("t", "table", "t", 3))
	}
	if a.presenting() {
		hints = append(hints, hint("b", "bring all back", "b", 1))
	}
	return append(hints, hint("s", "save", "s", 6), hint("?", "help", "?", 0), hint("q", "quit", "q", 0))
}

func (a *app) drawFooter(g cell.Grid) {
	if a.toast.showing() {
		a.toast.line.Draw(g, 1, 0)
		return
	}
	const gap = 2
	hints, width := a.hints(), -gap
	size := func(h view.Hint) int { return a.theme.Width(h.Label) + 1 + len(h.Words) + gap }
	for i, h := range hints {
		hints[i].Label = keyLabel(a.theme, h.Label)
		width += size(hints[i])
	}
	for width > g.Width()-2 && len(hints) > 1 {
		least := slices.Index(hints, slices.MaxFunc(hints, func(x, y view.Hint) int { return x.Rank - y.Rank }))
		width -= size(hints[least])
		hints = slices.Delete(hints, least, least+1)
	}
	x := 1
	for _, h := range hints {
		x = a.drawButton(g, x, prose.Hints(h.Label, h.Words), h.Key) + gap
	}
}

// A toast is a message in place of the key hints, until the next key or a while has passed.
type toast struct {
	line  prose.Line
	until time.Time // zero to wait for the key
	timer *time.Timer
}

const toastTime = 6 * time.Second // long enough to read a full line

func (a *app) say(color cell.Color, text string) {
	a.toast.clear()
	a.toast = toast{prose.Line{prose.In(color, text)}, time.Now().Add(toastTime), time.AfterFunc(toastTime, a.notify)}
}

// announce is say for a message that stays until the next key.
func (a *app) announce(color cell.Color, text string) {
	a.toast.clear()
	a.toast.line = prose.Line{prose.In(color, text)}
}

func (t *toast) clear() {
	if t.timer != nil {
		t.timer.Stop()
	}
	*t = toast{}
}

func (t *toast) showing() bool {
	return t.line != nil && (t.until.IsZero() || time.Now().Before(t.until))
}
