// Package scenetest makes scenes for the tests of the packages that draw them.
package scenetest

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Everything is a scene with every kind of layer. All its numbers come from
// number and all its texts are text, so that a test can make them hostile.
func Everything(number func() float64, text string) scene.Scene {
	const n = 6
	series := func() []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = number()
		}
		return values
	}
	axis := func() scene.Axis { return scene.Axis{Label: text, Min: number(), Max: number(), Log: number() > 0.5} }
	x, y, color := axis(), axis(), cell.Species(0)
	raster := scene.Raster{X0: x.Min, X1: x.Max, Y0: y.Min, Y1: y.Max, Cols: n / 2, Rows: 2}
	layers := []scene.Layer{
		scene.Regions{Raster: raster, Cells: []int{0, 0, 1, -1, 1, 1}, Classes: []scene.Class{
			{Color: color, Label: text, Tag: text}, {Color: cell.Bad, Hatched: true},
		}},
		scene.Heat{Raster: raster, Levels: series(), Label: text + " heat"},
		scene.Field{Raster: raster, DX: series(), DY: series()},
		scene.Zone{From: number(), To: number(), Color: color, Label: text + " zone"},
		scene.Stretch{From: number(), To: number(), Color: color, Label: text + " stretch"},
		scene.Band{X: series(), Low: series(), High: series(), Color: color, Label: text + " band"},
		scene.Bars{Edges: series(), Heights: series(), Color: color, Label: text + " bars"},
		scene.Rule{At: number(), Stroke: scene.Dashed, Label: text + " rule", Tag: text},
		scene.Moment{At: number(), Tag: text},
		scene.Line{X: series(), Y: series(), Stroke: scene.Thick, Fade: true, Color: color, Label: text + " line", Tag: text},
		scene.Point{X: number(), Y: number(), Marker: scene.Bullseye, Label: text + " point", Tag: text},
		scene.Crosshair{X: number(), Y: number(), Label: text + " crosshair", Tag: text},
	}
	return scene.Scene{
		Title: text, Notes: []string{text, text}, Columns: 2,
		Panels: []scene.Panel{{X: x, Y: y, Layers: layers, Title: text}, {X: axis(), Y: axis(), Layers: layers}, {X: x, Y: axis()}},
	}
}
