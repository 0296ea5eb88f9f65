package sde

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/lanes"
	"trophic/sim/model"
)

// The rate limit takes up to a third of a step, and is mostly far from broken. So a block finds ceilings for the states, under which
// interval arithmetic proves that it holds, and tests only those until a path passes one. No result depends on this.
const (
	// A search costs about a step of a full block. It does not pay for fewer paths than this.
	fewestScreened = lanes.Width / 4
	// The steps from a search to the next: the first, and what doubling stops at while they fail.
	shortestWait, longestWait = 16, 1024
	// The proof must leave this share of the bound, for the kernels' rounding.
	screenMargin = 1e-6
)

// headrooms are the ceilings to try, as multiples of the largest value among the paths.
var headrooms = [...]float64{4, 2, 1.25}

// screen proves the rate limit.
type screen struct {
	states []int                    // those that it reads
	ranges func() *interval.Program // its value, its bound and its divisors, of the states and then time
}

// screenRate moves the rate limit of a spec behind ceilings. The screen is nil if the
// limit might be undefined under them, which intervals would not show.
func (f *frame) screenRate(spec lanes.Spec, method model.Method) (lanes.Spec, *screen) {
	if method != model.Auto {
		return spec, nil
	}
	limit := f.rateLimit()
	place, c := slices.Index(spec.Limits, limit), &screen{}
	formulas, screens := []expr.Expr{limit.Value, limit.Bound}, []lanes.Limit{}
	for _, e := range expr.Find(func(e expr.Expr) bool { return e.Uses(expr.OnState) }, limit.Value) {
		switch op := e.Op(); {
		case op == expr.OpState && e.Index() < f.states():
			c.states, screens = append(c.states, e.Index()), append(screens, lanes.Limit{Value: e, Bound: f.own(ownParams + e.Index())})
		case op == expr.OpDiv:
			formulas = append(formulas, e.Arg(1))
		case !slices.Contains([]expr.Op{expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpNeg, expr.OpAbs, expr.OpExp, expr.OpSin, expr.OpCos}, op):
			return spec, nil
		}
	}
	if place < 0 || len(screens) == 0 {
		return spec, nil
	}
	spec.Limits, spec.Screened, spec.Screens = slices.Delete(spec.Limits, place, place+1), []lanes.Limit{limit}, screens
	c.ranges = sync.OnceValue(func() *interval.Program {
		return interval.Compile(expr.Replace(formulas, map[expr.Expr]expr.Expr{expr.Time(): expr.State(f.states())})...)
	})
	return spec, c
}

// ceilings is a block's search for them.
type ceilings struct {
	machine    *interval.Machine
	box        []interval.Interval
	next, wait int64 // the step of the next search, and the steps since the last
}

// raiseCeilings has the top level screen its rate limit, if it does not yet and can.
func (s *block) raiseCeilings() {
	c, top := &s.ceilings, s.levels[0]
	if top.machine.Screening() || s.at.step < c.next || top.setFor != s.dt || len(top.paths) < fewestScreened {
		return
	}
	if c.machine == nil {
		c.machine, c.box = s.screen.ranges().Machine(interval.Points(top.params)), make([]interval.Interval, s.states()+1)
		c.box[s.states()] = interval.Interval{Lo: 0, Hi: 2 * lastStep * s.dt}
	}
	c.wait = min(max(2*c.wait, shortestWait), longestWait)
	if slices.ContainsFunc(headrooms[:], s.provesRate) {
		top.machine.SetParams(top.params)
		top.machine.Screen()
		c.wait = shortestWait
	}
	c.next = s.at.step + c.wait
}

// provesRate sets the ceilings among the top level's parameters, and reports whether the rate limit holds under them.
func (s *block) provesRate(headroom float64) bool {
	c, top := &s.ceilings, s.levels[0]
	for _, i := range s.screen.states {
		ceiling := headroom * floats.Norm(top.machine.Row(i)[:len(top.paths)], math.Inf(1))
		top.params[s.params+ownParams+i], c.box[i] = ceiling, interval.Around(0, ceiling)
		if s.coordinates[i] == logPositive {
			c.box[i].Lo = 0
		}
	}
	ranges := c.machine.Eval(c.box)
	return ranges[0].Largest() < (1-screenMargin)*ranges[1].Lo &&
		!slices.ContainsFunc(ranges[2:], func(divisor interval.Interval) bool { return !(divisor.Smallest() > 0) })
}
