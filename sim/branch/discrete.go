package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/branch/internal/periodic"
	"trophic/sim/internal/lists"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/sim/work"
)

// diagramColumns is the number of values at which a map's path is followed: about one for each dot of a wide terminal.
const diagramColumns = 400

var mapBifurcations = map[periodic.Kind]EventKind{
	periodic.Fold: CycleFold, periodic.Pitchfork: Pitchfork, periodic.Invasion: Transcritical, periodic.Doubling: PeriodDoubling, periodic.Torus: Torus,
}

// traceMap adds the orbit diagram, and the cycles that it shows or that double from a fixed point.
func (d *Diagram) traceMap(ctx context.Context, a axis) error {
	m, values := periodic.New(a.scenario, a.param), a.grid(diagramColumns)
	tails := make([]periodic.Tail, len(values))
	err := work.Each(ctx, len(values), func(k int) (err error) {
		tails[k], err = m.TailAt(ctx, values[k])
		return err
	})
	if err != nil {
		return err
	}
	for _, t := range tails {
		if t.Points != nil {
			d.Peaks = append(d.Peaks, Peaks{t.Param, byState(t.Points)})
		}
	}
	if m.Forced() {
		return nil // and the search for fixed points has said so
	}
	families := periodic.NewFamilies(ctx, m, a.lo, a.hi, tails)
	for _, e := range d.Events {
		if e.Kind == PeriodDoubling {
			families.Double(e.Param, e.Point, 1)
		}
	}
	slices.SortStableFunc(tails, func(s, t periodic.Tail) int { return cmp.Compare(s.Period, t.Period) })
	for _, t := range tails {
		families.From(t)
	}
	d.addPeriodic(families)
	// Beside a torus and within chaos there are cycles without end, in windows narrower than any grid.
	if k := slices.IndexFunc(d.Events, func(e Event) bool { return e.Kind == Torus }); k >= 0 {
		d.addGap(Gap{Lo: d.Events[k].Param, Hi: d.Events[k].Param, Reason: "Beyond a torus point, cycles in narrow windows are missed."})
	}
	return ctx.Err()
}

func (d *Diagram) addPeriodic(families *periodic.Families) {
	for _, stretch := range families.Stretches {
		c := Cycle{Stability: phase.Saddle}
		switch middle := stretch[len(stretch)/2]; middle.Repelling() {
		case 0:
			c.Stability = phase.Stable
		case len(middle.Multipliers):
			c.Stability = phase.Unstable
		}
		for _, cycle := range stretch {
			values := byState(cycle.Points)
			c.Params, c.Periods = append(c.Params, cycle.Param), append(c.Periods, float64(len(cycle.Points)))
			c.Low, c.High = append(c.Low, lists.Convert(values, slices.Min)), append(c.High, lists.Convert(values, slices.Max))
			c.Maxima, c.Multipliers = append(c.Maxima, values), append(c.Multipliers, cycle.Multipliers)
		}
		d.Cycles = append(d.Cycles, c)
	}
	for _, b := range families.Bifurcations {
		values := byState(b.Points)
		d.Events = append(d.Events, Event{Kind: mapBifurcations[b.Kind], Param: b.Param, Point: b.Points[0], Period: float64(len(b.Points)),
			Low: lists.Convert(values, slices.Min), High: lists.Convert(values, slices.Max)})
	}
	slices.SortStableFunc(d.Events, func(a, b Event) int { return cmp.Compare(a.Param, b.Param) })
	for _, gap := range families.Gaps {
		d.addGap(Gap{Lo: gap.Param, Hi: gap.Param, Reason: gap.Reason})
	}
}

func byState(points [][]float64) [][]float64 {
	values := make([][]float64, len(points[0]))
	for i := range values {
		values[i] = lists.Convert(points, func(point []float64) float64 { return point[i] })
	}
	return values
}

func mapAttractor(ctx context.Context, s model.Scenario) (Attractor, error) {
	found, err := periodic.New(s, periodic.NoParam).Attractor(ctx)
	a := Attractor{Undecided, math.NaN(), found.Exponent, found.Error, found.Why}
	switch {
	case found.Period == 1:
		a.Kind = AtEquilibrium
	case found.Period > 1:
		a.Kind, a.Period = OnCycle, float64(found.Period)
	case found.Chaos:
		a.Kind = InChaos
	case found.Torus:
		a.Kind = OnTorus
	}
	return a, err
}
