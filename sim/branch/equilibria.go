package branch

import (
	"context"
	"math"

	"trophic/sim/branch/internal/steady"
	"trophic/sim/internal/characteristic"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

const reasonUnhandled = "Branches are not followed in this kind of model."

// Equilibria is Trace without cycles and means. It takes milliseconds for a small
// model, so its Events can mark a slider.
func Equilibria(ctx context.Context, s model.Scenario, param int, lo, hi float64) (Diagram, error) {
	var d Diagram
	a, err := newAxis(s, param, lo, hi)
	if err != nil {
		return d, err
	}
	if !a.handled() {
		d.addGap(Gap{Lo: lo, Hi: hi, Reason: reasonUnhandled})
		return d, nil
	}
	if typical := a.at(lo + (hi-lo)/math.Sqrt(5)); s.System().Delays != nil {
		if obstacle := characteristic.Obstacle(typical.System(), typical.Params, s.Init); obstacle != "" {
			d.addGap(Gap{Lo: lo, Hi: hi, Reason: obstacle})
			return d, nil
		}
	}
	d.Scope = scopeOf(s)
	if hasEvent(s, system.Periodic) {
		d.addGap(Gap{Lo: lo, Hi: hi, Reason: reasonPulsed})
		return d, nil
	}
	found, err := steady.Along(ctx, skeleton(s), steady.Range{Param: param, Lo: lo, Hi: hi})
	if err != nil {
		return d, err
	}
	for _, stretch := range found.Stretches {
		c := Curve{Kind: stretch.Kind, Stability: stretch.Stability}
		for _, p := range stretch.Places {
			c.Params, c.Points = append(c.Params, p.Params[0]), append(c.Points, p.State)
		}
		d.Curves = append(d.Curves, c)
	}
	for _, b := range found.Bifurcations {
		e := Event{Kind: EventKind(b.Kind), Param: b.Params[0], Point: b.State, Criticality: criticalityOf(b.Lyapunov)}
		if b.Frequency > 0 {
			e.Period = 2 * math.Pi / b.Frequency
		}
		d.Events = append(d.Events, e)
	}
	for _, g := range found.Gaps {
		d.addGap(Gap{g.Lo[0], g.Hi[0], g.State, g.Reason})
	}
	return d, nil
}

func criticalityOf(lyapunov float64) Criticality {
	switch {
	case lyapunov < 0:
		return Supercritical
	case lyapunov > 0:
		return Subcritical
	}
	return ""
}
