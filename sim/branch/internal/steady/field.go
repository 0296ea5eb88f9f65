package steady

import (
	"fmt"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/filippov"
	"trophic/sim/internal/system"
)

// side says where a state is with respect to one surface.
type side byte

const (
	below side = iota
	above
	along
)

// surface is where the equations change their form.
type surface struct {
	level expr.Expr // with the side of each earlier surface j as Input(j)
	// A switch has virtual equilibria beyond it and pseudo-equilibria on it. The
	// others are kinks, as of min and max, and thresholds of the parameters alone.
	isSwitch, onStates bool
}

// field is a model's equations without noise. The parameters that vary are states after its own.
type field struct {
	sys          *system.System
	states, free int
	rates        []expr.Expr // with the side of surface k as Input(k)
	perCapita    []expr.Expr // the same, divided by the state where that is a factor
	surfaces     []surface
	regions      sync.Map
}

func fieldOf(sys *system.System, params []int) *field {
	type key string
	return system.Cached(sys, key(fmt.Sprint(params)), func() *field {
		n := len(sys.Names)
		f := &field{sys: sys, states: n, free: len(params)}
		sys := sys.AtRest()
		freed, formulas := map[expr.Expr]expr.Expr{}, slices.Concat(sys.Skeleton, sys.Skeleton)
		for k, p := range params {
			freed[expr.Param(p)] = expr.State(n + k)
		}
		for i, kind := range sys.Kinds {
			if kind == system.Proportional {
				formulas[n+i] = sys.SkeletonGrowth[i]
			}
		}
		f.separateSurfaces(expr.Replace(formulas, freed))
		return f
	})
}

// separateSurfaces takes the rates, followed by their forms per capita.
func (f *field) separateSurfaces(formulas []expr.Expr) {
	n := f.states
	formulas, kinks := exposeKinks(formulas)
	f.rates, f.perCapita = formulas[:n], formulas[n:]
	if !system.TraitsOf(f.rates...).Has(system.Switched) {
		return
	}
	names := make([]string, n+f.free)
	switched := filippov.Of(system.New(names, slices.Concat(f.rates, slices.Repeat([]expr.Expr{expr.Zero}, f.free)), nil, false))
	modes := map[expr.Expr]expr.Expr{}
	for k, s := range switched.Switches {
		mode := expr.Replace([]expr.Expr{s.Level}, modes)[0]
		switch {
		case s.Stairs:
			mode = expr.Apply(expr.OpFloor, mode)
		case s.Written.Uses(expr.OnState):
			onStates := expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpState && e.Index() < n }, s.Written) != nil
			f.surfaces = append(f.surfaces, surface{mode, onStates && !kinks[s.Written], onStates})
			mode = expr.Input(len(f.surfaces) - 1)
		}
		modes[expr.Input(k)] = mode
	}
	formulas = expr.Replace(switched.Hold(formulas), modes)
	f.rates, f.perCapita = formulas[:n], formulas[n:]
}

// exposeKinks writes min, max and abs as choices. It also gives the levels at which nothing but a slope changes.
func exposeKinks(formulas []expr.Expr) ([]expr.Expr, map[expr.Expr]bool) {
	kinks, signs := map[expr.Expr]bool{}, map[expr.Expr]bool{}
	written := formulas[:len(formulas)/2]
	for _, e := range expr.FindOp(expr.OpDiv, written...) {
		// The |v| of v/|v| or |v|/v makes a switch, which filippov knows by that spelling.
		signs[e.Arg(1)], signs[expr.Abs(e.Arg(1))] = true, signs[expr.Abs(e.Arg(1))] || e.Arg(0) == expr.Abs(e.Arg(1))
	}
	less := func(a, b expr.Expr) expr.Expr {
		kinks[expr.Sub(a, b)], kinks[expr.Sub(b, a)] = true, true
		return expr.Apply(expr.OpLess, a, b)
	}
	exposed := expr.Rewrite(formulas, func(e expr.Expr) expr.Expr {
		switch a, b := e.Arg(0), e.Arg(1); {
		case !e.Uses(expr.OnState):
		case e.Op() == expr.OpMin:
			return expr.If(less(b, a), b, a)
		case e.Op() == expr.OpMax:
			return expr.If(less(a, b), b, a)
		case e.Op() == expr.OpAbs && !signs[e]:
			return expr.If(less(a, expr.Zero), expr.Neg(a), a)
		}
		return e
	})
	for _, e := range expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpLess || e.Op() == expr.OpLessEq }, written...) {
		delete(kinks, expr.Sub(e.Arg(0), e.Arg(1)))
		delete(kinks, expr.Sub(e.Arg(1), e.Arg(0)))
	}
	return exposed, kinks
}
