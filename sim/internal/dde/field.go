package dde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// field evaluates the equations in the path's coordinates.
type field struct {
	sys, source *system.System // what is followed, and what it was derived from
	logged      []bool         // by state: its coordinate is ln |x|
	frame       *frame
	rates       *expr.Machine
	delays      []delay
	point       []float64 // the states and then the delays, as the equations last saw them
	members     system.Set
	inflows     *system.Inflows
	unscaled    int // steps since the shifts were looked at

	reach, longestLag float64 // a bound on the lags, and the longest met
	pending           segment // a guess at the step that is being tried
	overlaps          bool    // a delay has read it
	fault             system.Failure
}

// delay is how one delayed state is read.
type delay struct {
	system.Delay
	varying *expr.Machine // nil for a constant lag
	before  *expr.Machine // nil for a state that was at its start
	lag     float64
	guess   int // the segment last read
	// It reads only between two neighbouring discontinuities, so that a step is smooth up to its end.
	from, to float64
	short    bool // the lag is a small part of the step
}

// flat numbers the delays as states after the system's own.
func flat(sys *system.System, formulas ...expr.Expr) []expr.Expr {
	return sys.Substitute(formulas, func(k int, _ system.Delay) expr.Expr { return expr.State(len(sys.Names) + k) })
}

// drift is that of the coordinates.
func drift(sys *system.System, logged []bool) []expr.Expr {
	rates := slices.Clone(sys.Drift)
	for i := range rates {
		if logged[i] {
			rates[i] = sys.LogGrowth(i)
		}
	}
	return flat(sys, rates...)
}

func newField(sys *system.System, logarithms bool, params []float64) field {
	n := len(sys.Names)
	f := field{sys: sys, point: make([]float64, n+len(sys.Delays)), inflows: sys.Inflows(params)}
	for _, kind := range sys.Kinds {
		f.logged = append(f.logged, logarithms && kind == system.Proportional)
	}
	type ratesKey bool
	f.rates = system.Cached(sys, ratesKey(logarithms), func() *expr.Program { return expr.Compile(drift(sys, f.logged)...) }).Machine(params)
	f.members = f.inflows.Members()
	for k, written := range sys.Delays {
		type lagKey int
		d := delay{Delay: written, from: math.Inf(-1), to: math.Inf(1)}
		d.varying = system.Cached(sys, lagKey(k), func() *expr.Program { return expr.Compile(flat(sys, d.Lag)...) }).Machine(params)
		if d.Lag.Uses(expr.OnTime | expr.OnState) {
			f.reach = max(f.reach, lagBound(sys, k, params))
		} else {
			d.lag, d.varying = d.varying.Eval(0, nil, nil)[0], nil
			f.reach = max(f.reach, d.lag)
		}
		for _, h := range sys.Histories {
			if h.State == d.State {
				type historyKey int
				d.before = system.Cached(sys, historyKey(h.State), func() *expr.Program { return expr.Compile(h.Formula) }).Machine(params)
			}
		}
		f.delays = append(f.delays, d)
	}
	return f
}

// lagBound holds at all times and states, and may be infinite.
func lagBound(sys *system.System, k int, params []float64) float64 {
	type key int
	n := len(sys.Names)
	program := system.Cached(sys, key(k), func() *interval.Program { return interval.Compile(sys.Delays[k].Lag.With(expr.Time(), expr.State(n))) })
	box := append(slices.Repeat([]interval.Interval{{Lo: math.Inf(-1), Hi: math.Inf(1)}}, n), interval.Interval{Hi: math.Inf(1)})
	if bound := program.Machine(interval.Points(params)).Eval(box)[0].Hi; bound >= 0 {
		return bound
	}
	return math.Inf(1)
}

// eval sets rates to the drift of the coordinates. If it has no value, it reports false and sets the fault.
func (p *Path) eval(t float64, y, rates []float64) bool {
	if !p.recall(t, y) {
		return false
	}
	for i, rate := range p.rates.Eval(t, p.point, nil) {
		if p.frame.signs[i] == 0 {
			rate = 0
		}
		if !finite(rate) {
			return p.blame(t, i)
		}
		rates[i] = rate
	}
	return true
}

// blame sets the fault for a state that cannot go on, and returns false.
func (p *Path) blame(t float64, i int) bool {
	const unbounded = 1e12 // a blow-up in finite time gets about this far before steps are lost in the rounding of t
	p.fault = system.Failure{Time: t, State: p.sys.Names[i], Reason: "has a rate that is not a finite number"}
	for j, x := range p.point[:len(p.y)] {
		if math.Abs(x) > unbounded {
			p.fault.State, p.fault.Reason = p.sys.Names[j], system.Unbounded(x, p.options.Init[j] > 0)
		}
	}
	return false
}

func (p *Path) failed() error { return new(p.fault) }
