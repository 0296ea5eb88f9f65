// Package periodic finds where the paths of a map end up (attractor.go), and follows its cycles
// along a parameter (follow.go). Its fixed points are left to package steady.
package periodic

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// NoParam stands for the parameter of a Map that has none free.
const NoParam = -1

// Map is a scenario's map without its draws, with one parameter free. It is not safe for concurrent use.
type Map struct {
	scenario model.Scenario
	sys      *system.System
	param, n int
	program  *expr.Program // of the states and then the parameter: the next states, then their slopes by rows
	machine  *expr.Machine
}

// New compiles a map.
func New(s model.Scenario, param int) *Map {
	sys, n := s.Model.System().Quiet(), len(s.Init)
	type key int
	program := system.Cached(sys, key(param), func() *expr.Program {
		next := expr.Replace(sys.Next, map[expr.Expr]expr.Expr{expr.Param(param): expr.State(n)})
		outputs := slices.Clone(next)
		for _, f := range next {
			for j := range n + 1 {
				outputs = append(outputs, expr.Diff(f, expr.State(j)))
			}
		}
		return expr.Compile(outputs...)
	})
	return &Map{s, sys, param, n, program, program.Machine(s.Params)}
}

// Forced reports whether the map reads the time.
func (m *Map) Forced() bool { return system.TraitsOf(m.sys.Next...).Has(system.Forced) }

// step gives the next states from u, which is the states and the parameter, and the slopes by all of u.
func (m *Map) step(t float64, u []float64) (next, slopes []float64) {
	outputs := m.machine.Eval(t, u, nil)
	return outputs[:m.n], outputs[m.n:]
}

// push sets to the image of a displacement of the states.
func (m *Map) push(to, from, slopes []float64) {
	for i := range m.n {
		to[i] = 0
		for j, d := range from[:m.n] {
			if d != 0 { // the slope along an absent state may be infinite
				to[i] += slopes[i*(m.n+1)+j] * d
			}
		}
	}
}

// lap is some steps from a point.
type lap struct {
	points [][]float64 // the first is the start, and the last its image
	slopes [][]float64 // of that image: by each state of the start, then by the parameter
}

func (m *Map) lap(u []float64, steps int) lap {
	u = slices.Clone(u)
	l, moved := lap{points: [][]float64{slices.Clone(u[:m.n])}}, make([]float64, m.n)
	for j := range m.n + 1 {
		l.slopes = append(l.slopes, make([]float64, m.n))
		if j < m.n {
			l.slopes[j][j] = 1
		}
	}
	for range steps {
		next, slopes := m.step(0, u)
		for _, column := range l.slopes {
			m.push(moved, column, slopes)
			copy(column, moved)
		}
		for i := range m.n {
			l.slopes[m.n][i] += slopes[i*(m.n+1)+m.n]
		}
		copy(u, next)
		l.points = append(l.points, slices.Clone(next))
	}
	return l
}

// block is the Jacobian among some states, or nil if it is not finite.
func (l lap) block(states []int) *mat.Dense {
	var columns []float64
	for _, j := range states {
		columns = append(columns, system.Pick(l.slopes[j], states)...)
	}
	if len(states) == 0 || slices.ContainsFunc(columns, func(v float64) bool { return math.IsNaN(v - v) }) {
		return nil
	}
	return mat.DenseCopyOf(mat.NewDense(len(states), len(states), columns).T())
}

// multipliers are those among some states, by falling modulus. They are NaN where there is no linearisation.
func (l lap) multipliers(states []int) []complex128 {
	var eigen mat.Eigen
	if len(states) == 1 {
		return []complex128{complex(l.slopes[states[0]][states[0]], 0)}
	}
	if a := l.block(states); a == nil || !eigen.Factorize(a, mat.EigenNone) {
		return slices.Repeat([]complex128{cmplx.NaN()}, len(states))
	}
	return slices.SortedFunc(slices.Values(eigen.Values(nil)), func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
}

func (m *Map) states() (all []int) {
	for i := range m.n {
		all = append(all, i)
	}
	return all
}

// apart is the largest difference between two points, in the states' sizes.
func apart(a, b, sizes []float64) (largest float64) {
	for i, size := range sizes {
		if a[i] != b[i] {
			largest = max(largest, math.Abs(a[i]-b[i])/size)
		}
	}
	return largest
}
