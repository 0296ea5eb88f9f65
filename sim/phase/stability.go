package phase

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// eigenError is the error of a computed eigenvalue, relative to the matrix's size.
// It is 45 roundings: a margin for the QR algorithm on a small matrix.
const eigenError = 1e-14

// jacobian is a region's derivatives over the small box that holds an equilibrium.
type jacobian struct {
	entries   []interval.Interval // by rows: the states, then the weights of sliding
	point     []float64
	states    int
	dependent system.Set // states that totals fix, and that have no eigenvalue
	discrete  bool       // it is that of a map's change in one step
}

func (j jacobian) at(row, column int) interval.Interval { return j.entries[row*len(j.point)+column] }

// eigenvalue is a computed eigenvalue with its error.
type eigenvalue struct {
	value complex128
	error float64
}

// classify finds stability, type and eigenvalues. The row of an absent population is 0 off
// the diagonal, so its invasion rate is an eigenvalue. Absent states that feed each other
// have a block of their own, and the other eigenvalues are those of the states present.
func (j jacobian) classify(absent, fed system.Set, forced bool) Equilibrium {
	undecided := Equilibrium{Stability: Undecided}
	var spectrum []eigenvalue
	var present, grouped, weights []int
	for i := range j.point {
		switch {
		case i >= j.states:
			weights = append(weights, i)
		case j.dependent.Has(i):
		case !absent.Has(i):
			present = append(present, i)
		case fed.Has(i):
			grouped = append(grouped, i)
		default:
			spectrum = append(spectrum, eigenvalue{complex(j.at(i, i).Mid(), 0), j.at(i, i).Width() / 2})
		}
	}
	if j.couples(grouped, slices.Concat(present, weights)) {
		present, grouped = append(present, grouped...), nil
	}
	if len(grouped) == 1 {
		entry := j.at(grouped[0], grouped[0])
		spectrum, grouped = append(spectrum, eigenvalue{complex(entry.Mid(), 0), entry.Width() / 2}), nil
	}
	outer, _, outerOK := j.innerSpectrum(grouped, nil)
	inner, across, ok := j.innerSpectrum(present, weights)
	spectrum = slices.Concat(spectrum, outer, inner)
	if len(spectrum)+len(across) == 0 && ok {
		return Equilibrium{Stability: Marginal, Type: Degenerate} // the totals leave nowhere to go
	}
	if !ok || !outerOK || slices.ContainsFunc(spectrum, func(e eigenvalue) bool { return !(e.error < math.MaxFloat64) }) {
		return undecided
	}
	e := describe(spectrum, across)
	if j.discrete {
		e = describeMultipliers(spectrum)
	}
	if forced && slices.ContainsFunc(spectrum, func(e eigenvalue) bool { return e.error > steadyWidth*max(1, math.Abs(real(e.value))) }) {
		// Eigenvalues that move say nothing, unless the matrix is triangular and each keeps its sign.
		if len(present) > 1 || len(grouped) > 0 || len(weights) > 0 || e.Type == Degenerate {
			return undecided
		}
		return Equilibrium{Stability: e.Stability}
	}
	return e
}

// couples reports whether any of the rows reads any of the columns.
func (j jacobian) couples(rows, columns []int) bool {
	return slices.ContainsFunc(rows, func(row int) bool {
		return slices.ContainsFunc(columns, func(column int) bool { return !j.at(row, column).IsZero() })
	})
}

// block copies part of the Jacobian in units of the equilibrium's own
// coordinates, which balances it. It also gives the entries' errors.
func (j jacobian) block(rows, columns []int) (values, errors *mat.Dense) {
	unit := func(i int) float64 {
		if i >= j.states {
			return 1
		}
		return cmp.Or(math.Abs(j.point[i]), 1)
	}
	values, errors = mat.NewDense(len(rows), len(columns), nil), mat.NewDense(len(rows), len(columns), nil)
	for a, row := range rows {
		for b, column := range columns {
			entry := j.at(row, column).Scale(unit(column) / unit(row))
			values.Set(a, b, entry.Mid())
			errors.Set(a, b, entry.Width()/2)
		}
	}
	return values, errors
}

