// Package cycle finds the periodic orbits of a model without its noise, and follows them along a parameter.
//
// An orbit is a piecewise polynomial (orbit.go) in a chart of its face (chart.go). Newton's method
// (newton.go, chain.go) fits it at Gauss points on a mesh that adapts (mesh.go), and gives its multipliers
// (floquet.go, invasion.go). A family is followed by pseudo-arclength (follow.go) through its bifurcations
// (locate.go) to its ends (ends.go). Families start at Hopf points, at each other's bifurcations (families.go),
// and at the attractors that paths reach (watch.go, survey.go). Periodic events are seasons (timetable.go),
// whose pulses join one interval of the mesh to the next (reset.go).
package cycle

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"trophic/sim/internal/clock"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// Problem is a model without its noise, on a range of one parameter. It is safe for concurrent use.
type Problem struct {
	scenario model.Scenario
	param    int // −1 if none varies
	lo, hi   float64

	sys      *system.System
	space    *space.Space
	positive system.Set // the states that are followed as logarithms where they are not 0
	sizes    []float64  // by state: a typical size
	clock    *clock.Clock
	forced   bool // by terms in time, or by periodic events
	timetable
	// smooth says that collocation applies: nothing but a periodic event is discontinuous, and any forcing repeats.
	smooth     bool
	totalsVary bool

	mutex  sync.Mutex
	charts map[system.Set]*chart
}

// Fixed is the problem at the scenario's own parameters.
func Fixed(s model.Scenario) *Problem { return Along(s, -1, 0, 1) }

// Along is the problem in which the param-th parameter runs from lo to hi.
func Along(s model.Scenario, param int, lo, hi float64) *Problem {
	pr := &Problem{scenario: s, param: param, lo: lo, hi: hi, charts: map[system.Set]*chart{}}
	// Two unremarkable values stand for the range: at its ends a rate is often 0.
	const nearEnd = 0.0137
	low, high := pr.at(lo+nearEnd*(hi-lo)), pr.at(hi-nearEnd*(hi-lo))
	other := space.WithoutNoise(low)
	pr.sys, pr.space = s.System().Quiet().At(high.Params, s.Init), space.WithoutNoise(high)
	pr.positive = pr.space.NonNegative & other.NonNegative
	pr.totalsVary = !slices.EqualFunc(pr.space.Totals, other.Totals, func(a, b system.Total) bool {
		return a.Level == b.Level && slices.Equal(a.Weights, b.Weights)
	})
	for _, x := range s.Init {
		pr.sizes = append(pr.sizes, cmp.Or(math.Abs(x), max(slices.Max(s.Init), -slices.Min(s.Init)), 1))
	}
	pr.timetable = newTimetable(pr.sys.Events)
	sets, waves := pr.formulas()
	pr.clock, pr.forced = clock.New(slices.Concat(pr.sys.Skeleton, sets, waves)...), pr.sys.Traits(high.Params).Has(system.Forced) || waves != nil
	discontinuous := expr.Find(func(e expr.Expr) bool { return e.Op().IsDiscontinuous() && e.Uses(expr.OnState|expr.OnTime) }, slices.Concat(s.Model.System().Skeleton, sets)...)
	pr.smooth = discontinuous == nil && pr.space.Inflows != nil && !pr.has(system.Conditional) && (!pr.forced || pr.repeats(high.Params))
	if pr.smooth && waves != nil {
		pr.beats = pr.beatsAt(high.Params, pr.season(high.Params))
		pr.smooth = pr.beats != nil && pr.keepsBeats(lo+nearEnd*(hi-lo))
	}
	return pr
}

func (pr *Problem) at(value float64) model.Scenario {
	if pr.param < 0 {
		return pr.scenario
	}
	return pr.scenario.WithParam(pr.param, value)
}

func (pr *Problem) width() float64 { return pr.hi - pr.lo }

func (pr *Problem) inRange(value float64) bool { return pr.lo <= value && value <= pr.hi }

// outside is the distance from the range.
func (pr *Problem) outside(value float64) float64 { return max(0, pr.lo-value, value-pr.hi) }

// Seasonal reports whether the model has a forcing to which its periodic responses are followed.
func (pr *Problem) Seasonal() bool { return pr.forced && pr.smooth }

// scale is the size against which an error in the parameter is measured.
func (pr *Problem) scale(value float64) float64 { return max(math.Abs(value), 1e-3*pr.width()) }

// Reach is the wider range in which families are followed, since they may turn and come back.
func (pr *Problem) Reach() (lo, hi float64) {
	margin := max(pr.width(), math.Abs(pr.lo), math.Abs(pr.hi))
	widen := func(end, by float64) float64 {
		for range 6 {
			// A parameter keeps its sign: most models mean nothing with a negative rate.
			if wider := end + by; pr.scenario.Model.Params[pr.param].Domain.Contains(wider) && (wider*end > 0 || end*by > 0) && pr.keepsBeats(wider) {
				return wider
			}
			by *= 0.45
		}
		return end
	}
	return widen(pr.lo, -margin), widen(pr.hi, margin)
}

// equilibria lists those at a value. Periodic events leave none but those that are found as orbits.
func (pr *Problem) equilibria(ctx context.Context, value float64) (phase.Set, error) {
	s := pr.at(value)
	if pr.has(system.Periodic) {
		return phase.Set{}, nil
	} else if len(pr.events) > 0 {
		s = s.Skeleton()
	}
	return phase.Within(ctx, s, searchBudget)
}

// season is the period of the forcing, or 0.
func (pr *Problem) season(params []float64) float64 { return pr.clock.Periods(params).Common }

// repeats reports whether the equations are the same a season later. A trend or a single spike is not.
func (pr *Problem) repeats(params []float64) bool {
	sets, _ := pr.formulas()
	season, machine := pr.season(params), expr.Compile(slices.Concat(pr.sys.Skeleton, sets)...).Machine(params)
	point := slices.Clone(pr.sizes)
	for i := range point {
		point[i] *= 0.5 + system.Spread(1, i)/2
	}
	for k := range 64 {
		t := season * system.Spread(k, 0)
		first := slices.Clone(machine.Eval(t, point, nil))
		for i, later := range machine.Eval(t+season*float64(1+k*k), point, nil) {
			if math.Abs(later-first[i]) > 1e-7*(math.Abs(first[i])+point[i%len(point)]/season) {
				return false
			}
		}
	}
	return season > 0
}

// faceOf is the least face that holds a point.
func (pr *Problem) faceOf(point []float64) system.Set {
	if pr.space.Inflows == nil {
		return 0
	}
	return pr.space.Closure(system.NonZero(point) | system.Every(len(point))&^pr.positive)
}

// planar reports whether paths on a face have too little room for anything but rests and cycles.
func (pr *Problem) planar(face system.Set) bool {
	return !pr.forced && !pr.has(system.Conditional) && pr.space.Inflows != nil && face.Len()-len(pr.space.Totals) <= 2
}
