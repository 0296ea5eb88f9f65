package characteristic

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/system"
)

// Spectrum is the rightmost of a system's roots, of which there are infinitely many. Its lists go by falling real part.
type Spectrum struct {
	// Roots has every root whose real part is above Floor, which is negative, and perhaps others.
	Roots []complex128
	Floor float64
	// Leading has, for each group of states that read each other, one root for each state, and the
	// partner of a pair. These turn into the eigenvalues as the lags shrink.
	Leading []complex128
	Error   float64 // of a simple root
}

// rootError is that of a root, relative to the matrices' size.
const rootError = 1e-12

// Spectrum reports false if an entry or a lag is not finite, a lag is negative, or lags are too long against the rates to be resolved.
// It takes at most system.MostStates states.
func (l Linear) Spectrum() (Spectrum, bool) {
	s := Spectrum{Floor: math.Inf(-1)}
	if l.size() > system.MostStates {
		return s, false
	}
	for _, group := range l.groups() {
		block, ok := l.Block(group).simplified()
		if !ok {
			return s, false
		}
		roots, floor, ok := block.roots()
		if !ok {
			return s, false
		}
		leading := min(len(group), len(roots))
		if leading < len(roots) && imag(roots[leading-1]) > 0 {
			leading++
		}
		s.Roots, s.Leading, s.Floor = append(s.Roots, roots...), append(s.Leading, roots[:leading]...), max(s.Floor, floor)
		s.Error = max(s.Error, rootError*block.radius(0, true))
	}
	slices.SortFunc(s.Roots, byFallingRealPart)
	slices.SortFunc(s.Leading, byFallingRealPart)
	return s, true
}

func byFallingRealPart(a, b complex128) int {
	return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
}

// groups are the sets of states that read each other. The determinant is the product of theirs.
func (l Linear) groups() (groups [][]int) {
	n := l.size()
	reads, readBy := make([]system.Set, n), make([]system.Set, n)
	for _, term := range append([]Term{{Matrix: l.Now}}, l.Terms...) {
		for k, v := range term.Matrix {
			if v != 0 {
				reads[k/n], readBy[k%n] = reads[k/n]|system.Only(k%n), readBy[k%n]|system.Only(k/n)
			}
		}
	}
	for i := range n {
		if group := system.Only(i).Closure(reads) & system.Only(i).Closure(readBy); group.First() == i {
			groups = append(groups, group.List())
		}
	}
	return groups
}

// simplified drops the terms that are 0, and adds those without a lag to Now. It fails on what has no value.
func (l Linear) simplified() (Linear, bool) {
	simple, size := Linear{Now: slices.Clone(l.Now)}, floats.Norm(l.Now, 1)
	for _, term := range l.Terms {
		switch norm := floats.Norm(term.Matrix, 1); {
		case norm == 0:
		case !(term.Lag >= 0):
			return l, false
		case term.Lag == 0:
			floats.Add(simple.Now, term.Matrix)
			size += norm
		default:
			simple.Terms, size = append(simple.Terms, term), size+norm+term.Lag
		}
	}
	return simple, size <= math.MaxFloat64
}

// radius is the spectral radius of |A| + Σ |Bₖ| exp(−floor τₖ). Without A's diagonal it bounds the imaginary
// part of every root to the right of the floor, by Gershgorin's theorem in the best units.
func (l Linear) radius(floor float64, diagonal bool) (radius float64) {
	n := l.size()
	sizes := make([]float64, n*n)
	for k, v := range l.Now {
		if diagonal || k/n != k%n {
			sizes[k] = math.Abs(v)
		}
		for _, term := range l.Terms {
			sizes[k] += math.Abs(term.Matrix[k]) * math.Exp(-floor*term.Lag)
		}
	}
	values, ok := eigenvalues(mat.NewDense(n, n, sizes))
	if !ok {
		return math.Inf(1)
	}
	for _, v := range values {
		radius = max(radius, cmplx.Abs(v))
	}
	return radius
}

func eigenvalues(a *mat.Dense) ([]complex128, bool) {
	var eigen mat.Eigen
	if sum := mat.Sum(a); sum-sum != 0 || !eigen.Factorize(a, mat.EigenNone) {
		return nil, false
	}
	return eigen.Values(nil), true
}

// roots are those of one simplified group.
func (l Linear) roots() (roots []complex128, floor float64, ok bool) {
	n := l.size()
	if l.Terms == nil {
		roots, ok = eigenvalues(mat.NewDense(n, n, l.Now))
		slices.SortFunc(roots, byFallingRealPart)
		return roots, math.Inf(-1), ok
	}
	longest := slices.MaxFunc(l.Terms, func(a, b Term) int { return cmp.Compare(a.Lag, b.Lag) }).Lag
	// The bound on the imaginary parts grows by at most √e from 0 to this floor.
	floor = -min(0.5/longest, 2*l.radius(0, true))
	// Until the rightmost root is found, the search moves left. It passes where Gershgorin's discs do not reach.
	const mostShifts = 2000 // exp(−λτ) overflows before that
	for k := range mostShifts {
		shift := float64(k) * floor
		moved := l.shifted(shift)
		if moved.largestDiagonal()+moved.radius(floor, false) < floor {
			continue
		}
		roots, ok = moved.rootsAbove(floor, longest)
		if !ok || len(roots) > 0 && real(roots[0]) >= floor {
			cmplxs.AddConst(complex(shift, 0), roots)
			return roots, floor, ok
		}
	}
	return nil, floor, false
}

// shifted has the roots λ − shift.
func (l Linear) shifted(shift float64) Linear {
	n, moved := l.size(), l.Convert(slices.Clone)
	for i := range n {
		moved.Now[i*n+i] -= shift
	}
	for _, term := range moved.Terms {
		floats.Scale(math.Exp(-shift*term.Lag), term.Matrix)
	}
	return moved
}

func (l Linear) largestDiagonal() float64 {
	n, largest := l.size(), math.Inf(-1)
	for i := range n {
		largest = max(largest, l.Now[i*n+i])
	}
	return largest
}
