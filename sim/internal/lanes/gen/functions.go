package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const (
	// ln 2 in two parts, the first so short that its multiples are exact.
	ln2High = 6.93147180369123816490e-01
	ln2Low  = 1.90821492927058770002e-10
	// Adding this rounds to a whole number, and leaves it in the low bits.
	rounder = 0x1.8p52
	// Beyond this, exp is 0 or ∞.
	expRange     = 750
	exponentBias = 1023
	logTerms     = 10
)

func inverseFactorial(k int) float64 { return 1 / math.Gamma(float64(k+1)) }

// exp is 2^k e^r, where x = k ln 2 + r and e^r is a Taylor polynomial.
func (s *isa) exp(x vec) vec {
	// VMINPD and VMAXPD pass on a NaN in their second operand.
	x = s.apply(asm.VMAXPD, s.number(-expRange), s.apply(asm.VMINPD, s.number(expRange), x))
	if s.wide {
		return s.expByTable(x)
	}
	_, k, r := s.reduce(x, rounder)
	power := s.polynomial(r, 14, inverseFactorial)
	// 2^k is applied in two halves, since it may itself be out of range.
	biased := s.number(rounder + exponentBias)
	first := s.mulAdd(k, s.number(0.5), biased)
	// One register at a time: all four at once would take 17 registers, and AVX2 has 16.
	second := s.each(len(k), func(i int, out operand.Op) {
		asm.VSUBPD(biased[0], first[i], out)
		asm.VSUBPD(out, k[i], out)
		asm.VADDPD(biased[0], out, out)
	})
	return s.mul(s.mul(power, s.shift(asm.VPSLLQ, first, mantissa)), s.shift(asm.VPSLLQ, second, mantissa))
}

// reduce splits x into k ln 2 + r, with k a multiple of the last place of round.
func (s *isa) reduce(x vec, round float64) (rounded, k, r vec) {
	shift := s.number(round)
	rounded = s.mulAdd(x, s.number(math.Log2E), shift)
	k = s.sub(rounded, shift)
	return rounded, k, s.mulSub(k, s.number(ln2Low), s.mulSub(k, s.number(ln2High), x))
}

// expByTable takes k in sixteenths. Their powers of two fill two registers, and
// the smaller r needs half the terms.
func (s *isa) expByTable(x vec) vec {
	const entries = 16
	table := s.load(2, s.table(entries, func(j int) uint64 { return math.Float64bits(math.Exp2(float64(j) / entries)) }))
	rounded, k, r := s.reduce(x, rounder/entries)
	for _, index := range rounded {
		asm.VPERMI2PD(table[1], table[0], index)
	}
	series := s.polynomial(r, 7, func(k int) float64 { return inverseFactorial(k + 1) })
	return s.apply(asm.VSCALEFPD, s.mulAdd(series, s.mul(r, rounded), rounded), k)
}

// table lays constants side by side in memory.
func (s *isa) table(n int, entry func(int) uint64) operand.Mem {
	start := len(constants)
	for j := range n {
		constants = append(constants, entry(j))
	}
	return constantAt(start)
}

// log is ln x for every x. The special cases enter as an infinite or NaN exponent.
func (s *isa) log(x vec) vec {
	const lift = 54 // binary places that make a subnormal number normal
	small := s.compare(x, less, s.number(0x1p-1022))
	lifted := s.choose(small, s.number(lift), s.number(0))
	x = s.choose(small, s.mul(x, s.number(1<<lift)), x)
	lifted = s.choose(s.compare(x, notLess, s.number(math.Inf(1))), s.xor(x, s.bits(signBit)), lifted)
	lifted = s.choose(s.compare(x, less, s.number(0)), s.number(math.NaN()), lifted)
	lifted = s.choose(s.compare(x, equal, s.number(0)), s.number(math.Inf(1)), lifted)
	return s.logOfNormal(x, lifted, logTerms)
}

// logOfNormal is ln(x / 2^lifted) for a positive, normal x; lifted may be nil. With
// x = 2^k (1 + f), 1 + f within a factor √2 of 1, and q = f/(2 + f), it sums
// ln(1 + f) = 2 atanh q = f − q(f − 2q²/3 − 2q⁴/5 − …).
func (s *isa) logOfNormal(x, lifted vec, terms int) vec {
	low := math.Float64bits(math.Sqrt2 / 2)
	moved := s.apply(asm.VPADDQ, x, s.bits(math.Float64bits(1)-low))
	k := s.sub(s.or(s.shift(asm.VPSRLQ, moved, mantissa), s.number(0x1p52)), s.number(0x1p52+exponentBias))
	if lifted != nil {
		k = s.sub(k, lifted)
	}
	f := s.sub(s.apply(asm.VPADDQ, s.and(moved, s.bits(1<<mantissa-1)), s.bits(low)), s.number(1))
	q := s.div(f, s.add(f, s.number(2)))
	square := s.mul(q, q)
	series := s.polynomial(square, terms, func(k int) float64 { return 2 / float64(2*k+3) })
	return s.mulAdd(k, s.number(math.Ln2), s.mulSub(q, s.mulSub(series, square, f), f))
}
