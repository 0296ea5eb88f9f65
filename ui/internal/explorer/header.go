package explorer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/answers"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

func (a *app) drawTitle(g cell.Grid) {
	s, m := a.setup.Scenario, a.model
	clock := a.playState()
	switch {
	case a.showsIndividuals():
		clock = prose.FirstFit(a.theme, g.Width()/2, append(slices.Clip(clock), prose.Dim(fmt.Sprintf("  individuals · seed %d", s.Seed))),
			append(slices.Clip(clock), prose.Dim("  individuals")), clock)
	case s.Noisy():
		clock = prose.FirstFit(a.theme, g.Width()/2, append(clock, prose.Dim(fmt.Sprintf("  %s · seed %d", m.Calculus.Title(), s.Seed))),
			append(slices.Clip(clock), prose.Dim("  "+m.Calculus.Title())), clock)
	case s.Random():
		clock = prose.FirstFit(a.theme, g.Width()/2, append(slices.Clip(clock), prose.Dim(fmt.Sprintf("  seed %d", s.Seed))), clock)
	}
	left := max(g.Width()-1-clock.Width(a.theme), 0)
	a.drawButton(g, left, clock, "space")

	brand := prose.Line{prose.Bold(cell.Accent, "trophic"), prose.Plain("  ")}
	title, name := prose.Line{prose.Bold(cell.Text, cmp.Or(m.Title, m.Name))}, prose.Line{prose.Bold(cell.Text, m.Name)}
	var preset, credit prose.Line
	if s.Preset != "" {
		preset = prose.Line{prose.Dim(" · "), prose.Plain(s.Preset)}
	}
	if s.Origin().Ours != "" {
		preset = append(preset, prose.Dim(" (ours)"))
	}
	if m.Paper.Authors != "" {
		credit = prose.Line{prose.Dim(" · " + answers.Credit(m.Paper))}
	}
	room := g.Sub(cell.Rect{W: left - 2, H: 1})
	a.drawButton(room, 1, prose.FirstFit(a.theme, room.Width()-1, slices.Concat(brand, title, preset, credit), slices.Concat(brand, title, preset),
		slices.Concat(brand, name, preset), slices.Concat(name, preset)), "p")
}

// playState is the path's time, and whether and how fast it runs. It keeps its
// width from frame to frame.
func (a *app) playState() prose.Line {
	path, now := a.path(), 0.0
	if path != nil {
		now = path.Time
	}
	state := prose.Bold(cell.Good, "▶ "+cell.Number(a.setup.Speed, 3)+"×")
	switch {
	case path != nil && path.Err != nil:
		state = prose.Bold(cell.Bad, "■ stopped")
	case a.setup.Whole:
		state = prose.Bold(cell.Accent, "■ whole path")
	case a.setup.Paused:
		state = prose.Bold(cell.Warn, "‖ paused")
	case path != nil && path.Lagging:
		state = prose.Bold(cell.Warn, "▶ flat out")
	}
	return prose.Line{prose.Dim("t "), prose.Plain(clockText(now, a.setup.Scenario.TEnd) + "  "), state}
}

// clockText gives the time to a few hundredths of the window.
func clockText(now, window float64) string {
	const finest, longest = 6, 1e9 // decimals, and the time from which plain digits crowd out the title
	if now >= longest || window < 1e-4 {
		return strconv.FormatFloat(now, 'e', 3, 64)
	}
	decimals := 0
	for unit := 1.0; unit > window/200 && decimals < finest; unit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(now, 'f', decimals, 64)
}

func (a *app) drawTabs(g cell.Grid) {
	const tightTabs, fullTabs = 62, 68 // columns for all the names, and for gaps between them too
	badge := a.classBadge()
	end := g.Width()
	if badge != nil {
		end -= badge.Width(a.theme) + 1
		a.drawButton(g, max(end, 0), badge, either(a.presenting(), "b", "f"))
	}
	g, x := g.Sub(cell.Rect{W: end, H: 1}), 0
	for i, kind := range view.Kinds() {
		key := strconv.Itoa(i + 1)
		tab := prose.Line{prose.Bold(cell.Dim, " "+key), prose.Dim(" " + kind.Spec().Title)}
		switch panes := a.layout.panes; {
		case kind == panes[0].kind:
			tab = prose.Line{{Text: " " + key + " " + kind.Spec().Title + " ", Style: a.theme.Selected()}}
		case kind == panes[len(panes)-1].kind:
			tab = prose.Line{prose.Bold(cell.Text, " "+key+" "+kind.Spec().Title+" ")}
		case end < tightTabs:
			tab = tab[:1]
		case end >= fullTabs:
			tab = append(tab, prose.Plain(" "))
		}
		x = a.drawButton(g, x, tab, key)
	}
	if greeting := a.config.Greeting + "  "; a.presenting() && x+a.theme.Width(greeting) < end {
		g.TextRight(end, 0, greeting, cell.Dim.Style()) // latecomers can read it off the projector
	}
}
