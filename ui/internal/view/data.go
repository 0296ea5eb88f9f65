package view

import (
	"context"
	"math"
	"slices"

	"trophic/sim/fit"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const mostMarkers = 150 // of one state; more would hide the curve, and are drawn as dots

// Data is measurements, to be drawn over the Time and Phase views. It is immutable.
type Data struct {
	*fit.Data
	Free  []string // what was last fitted to it
	Flags []string // that read it; nil if saved settings hold it
}

// For is the measurements, or nil if there are none of anything in m. d may be nil.
func (d *Data) For(m *model.Model) *fit.Data {
	if d == nil || !d.Suits(m) {
		return nil
	}
	return d.Data
}

// MisfitName says what is summed: a log scale compares logarithms.
func MisfitName(log bool) string {
	if log {
		return "log misfit"
	}
	return "misfit"
}

func (j job) misfitNotes(ctx context.Context) []string {
	d := j.options.Data.For(j.Model)
	if d == nil {
		return nil
	}
	sse, err := fit.Misfit(ctx, j.Scenario, d, j.options.Log)
	if err != nil {
		return []string{"There is no misfit: " + err.Error() + "."}
	}
	return []string{"The " + MisfitName(j.options.Log) + ", a sum of squares, is " + cell.Number(sse, 4) + "."}
}

// markers draws the points that have both coordinates.
func markers(xs, ys []float64, marker scene.Marker, color cell.Color, label string) (layers []scene.Layer) {
	cloud := scene.Scatter{Color: color, Label: label}
	for k := range min(len(xs), len(ys)) {
		if scene.Finite(xs[k]) && scene.Finite(ys[k]) {
			cloud.X, cloud.Y = append(cloud.X, xs[k]), append(cloud.Y, ys[k])
		}
	}
	if len(cloud.X) > mostMarkers {
		return []scene.Layer{cloud}
	}
	for k, x := range cloud.X {
		layers = append(layers, scene.Point{X: x, Y: cloud.Y[k], Marker: marker, Color: color, Label: label})
	}
	return layers
}

// measured draws the measurements of a group of states that lie along x, and gives their heights.
func (c TimeChart) measured(m *model.Model, group []int, x scene.Axis) (layers []scene.Layer, heights [][]float64) {
	for _, state := range group {
		values := c.Data.Of(m.States[state].Name)
		if values == nil {
			continue
		}
		from, _ := slices.BinarySearch(c.Data.Times, x.Min)
		to, _ := slices.BinarySearch(c.Data.Times, math.Nextafter(x.Max, math.Inf(1)))
		values = values[from:to]
		if c.Log {
			values = lists.Convert(values, math.Log)
		}
		label := ""
		if c.inPrint() {
			label = m.States[state].Symbol + " measured"
		}
		layers, heights = append(layers, markers(c.Data.Times[from:to], values, scene.Plus, cell.Species(state), label)...), append(heights, values)
	}
	return layers, heights
}

func (p *phasePlane) measured(state int) []float64 {
	return p.options.Data.For(p.Model).Of(p.Model.States[state].Name)
}

// drawMeasured marks the times at which both states of the plane were measured. A plus is the path's head there.
func (p *phasePlane) drawMeasured(d *drawing) {
	d.layers = append(d.layers, markers(p.measured(p.x), p.measured(p.y), scene.Triangle, cell.Accent, "measured")...)
}
