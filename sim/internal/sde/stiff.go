package sde

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/model"
)

const (
	// The implicit step is tried where the explicit one is this many times shorter than the longest, and not affordable.
	// Below four times implicitCost, it could hardly gain what its pilots cost.
	stiffFactor = 32
	// It is taken if it is this many times as long, which is about what it costs.
	implicitCost = 8
	// It is tested at so many points of a pilot of at most so many steps, each time over 2^windowDoublings steps.
	// These are budgets: the tests are made before the run, and after each move of a slider.
	testedPoints, testedSteps = 4, 1 << 12
	windowDoublings           = 6
	// There a variance may be off by this share, and what is left of a disturbance by this share of it.
	// The first is between the errors that the explicit step aims at: 0.4% in an ensemble, and 2% in a view.
	varianceShare, memoryShare = 0.01, 0.1
	// Fluctuations too fast for the step are left out with a warning up to this share of the state, and silently up to that.
	// The first is less than a pixel of a chart, and the second beyond the digits of a table.
	warnedSpread, unseenSpread = 1e-3, 1e-7
)

// chooseImplicit changes the plan to the implicit step if the model is stiff, and that step is both long and right.
func (p *Plan) chooseImplicit(ctx context.Context) {
	c := p.config
	affordable := c.Horizon > 0 && c.Horizon/p.dt <= aims[c.Accuracy].affordableSteps
	if !p.adapts() || c.Trusted || affordable || stiffFactor*p.dt > p.longestStep() {
		return
	}
	q := *p
	q.compiled, q.start.peaks = compile(p.sys, model.Auto, p.start, c.Params, true), nil
	q.chooseStep(ctx)
	if q.dt < implicitCost*p.dt {
		return
	}
	points := q.linearise(ctx)
	for halvings := 0; q.dt >= implicitCost*p.dt && len(points) > 0 && ctx.Err() == nil; halvings++ {
		q.fastWarning = ""
		if !slices.ContainsFunc(points, func(l linearised) bool { return !q.follows(l, halvings) }) {
			*p = q
			return
		}
		q.dt /= 2
	}
}

// linearised is dy = Jy dt + B dW about a point of a path.
type linearised struct {
	jacobian, noise *mat.Dense
	sizes           []float64
	exact           response // over the window
}

// response is what a time does to a linear system: y′ = (I + change) y, plus noise with a covariance.
type response struct{ change, covariance *mat.Dense }

// linearise takes points from a pilot, as far as that gets.
func (p *Plan) linearise(ctx context.Context) (points []linearised) {
	n, motions := p.states(), max(p.sys.Motions(), 1)
	formulas := slices.Repeat([]expr.Expr{expr.Zero}, n*(n+motions))
	for i, row := range p.jacobian() {
		for j, slope := range row {
			formulas[i*n+j] = slope
		}
		copy(formulas[n*n+i*motions:], p.noise[i])
	}
	machine, rows := expr.Compile(formulas...).Machine(p.paramsFor(nil, p.dt)), make([]float64, p.rows())
	s := newBlock(p.trial(model.Auto, p.start, p.dt), 0, 1)
	s.lastRun = 4 * testedSteps
	steps := min(cmp.Or(p.config.Horizon/p.dt, testedSteps), testedSteps)
	for k := 1.0; k <= testedPoints; k++ {
		t := p.dt * math.Ceil(p.start.time/p.dt+steps*math.Pow(4, k-testedPoints)) // early ones too, before any blow-up
		if s.advance(ctx, t) != nil {
			break
		}
		s.levels[0].read(rows, 0)
		values := slices.Clone(machine.Eval(t, rows, nil))
		l := linearised{jacobian: mat.NewDense(n, n, values[:n*n]), noise: mat.NewDense(n, motions, values[n*n:])}
		for i, x := range rows[:n] {
			if p.isLog(i) {
				x = 1
			}
			l.sizes = append(l.sizes, math.Abs(x))
		}
		const resolving = 6 // halvings, after which h × rate is 1/64
		halvings := min(max(math.Ilogb(p.dt*mat.Norm(l.jacobian, 1)), 0), mostHalvings) + resolving
		l.exact = l.after(math.Ldexp(p.dt, -halvings), windowDoublings+halvings)
		points = append(points, l)
	}
	return points
}

// follows reports whether the plan's step, which has been halved so often since the window was set, gives a linearised system's
// response. It cannot if noise drives a fast mode, whose variance it damps away, or if a fast mode oscillates or grows.
func (p *Plan) follows(l linearised, halvings int) bool {
	stepped := l.after(p.dt, windowDoublings+halvings)
	for i, size := range l.sizes {
		memory, variance := 1+l.exact.change.At(i, i), l.exact.covariance.At(i, i)
		lost := math.Abs(stepped.covariance.At(i, i) - variance)
		switch spread := math.Sqrt(lost); {
		case !(math.Abs(1+stepped.change.At(i, i)-memory) <= memoryShare*max(1, math.Abs(memory))):
			return false
		case lost <= varianceShare*variance || spread <= unseenSpread*size:
		case spread <= warnedSpread*size:
			p.fastWarning = cmp.Or(p.fastWarning, fmt.Sprintf("%s fluctuates by about %.1g%% faster than dt = %.3g can follow; that is left out, so its variance may be too small",
				p.sys.Names[i], 100*spread/size, p.dt))
		default:
			return false
		}
	}
	return true
}

// after is the response to 2^doublings of lobatto's steps. One step adds S(hJy + BΔW) to y, where S = Im (I − αhJ)⁻¹i.
func (l linearised) after(h float64, doublings int) response {
	n := len(l.sizes)
	system, unit := mat.NewDense(2*n, 2*n, nil), mat.NewDense(2*n, n, nil)
	for i := range n {
		for j := range n {
			half := h / 2 * l.jacobian.At(i, j)
			system.Set(i, j, expr.Truth(i == j)-half)
			system.Set(n+i, n+j, expr.Truth(i == j)-half)
			system.Set(i, n+j, half)
			system.Set(n+i, j, -half)
		}
		unit.Set(n+i, i, 1)
	}
	var stages, change, kicks, covariance, left, both mat.Dense
	_ = stages.Solve(system, unit) // stiffness is ill-conditioning, and a wrong solution fails the comparison
	filter := stages.Slice(n, 2*n, 0, n)
	change.Mul(filter, l.jacobian)
	change.Scale(h, &change)
	kicks.Mul(filter, l.noise)
	covariance.Mul(&kicks, kicks.T())
	covariance.Scale(h, &covariance)
	// The identity is kept out of the change, which it would swamp.
	for range doublings {
		left.Mul(&change, &covariance)
		left.Add(&left, &covariance)
		both.Mul(&left, change.T())
		both.Add(&both, &left)
		covariance.Add(&covariance, &both)
		both.Mul(&change, &change)
		both.Add(&both, &change)
		change.Add(&change, &both)
	}
	return response{&change, &covariance}
}
