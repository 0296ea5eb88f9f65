package steady

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// slack is how far past a limit, relative to its scale, a branch may run. One that lies on the limit is thereby kept.
const slack = 1e-11

// sheet is the smooth equations of the equilibria on one face and in one region. Its
// unknowns are the states present, the weights of sliding, and the free parameters.
type sheet struct {
	*family
	*region
	present system.Set
	sides   []side
	columns []int // the part of a place that each unknown is
	rows    []int // the rates that must vanish; each total in kept stands for one of the others
	kept    []int

	equationsAt, plainAt, levelsAt *expr.Machine
}

func newSheet(f *family, present system.Set, sides []side) *sheet {
	r, params := f.region(sides, f.nonNegative), f.scenario.Params
	s := &sheet{family: f, region: r, present: present, sides: sides, columns: present.List()}
	s.equationsAt, s.plainAt, s.levelsAt = r.equations.Machine(params), r.plain.Machine(params), r.levels.Machine(params)

	// A total replaces the equation of a state with inflow if it can, since the others' are regular at 0.
	var weights [][]float64
	for _, t := range f.totals {
		weights = append(weights, slices.Clone(t.Weights))
	}
	implied := system.Set(0)
	for k, pivot := range reduce(weights, present, func(i int) float64 { return 1 + 1e3*expr.Truth(!f.sys.KeepsSign(i)) }) {
		if pivot >= 0 {
			s.kept, implied = append(s.kept, k), implied|system.Only(pivot)
		}
	}
	s.rows = (present &^ implied).List()
	for j := range r.sliding {
		s.rows, s.columns = append(s.rows, f.states+j), append(s.columns, f.states+f.free+j)
	}
	for k := range f.ranges {
		s.columns = append(s.columns, f.states+k)
	}
	return s
}

// reduce is Gauss-Jordan elimination. It gives each row's pivot, which is the entry of
// greatest merit among the given columns, or −1 if the row depends on those before it there.
func reduce(rows [][]float64, among system.Set, merit func(int) float64) []int {
	// A margin for the rounding that elimination piles up.
	const cancelled = 1e-11
	pivots := slices.Repeat([]int{-1}, len(rows))
	for k, row := range rows {
		best := 0.0
		for i := range among.All() {
			if size := math.Abs(row[i]) * merit(i); size > best {
				pivots[k], best = i, size
			}
		}
		if pivots[k] < 0 {
			continue
		}
		floats.Scale(1/row[pivots[k]], row)
		for l, other := range rows {
			factor := other[pivots[k]]
			for i := 0; l != k && i < len(row); i++ {
				other[i] -= factor * row[i]
				if math.Abs(other[i]) <= cancelled*math.Abs(factor*row[i]) {
					other[i] = 0
				}
			}
		}
	}
	return pivots
}

// place spreads the unknowns out as the region's programs read them.
func (s *sheet) place(u []float64) []float64 {
	place := make([]float64, s.width)
	for j, i := range s.columns {
		place[i] = u[j]
	}
	return place
}

// unknowns is the inverse of place. Weights that the place lacks are ½.
func (s *sheet) unknowns(place []float64) []float64 {
	return system.Pick(slices.Concat(place, slices.Repeat([]float64{0.5}, len(s.sliding))), s.columns)
}

func (s *sheet) params(place []float64) []float64 { return place[s.states : s.states+s.free] }

// Evaluate fills in as many rows as there are unknowns other than parameters.
func (s *sheet) Evaluate(u, residual, sizes, jacobian []float64) {
	place, n := s.place(u), len(u)
	fill := func(outputs []float64) bool {
		for k, i := range s.rows {
			var slopes []float64
			residual[k], sizes[k], slopes = s.row(outputs, i)
			for j, column := range s.columns {
				jacobian[k*n+j] = slopes[column]
			}
		}
		return !floats.HasNaN(jacobian[:len(s.rows)*n])
	}
	if !fill(s.equationsAt.Eval(0, place, nil)) {
		fill(s.equationsAt.Eval(0, lifted(place, s.nonNegative), nil))
	}
	if len(s.kept) == 0 {
		return
	}
	totals := s.totalsAt(s.params(place))
	for k, index := range s.kept {
		t, i := totals[index], len(s.rows)+k
		residual[i], sizes[i] = floats.Dot(t.Weights, place[:s.states])-t.Level, math.Abs(t.Level)
		clear(jacobian[i*n : (i+1)*n])
		for j, column := range s.columns[:s.present.Len()] {
			jacobian[i*n+j], sizes[i] = t.Weights[column], sizes[i]+math.Abs(t.Weights[column]*u[j])
		}
		for p := 0; s.totalsMove && p < s.free; p++ {
			jacobian[i*n+n-s.free+p] = s.totalSlope(index, p, place)
		}
	}
}