// innerSpectrum gives the eigenvalues among the states present. With sliding,
// the Jacobian is [A B; C 0]: the sliding flow is (I − B(CB)⁻¹C)A on the kernel of
// C, and across holds the diagonal of CB, which is negative where a surface attracts.
func (j jacobian) innerSpectrum(present, weights []int) (spectrum []eigenvalue, across []float64, ok bool) {
	n, m := len(present), len(weights)
	if n == 0 || m > n {
		return nil, nil, m == 0
	}
	a, errors := j.block(present, present)
	errorBound := mat.Sum(errors) + eigenError*mat.Norm(a, 1)
	if !(errorBound < math.MaxFloat64) {
		return nil, nil, false
	}
	if m > 0 {
		b, _ := j.block(present, weights)
		c, _ := j.block(weights, present)
		a, across, ok = slidingFlow(a, b, c)
		if !ok || a == nil {
			return nil, across, ok
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, nil, false
	}
	for _, value := range eigen.Values(nil) {
		spectrum = append(spectrum, eigenvalue{value, errorBound})
	}
	if m == 0 && slices.ContainsFunc(spectrum, func(e eigenvalue) bool { return math.Abs(real(e.value)) <= errorBound }) {
		sharpen(spectrum, a, errors)
	}
	return spectrum, across, true
}

// sharpen lowers each eigenvalue's error, from that of the whole matrix to the
// first-order bound |l|ᵀ·errors·|r| / |l*r|, where l and r are its eigenvectors.
func sharpen(spectrum []eigenvalue, a, errors *mat.Dense) {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenBoth) {
		return
	}
	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	for k, value := range eigen.Values(nil) {
		bound, overlap := eigenError*mat.Norm(a, 1), 0i
		for i := range spectrum {
			overlap += cmplx.Conj(left.At(i, k)) * right.At(i, k)
			for j := range spectrum {
				bound += cmplx.Abs(left.At(i, k)) * errors.At(i, j) * cmplx.Abs(right.At(j, k))
			}
		}
		spectrum[k] = eigenvalue{value, min(spectrum[k].error, bound/cmplx.Abs(overlap))}
	}
}

// slidingFlow fails unless each surface's own switch dominates the motion across
// it. The flow is nil where the surfaces meet in a point.
func slidingFlow(a, b, c *mat.Dense) (flow *mat.Dense, across []float64, ok bool) {
	m, n := c.Dims()
	var cb mat.Dense
	cb.Mul(c, b)
	for k := range m {
		across = append(across, cb.At(k, k))
		if math.Abs(across[k]) <= steadyWidth*mat.Norm(c.RowView(k), 1)*mat.Norm(b.ColView(k), 1) {
			return nil, nil, false
		}
	}
	if !dominant(&cb) {
		return nil, nil, false
	}
	if m == n {
		return nil, across, true
	}
	var ca, weights, projected, basis mat.Dense
	ca.Mul(c, a)
	if weights.Solve(&cb, &ca) != nil {
		return nil, nil, false
	}
	projected.Mul(b, &weights)
	projected.Sub(a, &projected)

	var qr mat.QR
	qr.Factorize(c.T())
	qr.QTo(&basis)
	kernel := basis.Slice(0, n, m, n)
	flow = new(mat.Dense)
	flow.Product(kernel.T(), &projected, kernel)
	return flow, across, true
}

// dominant reports whether a matrix is diagonally dominant in some choice of units.
func dominant(a *mat.Dense) bool {
	var comparison mat.Dense
	comparison.Apply(func(i, j int, v float64) float64 {
		if i == j {
			return math.Abs(v)
		}
		return -math.Abs(v)
	}, a)
	n, _ := a.Dims()
	var units mat.VecDense
	return units.SolveVec(&comparison, mat.NewVecDense(n, slices.Repeat([]float64{1}, n))) == nil && mat.Min(&units) > 0
}

// describe names a spectrum, after rounding to 0 the parts that are within their error.
func describe(spectrum []eigenvalue, across []float64) Equilibrium {
	var e Equilibrium
	var turns bool
	rates := slices.Clone(across)
	for _, v := range spectrum {
		rounded := func(part float64) float64 {
			if math.Abs(part) <= v.error {
				return 0
			}
			return part
		}
		rate, turn := rounded(real(v.value)), rounded(imag(v.value))
		e.Eigenvalues, rates, turns = append(e.Eigenvalues, complex(rate, turn)), append(rates, rate), turns || turn != 0
	}
	slices.SortFunc(e.Eigenvalues, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	e.Stability = stabilityOf(slices.Min(rates), slices.Max(rates))
	switch {
	case slices.Contains(e.Eigenvalues, 0):
		e.Type = Degenerate
	case slices.Contains(rates, 0):
		e.Type = Centre
	case e.Stability == Saddle && turns:
		e.Type = SaddleFocus
	case e.Stability == Saddle:
		e.Type = SaddlePoint
	case turns:
		e.Type = Focus
	default:
		e.Type = Node
	}
	return e
}

// describeMultipliers is describe for a map, whose multipliers are 1 plus the eigenvalues of its change.
func describeMultipliers(spectrum []eigenvalue) Equilibrium {
	var multipliers []complex128
	var rates []eigenvalue
	for _, v := range spectrum {
		multiplier := 1 + v.value
		if math.Abs(imag(multiplier)) <= v.error {
			multiplier = complex(real(multiplier), 0)
		}
		multipliers = append(multipliers, multiplier)
		rates = append(rates, eigenvalue{complex(cmplx.Abs(multiplier)-1, imag(multiplier)), v.error + eigenError})
	}
	e := describe(rates, nil)
	e.Eigenvalues = slices.SortedFunc(slices.Values(multipliers), func(a, b complex128) int {
		return cmp.Or(cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)), cmp.Compare(imag(b), imag(a)))
	})
	return e
}

func stabilityOf(least, greatest float64) Stability {
	switch {
	case greatest < 0:
		return Stable
	case greatest == 0:
		return Marginal
	case least < 0:
		return Saddle
	}
	return Unstable
}
