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
	expRange = 750
	// Within this, it is a normal number.
	expNormalRange = 700
	// The polynomial is a long chain, and leaves the processor idle unless so many lanes take it together.
	expLanes = 32
	// Terms of the series, for an error below one rounding.
	expTerms, expTermsByTable, logTerms = 14, 7, 10
	exponentBias                        = 1023
)

func inverseFactorial(k int) float64 { return 1 / math.Gamma(float64(k+1)) }

// exp is 2^k e^r, where x = k ln 2 + r and e^r is a Taylor polynomial. It sets the header's far if any x needs more care.
func (s *isa) exp(out, in, header operand.Mem) {
	x := s.stored(expLanes/s.lanes, in)
	s.jumpIfAnyAbove(x, expNormalRange, "exp_far")
	if s.wide {
		s.store(out, s.expByTable(s.load(x)))
	} else {
		s.nearExp(out, header.Offset(spareField), x)
	}
	asm.JMP(operand.LabelRef("exp_done"))

	asm.Label("exp_far")
	asm.MOVQ(operand.U32(1), header.Offset(farField))
	if s.wide {
		s.store(out, s.expByTable(s.clamp(x)))
	} else {
		half := len(x) / 2
		s.store(out, s.farExp(s.clamp(x[:half])))
		s.store(out.Offset(half*s.lanes*doubleSize), s.farExp(s.clamp(x[half:])))
	}
	asm.Label("exp_done")
}

// jumpIfAnyAbove finds the largest size to 32 bits, as a whole number, since NaN is then above all others.
func (s *isa) jumpIfAnyAbove(x vec, bound float64, label string) {
	mask := s.load(s.bits(signBit - 1))
	largest := s.and(mask, x[:1])
	for i := 1; i < len(x); i++ {
		largest = s.apply(asm.VPMAXSD, largest, s.and(mask, x[i:i+1]))
	}
	above := s.maskBits(s.compare(largest, notLessEq, s.number(bound)))
	asm.TESTL(above, above)
	asm.JNZ(operand.LabelRef(label))
}

// nearExp adds k to the exponent. It keeps k in out meanwhile, since the polynomial takes all of AVX2's registers.
func (s *isa) nearExp(out, spare operand.Mem, x vec) {
	var rests vec
	for i := 0; i < len(x); i += unroll {
		rounded, _, r := s.reduce(s.load(x[i:i+unroll]), rounder)
		s.store(out.Offset(i*s.lanes*doubleSize), s.shift(asm.VPSLLQ, rounded, mantissa))
		rests = append(rests, r...)
	}
	rests = append(s.spill(rests[:1], spare), rests[1:]...)
	power := s.polynomial(rests, expTerms, func(k int) vec { return s.load(s.number(inverseFactorial(k))) })
	s.store(out, s.apply(asm.VPADDQ, power, s.stored(len(x), out)))
}

// clamp keeps NaN, which VMINPD and VMAXPD pass on from their second operand.
func (s *isa) clamp(x vec) vec {
	return s.apply(asm.VMAXPD, s.number(-expRange), s.apply(asm.VMINPD, s.number(expRange), x))
}

// farExp gives the same results as nearExp, and also those that overflow or underflow.
func (s *isa) farExp(x vec) vec {
	_, k, r := s.reduce(x, rounder)
	power := s.polynomial(r, expTerms, func(k int) vec { return s.number(inverseFactorial(k)) })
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

// reduce splits x into k ln 2 + r, with k a multiple of the last place of round. It overwrites x.
func (s *isa) reduce(x vec, round float64) (rounded, k, r vec) {
	shift := s.number(round)
	rounded = s.mulAdd(x, s.number(math.Log2E), shift)
	k = s.sub(rounded, shift)
	s.accumulate(asm.VFNMADD231PD, x, k, s.number(ln2High))
	return rounded, k, s.accumulate(asm.VFNMADD231PD, x, k, s.number(ln2Low))
}

// expByTable takes k in sixteenths. Their powers of two fill two registers, and
// the smaller r needs half the terms.
func (s *isa) expByTable(x vec) vec {
	const entries = 16
	powers := s.load(s.stored(2, table(entries, func(j int) uint64 { return math.Float64bits(math.Exp2(float64(j) / entries)) })))
	rounded, k, r := s.reduce(x, rounder/entries)
	for _, index := range rounded {
		asm.VPERMI2PD(powers[1], powers[0], index)
	}
	series := s.polynomial(r, expTermsByTable, func(k int) vec { return s.number(inverseFactorial(k + 1)) })
	return s.apply(asm.VSCALEFPD, s.mulAdd(series, s.mul(r, rounded), rounded), k)
}

// log is ln x for every x. The special cases enter as an infinite or NaN exponent.
func (s *isa) log(x vec) vec {
	const lift = 54 // binary places that make a subnormal number normal
	x = s.load(x)
	small := s.compare(x, less, s.number(0x1p-1022))
	lifted := s.choose(small, s.number(lift), s.number(0))
	x = s.choose(small, s.mul(x, s.number(1<<lift)), x)
	lifted = s.choose(s.compare(x, notLess, s.number(math.Inf(1))), s.xor(x, s.bits(signBit)), lifted)
	lifted = s.choose(s.compare(x, less, s.number(0)), s.number(math.NaN()), lifted)
	lifted = s.choose(s.compare(x, equal, s.number(0)), s.number(math.Inf(1)), lifted)
	k, f := s.splitLog(x)
	return s.accumulate(asm.VFMADD231PD, s.logNearOne(f, logTerms), s.sub(k, lifted), s.number(math.Ln2))
}

// splitLog writes a positive, normal x as 2^k (1 + f), with 1 + f within a factor √2 of 1.
func (s *isa) splitLog(x vec) (k, f vec) {
	low := math.Float64bits(math.Sqrt2 / 2)
	moved := s.apply(asm.VPADDQ, x, s.bits(math.Float64bits(1)-low))
	f = s.sub(s.apply(asm.VPADDQ, s.and(moved, s.bits(1<<mantissa-1)), s.bits(low)), s.number(1))
	return s.sub(s.or(s.shift(asm.VPSRLQ, moved, mantissa), s.number(0x1p52)), s.number(0x1p52+exponentBias)), f
}

// logNearOne is ln(1 + f) = 2 atanh q = f − q(f − 2q²/3 − 2q⁴/5 − …), where q = f/(2 + f).
func (s *isa) logNearOne(f vec, terms int) vec {
	q := s.div(f, s.add(f, s.number(2)))
	square := s.mul(q, q)
	sum := s.polynomial(square, terms, func(k int) vec { return s.number(2 / float64(2*k+3)) })
	for _, factor := range []vec{square, q} {
		for i := range sum {
			asm.VFNMADD213PD(f[i], factor[i], sum[i])
		}
	}
	return sum
}
