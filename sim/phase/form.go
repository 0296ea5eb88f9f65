package phase

import (
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/filippov"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// form is a model's equations as the search for equilibria needs them. The side
// of the k-th switching surface is Input(k), and each part that reads time alone
// is an extra parameter.
type form struct {
	sys    *system.System
	field  []expr.Expr
	rates  []expr.Expr // the field, per capita where that is defined
	levels []expr.Expr // 0 on each surface

	levelRanges *interval.Program // levels, with the sides as extra states
	forcing     *interval.Program // the extra parameters, with time as State(0)
	params      int               // how many there are, with the extra ones
	rooted      system.Set        // the states under a root or power in their own equations
	stairs      bool              // a floor reads a state
}

func formOf(s model.Scenario) *form {
	type key struct{}
	sys := s.System().AtRest()
	return system.Cached(sys, key{}, func() *form {
		f := &form{sys: sys}
		f.separateSurfaces()
		f.separateTime(len(s.Params))
		for i, rate := range f.field {
			for _, power := range slices.Concat(expr.FindOp(expr.OpSqrt, rate), expr.FindOp(expr.OpPow, rate)) {
				f.rooted |= system.StatesIn(power) & system.Only(i)
			}
		}
		sides := map[expr.Expr]expr.Expr{}
		for k := range f.levels {
			sides[expr.Input(k)] = expr.State(len(f.field) + k)
		}
		f.levelRanges = interval.Compile(expr.Replace(f.levels, sides)...)
		return f
	})
}

// perCapita is the skeleton with each state that is a factor of its own equation
// taken out, which leaves only the roots at which it is not 0.
func perCapita(sys *system.System) []expr.Expr {
	type key struct{}
	return system.Cached(sys, key{}, func() []expr.Expr {
		quiet := sys
		if slices.Contains(sys.Kinds, system.Absorbed) {
			quiet = sys.Quiet()
		}
		rates := slices.Clone(sys.Skeleton)
		for i := range rates {
			if sys.KeepsSign(i) && quiet.Kinds[i] == system.Proportional {
				rates[i] = quiet.SkeletonGrowth[i]
			}
		}
		return rates
	})
}

// isSurface reports whether a switch is one surface among the states, as opposed
// to a staircase of them or a moment in time.
func isSurface(s filippov.Switch) bool { return !s.Stairs && s.Written.Uses(expr.OnState) }

func (f *form) separateSurfaces() {
	switched, modes := filippov.Of(f.sys), map[expr.Expr]expr.Expr{}
	for k, s := range switched.Switches {
		mode := expr.Replace([]expr.Expr{s.Level}, modes)[0]
		switch {
		case isSurface(s):
			f.levels, mode = append(f.levels, mode), expr.Input(len(f.levels))
		case s.Stairs:
			f.stairs, mode = f.stairs || s.Written.Uses(expr.OnState), expr.Apply(expr.OpFloor, mode)
		}
		modes[expr.Input(k)] = mode
	}
	f.field, f.rates = expr.Replace(switched.Field, modes), expr.Replace(switched.Hold(perCapita(f.sys)), modes)
}

func (f *form) separateTime(params int) {
	var parts []expr.Expr
	names := map[expr.Expr]expr.Expr{}
	name := func(e expr.Expr) {
		if system.IsForcing(e) && !names[e].Valid() {
			names[e], parts = expr.Param(params+len(parts)), append(parts, e.With(expr.Time(), expr.State(0)))
		}
	}
	all := slices.Concat(f.field, f.rates, f.levels)
	for _, e := range all {
		name(e)
	}
	expr.Walk(all, func(e expr.Expr) {
		if e.Uses(expr.OnState | expr.OnInput) {
			for _, arg := range e.Args() {
				name(arg)
			}
		}
	})
	f.field, f.rates, f.levels = expr.Replace(f.field, names), expr.Replace(f.rates, names), expr.Replace(f.levels, names)
	f.forcing, f.params = interval.Compile(parts...), params+len(parts)
}

// side says where a state is with respect to one switching surface.
type side byte

const (
	below side = iota
	above
	along
)

// region is the smooth equations that hold on given sides of the surfaces. Along
// a surface the field is Filippov's mixture w·f⁺ + (1 − w)·f⁻, with the weight w
// as one more unknown and the surface's level as one more equation.
type region struct {
	sliding    int // the number of such surfaces
	rates      []expr.Expr
	form       *form
	linearised func() *interval.Program // the field and those levels, then their Jacobian
}

func (f *form) region(sides []side) *region {
	type key string
	return system.Cached(f.sys, key(sides), func() *region {
		fixed := map[expr.Expr]expr.Expr{}
		var sliding []int
		var levels []expr.Expr
		for k, s := range sides {
			if s == along {
				sliding, levels = append(sliding, k), append(levels, f.levels[k])
			} else {
				fixed[expr.Input(k)] = expr.Const(s.signs().Lo)
			}
		}
		mix := func(formulas []expr.Expr) []expr.Expr {
			formulas = expr.Replace(slices.Concat(formulas, levels), fixed)
			for j, k := range sliding {
				mixAlong(formulas, expr.Input(k), expr.State(len(f.field)+j))
			}
			return formulas
		}
		return &region{len(sliding), mix(f.rates), f, sync.OnceValue(func() *interval.Program {
			field := mix(f.field)
			return interval.Compile(slices.Concat(field, roots.Jacobian(field))...)
		})}
	})
}

// equations are the region's, with a levelEquation for each state that is replaced.
func (r *region) equations(replaced system.Set) *roots.System {
	type key struct {
		region   *region
		replaced system.Set
	}
	return system.Cached(r.form.sys, key{r, replaced}, func() *roots.System {
		rates, n := slices.Clone(r.rates), len(r.form.field)
		for k, i := range replaced.List() {
			rates[i] = levelEquation(n, r.form.params+k*(n+1))
		}
		return roots.Compile(rates)
	})
}

func mixAlong(formulas []expr.Expr, mode, weight expr.Expr) {
	for i, e := range formulas {
		low, high := e.With(mode, expr.Const(-1)), e.With(mode, expr.One)
		formulas[i] = expr.Add(low, expr.Mul(weight, expr.Sub(high, low)))
	}
}
