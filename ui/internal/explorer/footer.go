package explorer

import (
	"slices"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

// A hint is a key in the footer. Those of the highest rank go first when room is short.
type hint struct {
	label, words, key string
	rank              int
}

func (a *app) hints() []hint {
	hints := []hint{{"↑↓", "pick", "", 0}, {"←→", "adjust", "", 0}, {"enter", "type", "enter", 4}, {"[ ]", "to a mark", "]", 5}, {"u", "undo", "u", 6}}
	if a.focus != onSliders {
		hints = append(focusHints(a.active().kind), hint{"esc", "sliders", "esc", 0})
	}
	pause := hint{"space", "pause", "space", 2}
	if a.setup.Paused || a.setup.Whole {
		pause.words = "run"
	}
	hints = append(hints, pause, hint{"r", "restart", "r", 5}, hint{"p", "presets", "p", 1})
	if len(a.model.Lessons) > 0 && a.setup.Lesson == 0 {
		hints = append(hints, hint{"g", "tour", "g", 3})
	}
	if a.layout.folded() {
		hints = append(hints, hint{"t", "table", "t", 3})
	}
	if a.presenting() {
		hints = append(hints, hint{"b", "bring all back", "b", 1})
	}
	return append(hints, hint{"s", "save", "s", 6}, hint{"?", "help", "?", 0}, hint{"q", "quit", "q", 0})
}

func (a *app) drawFooter(g cell.Grid) {
	if a.toast.showing() {
		a.toast.line.Draw(g, 1, 0)
		return
	}
	const gap = 2
	hints, width := a.hints(), -gap
	for i, h := range hints {
		hints[i].label = keyLabel(a.theme, h.label)
	}
	size := func(h hint) int { return a.theme.Width(h.label) + 1 + len(h.words) + gap }
	for _, h := range hints {
		width += size(h)
	}
	for width > g.Width()-2 && len(hints) > 1 {
		least := slices.Index(hints, slices.MaxFunc(hints, func(x, y hint) int { return x.rank - y.rank }))
		width -= size(hints[least])
		hints = slices.Delete(hints, least, least+1)
	}
	x := 1
	for _, h := range hints {
		x = a.drawButton(g, x, prose.Hints(h.label, h.words), h.key) + gap
	}
}

// focusHints are the keys of a view that has the arrows.
func focusHints(kind view.Kind) []hint {
	switch kind {
	case view.Phase:
		return []hint{{"←↑↓→", "cursor", "", 0}, {"enter", "start a path", "enter", 0}, {"shift+arrows", "pan", "", 2}}
	case view.Plane:
		return []hint{{"←↑↓→", "move the crosshair", "", 0}}
	case view.Branches:
		return []hint{{"←→", "move the parameter", "", 0}}
	}
	return []hint{{"↑↓", "scroll", "", 0}, {"←→", "adjust", "", 3}}
}
