package steady

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/system"
)

// linearisation is the Jacobian at an equilibrium, in the blocks that have its eigenvalues.
type linearisation struct {
	jacobian [][]float64 // of all the states; when sliding, that of the sliding flow
	sizes    []float64   // of the terms on its diagonal
	// Within the face, on the totals' levels and along the switches, the states in moving are
	// independent. basis has, for each, the change in all states that a unit of its scale brings.
	moving []int
	basis  [][]float64
	// across is negative for each switch that attracts the flow which slides on it.
	across   []float64
	discrete bool // it is that of a map's change in one step
	// roots, if there are delays, takes the place of the eigenvalues within the face.
	roots func() spectrum
}

func (s *sheet) linearise(place []float64) linearisation {
	n, outputs := s.states, s.plainAt.Eval(0, place, nil)
	l := linearisation{jacobian: make([][]float64, n), sizes: make([]float64, n), discrete: s.sys.IsMap()}
	for i := range n {
		var slopes []float64
		_, l.sizes[i], slopes = s.row(outputs, i)
		l.jacobian[i] = slices.Clone(slopes[:n])
	}
	var fixed [][]float64 // combinations of states that do not change
	for _, t := range system.Pick(s.totalsAt(s.params(place)), s.kept) {
		fixed = append(fixed, slices.Clone(t.Weights))
	}
	if len(s.sliding) > 0 {
		fixed = append(fixed, s.slide(&l, outputs)...)
	}
	scale := func(i int) float64 { return s.stateScale(i, place[i]) }
	pivots := reduce(fixed, s.present, scale)
	for i := range s.present.All() {
		if slices.Contains(pivots, i) {
			continue
		}
		change := make([]float64, n)
		change[i] = scale(i)
		for k, pivot := range pivots {
			if pivot >= 0 {
				change[pivot] = -fixed[k][i] * change[i]
			}
		}
		l.moving, l.basis = append(l.moving, i), append(l.basis, change)
	}
	if s.sys.Delays != nil {
		l.roots = func() spectrum { return s.characteristicRoots(l, place) }
	}
	return l
}

// slide turns the Jacobian [A B; C 0] of states and weights into (I − B(CB)⁻¹C)A. It returns the rows of C.
func (s *sheet) slide(l *linearisation, outputs []float64) (normals [][]float64) {
	n, m := s.states, len(s.sliding)
	a, b, c := mat.NewDense(n, n, slices.Concat(l.jacobian...)), mat.NewDense(n, m, nil), mat.NewDense(m, n, nil)
	for i := range n + m {
		if _, _, slopes := s.row(outputs, i); i < n {
			b.SetRow(i, slopes[n+s.free:])
		} else {
			c.SetRow(i-n, slopes[:n])
			normals = append(normals, slices.Clone(slopes[:n]))
		}
	}
	var cb, ca, weights, back mat.Dense
	cb.Mul(c, b)
	ca.Mul(c, a)
	for k := range m {
		l.across = append(l.across, cb.At(k, k))
	}
	if weights.Solve(&cb, &ca) != nil {
		l.across[0] = math.NaN()
		return normals
	}
	back.Mul(b, &weights)
	for i, row := range l.jacobian {
		floats.Sub(row, back.RawRowView(i))
	}
	return normals
}

// inner is the block of the moving states, by rows, in units of their scales.
func (l linearisation) inner() []float64 {
	block := make([]float64, 0, len(l.moving)*len(l.moving))
	for k, i := range l.moving {
		for _, change := range l.basis {
			sum := 0.0
			for j, d := range change {
				if d != 0 { // the slope along an absent state may be infinite
					sum += l.jacobian[i][j] * d
				}
			}
			block = append(block, sum/l.basis[k][i])
		}
	}
	return block
}

// hasOneNullVector tells a Bogdanov-Takens point from two folds at once, which have two.
func (l linearisation) hasOneNullVector() bool {
	const vanishing = 1e-5 // of each row's terms: ten times the bracket of a zero
	n := len(l.moving)
	a := mat.NewDense(n, n, l.inner())
	for k, i := range l.moving {
		row := a.RawRowView(k)
		floats.Scale(1/max(l.sizes[i], floats.Norm(row, 1), math.SmallestNonzeroFloat32), row)
	}
	var svd mat.SVD
	return !math.IsNaN(mat.Sum(a)) && svd.Factorize(a, mat.SVDNone) && svd.Values(nil)[n-2] > vanishing
}

// block is the part of the Jacobian among some states, by rows.
func (l linearisation) block(states system.Set) (block []float64) {
	for i := range states.All() {
		for j := range states.All() {
			block = append(block, l.jacobian[i][j])
		}
	}
	return block
}

// invaders is the group of absent states that feed state i and are fed by it.
func (l linearisation) invaders(i int, absent system.Set) (group system.Set) {
	if system.NonZero(l.jacobian[i])&absent&^system.Only(i) == 0 {
		return system.Only(i)
	}
	feeds, fedBy := make([]system.Set, len(l.sizes)), make([]system.Set, len(l.sizes))
	for to := range absent.All() {
		fedBy[to] = system.NonZero(l.jacobian[to]) & absent
		for from := range fedBy[to].All() {
			feeds[from] |= system.Only(to)
		}
	}
	return system.Only(i).Closure(feeds) & system.Only(i).Closure(fedBy)
}

func (s *sheet) absent() system.Set { return system.Every(s.states) &^ s.present }
