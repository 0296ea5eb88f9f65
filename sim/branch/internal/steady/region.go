package steady

import (
	"fmt"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
)

// region is the smooth equations on given sides of the surfaces. Along one the field is Filippov's
// mixture w·f⁺ + (1 − w)·f⁻, with w as one more unknown and the level as one more equation.
// Its programs read a place: the states, the parameters that vary, and those weights.
type region struct {
	sliding []int       // the surfaces that it is along
	rates   []expr.Expr // then those surfaces' levels
	width   int         // of a place
	// These give a row for each of the rates: its value, the size of its terms, and its slope along each part of a place.
	// In plain, the size is that of the slope on the diagonal.
	equations, plain *expr.Program
	levels           *expr.Program // of every surface, each followed by the size of its terms
	// forms gives the rates' second derivative along inputs v and w, then their third along v, w and z.
	forms func() *expr.Program
	folds func() *roots.System
}

func (f *field) region(sides []side, populations system.Set) *region {
	key := fmt.Sprint(populations) + string(sides)
	if r, ok := f.regions.Load(key); ok {
		return r.(*region)
	}
	r, fixed := &region{}, map[expr.Expr]expr.Expr{}
	var levels, held []expr.Expr
	for k, s := range sides {
		levels = append(levels, f.surfaces[k].level)
		if s == along {
			r.sliding, held = append(r.sliding, k), append(held, f.surfaces[k].level)
		} else {
			fixed[expr.Input(k)] = expr.Const(2*float64(s) - 1)
		}
	}
	r.width = f.states + f.free + len(r.sliding)
	mix := func(formulas ...[]expr.Expr) []expr.Expr {
		mixed := expr.Replace(slices.Concat(formulas...), fixed)
		for j, k := range r.sliding {
			for i, e := range mixed {
				low, high := e.With(expr.Input(k), expr.Const(-1)), e.With(expr.Input(k), expr.One)
				mixed[i] = expr.Add(low, expr.Mul(expr.State(f.states+f.free+j), expr.Sub(high, low)))
			}
		}
		return mixed
	}
	equations := slices.Clone(f.rates)
	for i := range populations.All() {
		equations[i] = f.perCapita[i]
	}
	r.rates = mix(f.rates, held)
	r.equations = r.compileRows(mix(equations, held), func(_ int, e expr.Expr) expr.Expr { return e })
	r.plain = r.compileRows(r.rates, func(i int, e expr.Expr) expr.Expr { return expr.Diff(e, expr.State(i)) })
	r.levels = compileWithSizes(mix(levels))
	r.forms = sync.OnceValue(func() *expr.Program { return compileForms(r.rates[:f.states]) })
	r.folds = sync.OnceValue(func() *roots.System { return compileFolds(equations) })
	f.regions.Store(key, r)
	return r
}

func (r *region) compileRows(formulas []expr.Expr, sized func(int, expr.Expr) expr.Expr) *expr.Program {
	var outputs []expr.Expr
	for i, e := range formulas {
		outputs = append(outputs, e, expr.Size(sized(i, e)))
		for j := range r.width {
			outputs = append(outputs, expr.Diff(e, expr.State(j)))
		}
	}
	return expr.Compile(outputs...)
}

// row cuts a rate's part out of a program's outputs.
func (r *region) row(outputs []float64, i int) (value, size float64, slopes []float64) {
	row := outputs[i*(r.width+2):][:r.width+2]
	return row[0], row[1], row[2:]
}

func compileWithSizes(formulas []expr.Expr) *expr.Program {
	var outputs []expr.Expr
	for _, e := range formulas {
		outputs = append(outputs, e, expr.Size(e))
	}
	return expr.Compile(outputs...)
}

// compileForms differentiates f(x + εv) by ε, which takes one pass for any number of states.
func compileForms(rates []expr.Expr) *expr.Program {
	n := len(rates)
	epsilon := expr.Input(3 * n)
	derive := func(formulas []expr.Expr, first int) []expr.Expr {
		moved := map[expr.Expr]expr.Expr{}
		for i := range n {
			moved[expr.State(i)] = expr.Add(expr.State(i), expr.Mul(epsilon, expr.Input(first+i)))
		}
		formulas = expr.Replace(formulas, moved)
		for i, e := range formulas {
			formulas[i] = expr.Diff(e, epsilon)
		}
		return expr.Replace(formulas, map[expr.Expr]expr.Expr{epsilon: expr.Zero})
	}
	second := derive(derive(rates, 0), n)
	return expr.Compile(slices.Concat(second, derive(second, 2*n))...)
}
