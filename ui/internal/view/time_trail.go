package view

import (
	"math"
	"slices"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Lengths in the plane, in widths of the window.
const (
	shortestStride = 0.004 // so a trail fades along its length, however long it rests at its end
	freshTrail     = 2     // a shorter trail does not fade, or a new path would hardly show
	noisyTrail     = 5     // more would blot out the picture beneath
)

// Trail is a path in the plane of two states, with its overlays and its present
// point. It fades with age unless it is to be shown whole. With y negative it
// lies along y = 0.
func Trail(path *live.Snapshot, x, y int, w Window, whole bool) []scene.Layer {
	if len(path.Trace.Times) == 0 {
		return nil
	}
	if path.Scenario.Model.IsMap() {
		return stepTrail(path, x, y, whole)
	}
	length := math.Inf(1)
	if !whole && path.Scenario.Random() {
		length = noisyTrail
	}
	line := func(trace live.Trace, color cell.Color) (flow, jumps scene.Line) {
		trace = trace.From(path.Time - path.Scenario.TEnd)
		l, covered := scene.Line{Color: color}, 0.0
		var times []float64
		for i := len(trace.Times) - 1; i >= 0 && covered < length; i-- {
			u, v := trace.Values[x][i], 0.0
			if y >= 0 {
				v = trace.Values[y][i]
			}
			if n := len(l.X); n > 0 {
				du, dv := (u-l.X[n-1])/(w.XMax-w.XMin), (v-l.Y[n-1])/(w.YMax-w.YMin)
				stride := math.Sqrt(du*du + dv*dv)
				atJump := trace.Times[i] == trace.Times[i+1] || i > 0 && trace.Times[i] == trace.Times[i-1]
				if stride < shortestStride && !atJump {
					continue
				}
				covered += stride
			}
			l.X, l.Y, times = append(l.X, u), append(l.Y, v), append(times, trace.Times[i])
		}
		l.Fade = !whole && covered > freshTrail
		slices.Reverse(l.X)
		slices.Reverse(l.Y)
		slices.Reverse(times)
		return splitAtJumps(l, times)
	}
	var layers []scene.Layer
	for _, overlay := range path.Overlays {
		l, _ := line(overlay.Trace, cell.Dim)
		if y >= 0 && changesFlow(path.Scenario, overlay.Label) {
			l.Tag = overlay.Label // it does not follow the arrows, and its name says why
		}
		layers = append(layers, l)
	}
	main, jumps := line(path.Trace, cell.Text)
	if jumps.X != nil {
		layers = append(layers, jumps)
	}
	last := len(main.X) - 1
	return append(layers, main, scene.Point{X: main.X[last], Y: main.Y[last], Marker: scene.Plus, Color: cell.Text})
}

// changesFlow reports whether an overlay differs from s in a parameter, and not only in its start.
func changesFlow(s model.Scenario, label string) bool {
	overlays := s.Origin().Overlays
	i := slices.IndexFunc(overlays, func(o model.Overlay) bool { return o.Label == label })
	return i >= 0 && !slices.Equal(s.Apply(overlays[i].Set).Params, s.Params)
}
