package explorer

import (
	"slices"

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
		hints = append(slices.Clone(a.active().kind.Spec().Hints), hint("esc", "sliders", "esc", 0))
	}
	pause := hint("space", either(a.setup.Paused || a.setup.Whole, "run", "pause"), "space", 2)
	hints = append(hints, pause, hint("r", "restart", "r", 5), hint("p", "presets", "p", 1))
	if len(a.model.Lessons) > 0 && a.setup.Lesson == 0 {
		hints = append(hints, hint("g", "tour", "g", 3))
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