// totalSlope is how a total's miss changes with a parameter. Its weights are known only as numbers.
func (s *sheet) totalSlope(index, param int, place []float64) float64 {
	step := difference * s.paramScale(param, place[s.states+param])
	miss := func(by float64) float64 {
		values := slices.Clone(s.params(place))
		values[param] += by
		t := s.totalsAt(values)[index]
		return floats.Dot(t.Weights, place[:s.states]) - t.Level
	}
	return (miss(step) - miss(-step)) / (2 * step)
}

// difference is the relative step of a central difference: the cube root of the rounding error.
const difference = 6e-6

// Scale is that of arc.Curve.
func (s *sheet) Scale(u []float64) []float64 {
	scale := make([]float64, len(u))
	for j, i := range s.columns {
		switch {
		case i < s.states:
			scale[j] = s.stateScale(i, u[j])
		case i < s.states+s.free:
			scale[j] = s.paramScale(i-s.states, u[j])
		default:
			scale[j] = 1
		}
	}
	return scale
}

// follower follows a curve on the sheet, each evaluation of which takes about so many linearisations.
func (s *sheet) follower(curve arc.Curve, linearisations int) *arc.Follower {
	const overhead = 1500 // of an evaluation, in operations
	n := len(s.columns)
	cost := linearisations * (overhead + 2*s.equations.Size() + 10*s.states*s.states + 10*n*n*n)
	f := &arc.Follower{Curve: curve, Spend: func() bool { return s.spend(cost) }}
	for _, r := range s.ranges {
		f.Lo, f.Hi = append(f.Lo, r.Lo), append(f.Hi, r.Hi)
	}
	return f
}

// borders are tests that are positive inside the sheet's part of the state space. The first are one for each
// surface, which are limits unless virtual equilibria are followed beyond it.
func (s *sheet) borders(place []float64, virtual bool) []arc.Test {
	tests := make([]arc.Test, len(s.sides), len(s.sides)+3*s.states+4)
	levels := s.levelsAt.Eval(0, place, nil)
	for k, side := range s.sides {
		if side == along {
			w := place[s.states+s.free+slices.Index(s.sliding, k)]
			tests[k] = arc.Test{Value: w * (1 - w), Limit: true}
			continue
		}
		inside := (2*float64(side)-1)*levels[2*k] + slack*levels[2*k+1]
		tests[k] = arc.Test{Value: inside, Limit: !virtual || !s.surfaces[k].isSwitch || len(s.sliding) > 0}
	}
	room := 1.0
	for i := range s.present.All() {
		room = min(room, 1-math.Abs(place[i])/(infinite*s.largest[i]))
		if s.nonNegative.Has(i) {
			tests = append(tests, arc.Test{Value: place[i] + slack*s.stateScale(i, 0), Limit: true})
		}
	}
	for excess := range slices.Chunk(s.constraints.Eval(0, place, nil), 2) {
		tests = append(tests, arc.Test{Value: slack*excess[1] - excess[0], Limit: true})
	}
	return append(tests, arc.Test{Value: room, Limit: true})
}

// isVirtual reports whether a point with these tests, of which the borders come first, is beyond a switch.
func (s *sheet) isVirtual(tests []arc.Test) bool {
	return slices.ContainsFunc(tests[:len(s.sides)], func(t arc.Test) bool { return !t.Limit && t.Value < 0 })
}

// fades reports whether a place is all but on a smaller face or at infinity, where equations may have no smooth continuation.
func (s *sheet) fades(place []float64) bool {
	return slices.ContainsFunc(s.present.List(), func(i int) bool {
		return s.nonNegative.Has(i) && place[i] < arc.Together*s.stateScale(i, 0) || math.Abs(place[i]) > math.Sqrt(infinite)*s.largest[i]
	})
}
