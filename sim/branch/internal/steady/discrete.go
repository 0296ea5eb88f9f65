package steady

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"trophic/sim/branch/internal/arc"
)

// inSteps turns the eigenvalues λ of a map's change into its exponents. The multiplier μ = 1 + λ gives
// |μ| − 1 + i arg μ, which has the signs of ln μ, and stays finite where μ is 0.
func (s spectrum) inSteps(discrete bool) spectrum {
	if !discrete {
		return s
	}
	for k, v := range s.exponents {
		s.exponents[k] = complex(cmplx.Abs(1+v)-1, cmplx.Phase(1+v))
	}
	slices.SortFunc(s.exponents, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a))) })
	s.noise = max(s.noise, exponentError)
	return s
}

// addTurn lists a period doubling or a torus point of a map. It reports false if the multiplier at a zero is 1.
func (t *tracer) addTurn(b *branches, z arc.Node) bool {
	within, k := b.linearise(b.place(z.U)).within(), z.Zero-b.exponents
	switch exponent := within.exponents[k]; {
	case !within.oscillates(k):
		return false
	case math.Pi-math.Abs(imag(exponent)) < nearness:
		t.add(b, z, Bifurcation{Kind: PeriodDoubling, invader: -1})
	case b.pairCrosses(z, exponent):
		t.add(b, z, Bifurcation{Kind: Torus, invader: -1})
	}
	return true
}
