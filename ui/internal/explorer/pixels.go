package explorer

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/chart"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/scene"
)

// Plots are the parts of the last frame that can be shown in pixels, and how.
func (a *app) Plots() (graphics.Medium, []graphics.Plot) { return a.medium(), a.plots }

func (a *app) medium() graphics.Medium { return a.mediumFor(a.config.Graphics) }

func (a *app) mediumFor(wish graphics.Mode) graphics.Medium {
	return a.abilities.Fitted(a.size.Pixels, a.size.W, a.size.H).Choose(wish, a.config.Route, a.theme)
}

// askAbilities has the terminal asked about pictures, if the answer matters.
func (a *app) askAbilities() {
	if wish := a.config.Graphics; wish != graphics.Cells && (wish != graphics.Auto || !a.config.Route.Multiplexed) {
		a.reply.Query = a.config.Route.Query()
	}
}

// offerPlots lets pixels replace the plots of a scene that has been drawn in g, with an overlay on each.
func (a *app) offerPlots(g cell.Grid, drawn chart.Layout, s scene.Scene, overlay func(panel int) []scene.Layer) {
	if a.medium().Mode == graphics.Cells {
		return
	}
	for i, frame := range drawn.Frames {
		area := g.Sub(frame.Area)
		area.Offer()
		a.plots = append(a.plots, graphics.Plot{Area: area.Bounds(), X: frame.X, Y: frame.Y, Layers: s.Panels[i].Layers, Overlay: overlay(i)})
	}
}

// scrollStops is the places at which a time chart scrolls: each pixel, if it will be shown in them.
func (a *app) scrollStops(columns, inCells int) int {
	if m := a.medium(); m.Mode != graphics.Cells && (!a.config.Route.Distant || a.setup.Paused || a.setup.Whole) {
		return columns * m.Cell.X
	}
	return inCells
}
