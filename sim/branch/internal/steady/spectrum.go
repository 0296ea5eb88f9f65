package steady

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/system"
	"trophic/sim/phase"
)

// exponentError is the error of a computed exponent, relative to the largest or to the terms that it comes from.
const exponentError = 1e-12

// spectrum is the exponents at which small displacements grow, by falling real part. For a flow they are
// the Jacobian's eigenvalues. Stability and every test function are read from them, so another
// kind of model needs only its own exponents: logarithms of multipliers, or characteristic roots.
type spectrum struct {
	exponents []complex128 // NaN where there is no linearisation
	noise     float64
	// Of characteristic roots, only those above the floor are sure to be listed, and the leading ones name the stability.
	floor   float64
	leading []complex128
}

// spectrumOf takes a block by rows, and the sizes of the terms on its diagonal.
func spectrumOf(block, sizes []float64) spectrum {
	s := spectrum{exponents: eigenvalues(block, len(sizes))}
	slices.SortFunc(s.exponents, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a))) })
	for i, size := range sizes {
		s.noise = max(s.noise, exponentError*size, exponentError*cmplx.Abs(s.exponents[i]))
	}
	return s
}

func eigenvalues(a []float64, n int) []complex128 {
	var eigen mat.Eigen
	switch {
	case n == 0:
		return nil
	case slices.ContainsFunc(a, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }):
	case n == 1:
		return []complex128{complex(a[0], 0)}
	case n == 2:
		mean, half := (a[0]+a[3])/2, (a[0]-a[3])/2
		discriminant := half*half + a[1]*a[2]
		root := math.Sqrt(math.Abs(discriminant))
		if discriminant <= 0 {
			return []complex128{complex(mean, root), complex(mean, -root)}
		}
		far := mean + math.Copysign(root, mean)
		return []complex128{complex(far, 0), complex((a[0]*a[3]-a[1]*a[2])/far, 0)}
	case eigen.Factorize(mat.NewDense(n, n, a), mat.EigenNone):
		return eigen.Values(nil)
	}
	return slices.Repeat([]complex128{cmplx.NaN()}, n)
}

// within is the spectrum of displacements that stay on the face.
func (l linearisation) within() spectrum {
	if l.roots != nil {
		return l.roots()
	}
	return spectrumOf(l.inner(), system.Pick(l.sizes, l.moving)).inSteps(l.discrete)
}

// invasion is the spectrum of a group of absent states.
func (l linearisation) invasion(group system.Set) spectrum {
	return spectrumOf(l.block(group), system.Pick(l.sizes, group.List())).inSteps(l.discrete)
}

// test is the k-th largest real part. Unlike the determinants in common use, it does
// not vanish at a neutral saddle, and two exponents that cross at once do not cancel.
func (s spectrum) test(k int) arc.Test {
	if s.floor < 0 && (k >= len(s.exponents) || real(s.exponents[k]) < s.floor) {
		return arc.Test{Value: s.floor, Noise: s.noise}
	}
	if k >= len(s.exponents) {
		return arc.Test{Value: math.NaN()}
	}
	return arc.Test{Value: real(s.exponents[k]), Noise: s.noise}
}

// oscillates reports whether the k-th exponent is near the imaginary axis and clear of the real one.
// Rounding can turn a double real exponent into a pair.
func (s spectrum) oscillates(k int) bool {
	// A margin: at a Hopf point the real part is 0 to its error, so any large ratio would do.
	const steep = 100
	return math.Abs(imag(s.exponents[k])) > steep*max(s.noise, math.Abs(real(s.exponents[k])))
}

// leastDamped is the upper one of the pair that oscillates nearest the imaginary axis.
func (s spectrum) leastDamped() (pair complex128, ok bool) {
	for k, v := range s.exponents {
		if imag(v) > 0 && s.oscillates(k) && (!ok || math.Abs(real(v)) < math.Abs(real(pair))) {
			pair, ok = v, true
		}
	}
	return pair, ok
}

// testNear is the real part of the exponent nearest a value.
func (s spectrum) testNear(value complex128) arc.Test {
	nearest := slices.MinFunc(s.exponents, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-value), cmplx.Abs(b-value)) })
	return arc.Test{Value: real(nearest), Noise: s.noise}
}

// bySize has the exponents nearest 0 first.
func (s spectrum) bySize() []complex128 {
	return slices.SortedFunc(slices.Values(s.exponents), func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
}

// signOfProduct is that of factors which are real or in conjugate pairs.
func signOfProduct(factors []complex128) float64 {
	product := complex(1, 0)
	for _, v := range factors {
		if v != 0 {
			product *= v / complex(cmplx.Abs(v), 0)
		}
	}
	return math.Copysign(1, real(product))
}

// singularity vanishes with an exponent. It is the determinant without the sizes of all
// but its two least factors, so it cannot overflow, and is smooth where both vanish.
func (s spectrum) singularity() float64 {
	value, sorted := signOfProduct(s.exponents), s.bySize()
	for _, v := range sorted[:min(2, len(sorted))] {
		value *= cmplx.Abs(v)
	}
	return value
}

// secondSingularity vanishes, where one exponent does, with a second.
func (s spectrum) secondSingularity() arc.Test {
	if len(s.exponents) < 2 {
		return arc.Test{Value: math.NaN()}
	}
	const margin = 100 // times the first, which would be 0 but for the error of the place
	sorted := s.bySize()
	return arc.Test{Value: signOfProduct(sorted[1:]) * cmplx.Abs(sorted[1]), Noise: margin * max(s.noise, cmplx.Abs(sorted[0]))}
}

// neutrality vanishes where two exponents sum to 0. Their product is then the
// square of the frequency at a Hopf point, and negative at a neutral saddle.
func (s spectrum) neutrality() (value, product float64) {
	var sums []complex128
	value = math.Inf(1)
	for i, a := range s.exponents {
		for _, b := range s.exponents[:i] {
			sums = append(sums, a+b)
			if size := cmplx.Abs(a + b); !(size >= value) {
				value, product = size, real(a*b)
			}
		}
	}
	return signOfProduct(sums) * value, product
}

// stability also counts the directions that repel.
func (s *sheet) stability(place []float64) (stability phase.Stability, repelling int) {
	l := s.linearise(place)
	rates := l.across
	for _, part := range []spectrum{l.within(), l.invasion(s.absent())} {
		if part.leading != nil {
			part.exponents = part.leading
		}
		for _, v := range part.exponents {
			rates = append(rates, real(v))
			if math.Abs(real(v)) <= part.noise {
				rates[len(rates)-1] = 0
			}
		}
	}
	for _, rate := range rates {
		if rate > 0 {
			repelling++
		}
	}
	switch {
	case s.forced || slices.ContainsFunc(rates, math.IsNaN):
		return phase.Undecided, 0
	case len(rates) == 0 || slices.Max(rates) < 0:
		return phase.Stable, 0
	case repelling == 0:
		return phase.Marginal, 0
	case slices.Min(rates) < 0:
		return phase.Saddle, repelling
	}
	return phase.Unstable, repelling
}
