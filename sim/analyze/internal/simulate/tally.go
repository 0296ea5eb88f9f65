package simulate

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
)

// Control variates bend at these multiples of a population's typical size. With
// more states than the second number, there is only the middle one.
var bends = []float64{0.25, 1, 4}

// Each bend adds a control for each state, and a regression costs the square of their number.
const fewStates = 6

// tallies adds up, for each path, the formulas to be averaged and then the
// control variates. Its rows are those sums, then the states, then the weight.
type tallies struct {
	program  *lanes.Program
	sums     int
	controls int
}

// compileTallies builds the control variates Lh, where L is the generator of the
// diffusion. Each averages to 0 in the long run, because h does not drift: for
// h = ln x, that is the rule that a resident's mean growth is 0. A state's
// typical size is read from the parameters that follow the model's.
func (s *System) compileTallies() *tallies {
	var controls []expr.Expr
	for i, population := range s.spec.Tracked {
		x, typical := expr.State(i), expr.Param(s.spec.Params+i)
		controls = append(controls, s.spec.Growth[i])
		if !population {
			controls = append(controls, s.spec.Generator(expr.Pow(expr.Sub(x, typical), expr.Const(2))))
			continue
		}
		own := bends
		if len(s.spec.Names) > fewStates {
			own = bends[1:2]
		}
		for _, bend := range own {
			controls = append(controls, s.spec.Generator(expr.Apply(expr.OpLog, expr.Add(x, expr.Mul(expr.Const(bend), typical)))))
		}
		controls = append(controls, s.spec.Generator(expr.Div(x, expr.Add(x, typical))))
	}
	summed := slices.Concat(s.spec.Averaged, controls)
	rows := map[expr.Expr]expr.Expr{}
	for i := range s.spec.Names {
		rows[expr.State(i)] = expr.State(len(summed) + i)
	}
	next, weightRow := expr.Replace(summed, rows), len(summed)+len(s.spec.Names)
	for k, e := range next {
		next[k] = expr.Add(expr.State(k), expr.Mul(expr.State(weightRow), e))
	}
	return &tallies{lanes.Compile(lanes.Spec{Rows: weightRow + 1, Next: next}), len(summed), len(controls)}
}
