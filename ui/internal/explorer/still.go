package explorer

import (
	"time"

	"trophic/sim/live"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/sliders"
)

// The numbers that a running path changes in the panel stand for so long: they could not be read any faster.
const readingTime = 500 * time.Millisecond

// stillParts are the sliders and the panel as last drawn. They cost as much as the chart, and most frames only move the path.
type stillParts struct {
	sliders, answers cell.Grid

	valid    bool // no input has come since
	revision int
	path     *live.Snapshot
	drawnAt  time.Time
}

func (a *app) drawStillParts(g cell.Grid) {
	s, l, path := &a.still, &a.layout, a.path()
	list, panel := g.Sub(l.sliders), g.Sub(l.answers)
	running := !a.setup.Paused && !a.setup.Whole && time.Since(s.drawnAt) < readingTime && runsOn(s.path, path)
	if s.valid && s.revision == a.results.Revision && running && alike(list, s.sliders) && alike(panel, s.answers) {
		list.Blit(0, 0, s.sliders)
		panel.Blit(0, 0, s.answers)
		return
	}
	a.sliders.Draw(list, sliders.State{
		Scenario: a.setup.Scenario, Defaults: a.defaults(), Chosen: a.setup.Chosen, Focused: a.focus == onSliders, Marks: a.trackMarks,
	})
	a.panel.Draw(panel, a.answers(), a.criticalLine())
	*s = stillParts{copyInto(s.sliders, list), copyInto(s.answers, panel), true, a.results.Revision, path, time.Now()}
}

// runsOn reports whether a path has only gone further.
func runsOn(from, to *live.Snapshot) bool {
	return from != nil && to != nil && to.Err == nil && to.Time >= from.Time && to.Since == from.Since && to.Scenario.Equal(from.Scenario)
}

func alike(a, b cell.Grid) bool {
	return a.Width() == b.Width() && a.Height() == b.Height() && a.Theme() == b.Theme()
}

// copyInto copies g, into spare if that fits.
func copyInto(spare, g cell.Grid) cell.Grid {
	if !alike(spare, g) {
		spare = cell.NewGrid(g.Width(), g.Height(), g.Theme())
	}
	spare.Blit(0, 0, g)
	return spare
}
