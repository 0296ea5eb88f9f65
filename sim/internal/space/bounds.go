package space

import (
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Constraint is an inequality that a file declares: a side of a state's domain, or any formula.
type Constraint struct {
	Text   string
	Excess expr.Expr // above 0 where it fails
	State  int       // whose domain it is a side of, or −1
	low    bool
	bound  float64

	program *expr.Program // Excess, and the size of its terms
}

func (c Constraint) holds(params, point []float64) bool {
	return c.program.Machine(params).Eval(0, point, nil)[0] <= 0
}

func declared(m *model.Model) []Constraint {
	type key struct{ model *model.Model }
	return system.Cached(m.System(), key{m}, func() (all []Constraint) {
		for i, v := range m.States {
			x, low, high := expr.State(i), v.Domain.Low, v.Domain.High
			if !math.IsInf(low, 0) {
				all = append(all, Constraint{Text: fmt.Sprintf("%s ≥ %g", v.Symbol, low), Excess: expr.Sub(expr.Const(low), x), State: i, low: true, bound: low})
			}
			if !math.IsInf(high, 0) {
				all = append(all, Constraint{Text: fmt.Sprintf("%s ≤ %g", v.Symbol, high), Excess: expr.Sub(x, expr.Const(high)), State: i, bound: high})
			}
		}
		for _, c := range m.Constraints {
			all = append(all, Constraint{Text: c.String(), Excess: c.Excess(), State: -1})
		}
		for k, c := range all {
			all[k].program = expr.Compile(c.Excess, expr.Size(c.Excess))
		}
		return all
	})
}

// declare takes the file's word for a bound, unless the start or the equations belie it.
func (sp *Space) declare(sys *system.System, declared []Constraint) {
	var claimed []Constraint
	for _, c := range declared {
		switch {
		case c.low && c.bound <= sp.Box[c.State].Lo:
		case !c.holds(sp.params, sp.start):
			sp.Dropped = append(sp.Dropped, fmt.Sprintf("The start does not satisfy %s, so the analysis does not assume it.", c.Text))
		case mayBreak(sys, c):
			sp.Dropped = append(sp.Dropped, fmt.Sprintf("Events or regimes may break %s, so the analysis does not assume it.", c.Text))
		default:
			claimed = append(claimed, c)
		}
	}
	// A bound that is dropped may have upheld another.
	for k := 0; k < len(claimed); k++ {
		if sp.crossed(sys, claimed, claimed[k]) {
			sp.Dropped = append(sp.Dropped, fmt.Sprintf("Paths can cross %s, so the analysis does not assume it.", claimed[k].Text))
			claimed, k = slices.Delete(claimed, k, k+1), -1
		}
	}
	sp.Constraints = claimed
	for _, c := range claimed {
		switch {
		case c.State < 0:
		case !c.low:
			sp.Box[c.State].Hi = c.bound
		case c.bound >= 0:
			sp.Box[c.State].Lo, sp.NonNegative = c.bound, sp.NonNegative|system.Only(c.State)
		default:
			sp.Box[c.State].Lo = c.bound
		}
	}
}

// crossed looks along rays from the start for a point of c's boundary at which the drift points out, or noise acts.
func (sp *Space) crossed(sys *system.System, all []Constraint, c Constraint) bool {
	const (
		rays, reach = 48, 1e3 // their ends are within this factor of the start
		halvings    = 60
		tolerance   = 1e-8 // of the terms: the point is only within rounding of the boundary, which a root magnifies
	)
	type key struct{ excess expr.Expr }
	speeds := system.Cached(sys, key{c.Excess}, func() *expr.Program {
		// The past may be anywhere inside, so it is taken at the start.
		return expr.Compile(sys.Substitute(speedsAcross(sys, c.Excess), func(_ int, d system.Delay) expr.Expr { return expr.Input(d.State) })...)
	}).Machine(sp.params)
	var excesses []*expr.Machine
	for _, other := range all {
		excesses = append(excesses, other.program.Machine(sp.params))
	}
	own, point, far := c.program.Machine(sp.params), slices.Clone(sp.start), slices.Clone(sp.start)
	outside := func(share float64) bool {
		for i, x := range sp.start {
			point[i] = x + share*(far[i]-x)
		}
		return slices.ContainsFunc(excesses, func(m *expr.Machine) bool { return !(m.Eval(0, point, nil)[0] <= 0) })
	}
	looks := 1
	if sys.IsMap() {
		looks = 16 // a step can leave from anywhere inside
	}
	for ray := range rays {
		for i, x := range sp.start {
			far[i] = max(math.Abs(x), 1/reach) * math.Pow(reach, 2*system.Spread(ray, i)-1)
			if !sp.NonNegative.Has(i) && system.Spread(ray, len(far)+i) < 0.5 {
				far[i] = -far[i]
			}
		}
		if !system.Project(far, sp.Totals) || !outside(1) {
			continue
		}
		in, out := 0.0, 1.0
		for range halvings {
			if middle := (in + out) / 2; outside(middle) {
				out = middle
			} else {
				in = middle
			}
		}
		if outside(out) && own.Eval(0, point, nil)[0] <= 0 {
			continue // the ray leaves by another bound
		}
		for look := range looks {
			outside(out * (1 - float64(look)/float64(looks)))
			found := speeds.Eval(float64(ray), point, sp.start)
			if found[0] > tolerance*found[1] || found[2] > tolerance*found[3] {
				return true
			}
		}
	}
	return false
}

// speedsAcross gives the drift of h and its variance, each followed by the size of its terms.
func speedsAcross(sys *system.System, h expr.Expr) []expr.Expr {
	drift, variance := sys.Generator(h), sys.Variance(h)
	if sys.IsMap() { // h after a step
		next := map[expr.Expr]expr.Expr{}
		for i, x := range sys.Draws.AtMeans(sys.Next) {
			next[expr.State(i)] = x
		}
		drift = expr.Replace([]expr.Expr{h}, next)[0]
	}
	return []expr.Expr{drift, expr.Size(drift), variance, expr.Size(variance)}
}
