package branch

import (
	"context"
	"math"

	"trophic/sim/branch/internal/cycle"
	"trophic/sim/branch/internal/lagged"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

// sampleCycles stands in for traceCycles where there are delays: it runs the scenario's own path across the range.
func (d *Diagram) sampleCycles(ctx context.Context, a axis) error {
	// A path for every second dot of a chart or so, and enough peaks to fill its column. Both are budgets.
	const parts, mostPeaks = 96, 48
	values := a.grid(parts)
	seen, settles := make([]*lagged.Window, len(values)), make([]bool, len(values))
	if err := work.Each(ctx, len(values), func(k int) (err error) {
		seen[k], settles[k], err = lagged.Survey(ctx, a.at(values[k]))
		return err
	}); err != nil {
		return err
	}
	var samples []cycle.Summary
	for k, w := range seen {
		if w == nil {
			continue
		}
		for i, peaks := range w.Peaks {
			w.Peaks[i] = peaks[max(0, len(peaks)-mostPeaks):]
		}
		samples = append(samples, cycle.Summary{Param: values[k], Period: math.NaN(), Low: w.Low, High: w.High, Peaks: w.Peaks})
	}
	d.addGap(Gap{Lo: a.lo, Hi: a.hi, Reason: "With delays, cycles are simulated, not followed."})
	for k, settled := range settles {
		if !settled {
			d.addGap(Gap{Lo: values[k], Hi: values[k], Reason: "No path was seen to settle."})
		}
	}
	d.addSampled(samples, a.width()/parts)
	return nil
}

func delayedAttractor(ctx context.Context, s model.Scenario) (Attractor, error) {
	a := Attractor{Undecided, math.NaN(), math.NaN(), math.NaN(), "no method covers delays in equations that change with time"}
	if s.Traits().Has(system.Forced) {
		return a, nil
	}
	end, err := lagged.EndOf(ctx, s)
	a.Why = end.Why
	switch {
	case end.Rest != nil:
		a.Kind, a.Lyapunov, a.LyapunovError = AtEquilibrium, real(end.Rest.Eigenvalues[0]), 0
	case end.Period > 0:
		a.Kind, a.Period, a.Lyapunov, a.LyapunovError = OnCycle, end.Period, 0, 0
	}
	return a, err
}
