package explorer

import (
	"slices"

	"trophic/sim/analyze"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/chart"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/view"
)

func (a *app) guides() []analyze.Guide {
	if found := a.results.Analysis; found.Report != nil && !found.Stale {
		return found.Report.Guides
	}
	return nil
}

func (a *app) inStrips() bool {
	i := slices.IndexFunc(a.layout.panes, func(p place) bool { return p.kind.Spec().Live })
	return i >= 0 && a.setup.Options.InStrips(a.defaults(), plotArea(a.layout.panes[i].area).H)
}

// drawTime draws the running path. A short chart has its legend in edge, the free part of its frame.
func (a *app) drawTime(g, edge cell.Grid, p *pane) {
	const usualGutter, tall = 5, 16 // columns of the Y axis, until a frame has been drawn; rows that can spare one for the legend
	path := a.path()
	if path == nil {
		return
	}
	c := view.TimeChart{
		Log: a.setup.Options.Log, Strips: a.inStrips(), Guides: a.guides(), Data: a.data(), Columns: max(g.Width()-usualGutter, 1),
		LegendWidth: either(g.Height() < tall, edge.Width(), g.Width()),
		Detail:      !a.setup.Whole && a.defaults().Random(), // the preset's noise, so that no slider changes the axis
	}
	if frame, ok := p.frame(); ok && p.width == g.Width() {
		c.Columns = frame.Area.W
	}
	if c.Strips == (len(p.layout.Frames) > 1) {
		for _, frame := range p.layout.Frames {
			c.Before = append(c.Before, frame.Y)
		}
	}
	// A scroll redraws every cell, so a remote chart moves by cells, not by dots.
	c.Stops = a.scrollStops(c.Columns, either(a.config.Remote == nil, 2*c.Columns, c.Columns))
	backdrop, curves := c.Scene(path)
	backdrop.NoLegend = g.Height() < tall && chart.InlayLegend(edge, backdrop.Legend())
	p.layout, p.width = chart.Draw(g, backdrop), g.Width()
	for i, frame := range p.layout.Frames {
		frame.Draw(g, curves[i]...)
	}
	a.offerPlots(g, p.layout, backdrop, func(i int) []scene.Layer { return curves[i] })
}
