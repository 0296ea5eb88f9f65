package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror the random package, which says what is drawn.
const (
	rounds                   = 10
	multiplier0, multiplier1 = 0xD2511F53, 0xCD9E8D57
	counters                 = 16 // in a block
	block                    = 4 * counters
	radiusBits, angleBits    = 40, 22
	halfWord                 = 32
	secondHalf               = block / 2 * doubleSize // of a block, in bytes
)

// Terms of the series, for normals that are right to 1e-9.
const radiusTerms, angleTerms = 5, 6

// split writes the kernel of random.Source.Split, in three passes that are short enough for the processor to overlap
// their turns. A block of rest holds random words in its first half after the first, and their squared radii
// in its second half after the second. The slow divider has a task in each of the last two.
func (s *isa) split() {
	asm.TEXT("split"+s.name, attr.NOSPLIT, "func(part, rest, whole *float64, blocks int, counter *[4]uint64, keys *uint64, weights *[2]float64)")
	s.wordsPass()
	s.radiiPass()
	s.anglesPass()
	asm.VZEROUPPER()
	asm.RET()
}

const splitRegisters = 4 // as many as AVX2 has room for

// radiiPass finds −ln u, for the uniform u of each word.
func (s *isa) radiiPass() {
	rest := pointer("rest")
	eachBlock("radii", block/2, splitRegisters*s.lanes, func(at int) {
		k, f := s.splitLog(s.uniform(s.stored(splitRegisters, rest.Offset(at))))
		k = s.spill(k, rest.Offset(at+secondHalf))
		s.store(rest.Offset(at+secondHalf), s.accumulate(asm.VFNMSUB231PD, s.logNearOne(f, radiusTerms), s.number(math.Ln2), k))
	}, rest.Base)
}

// anglesPass makes the normals, and cuts the increments by them.
func (s *isa) anglesPass() {
	part, rest, whole, weights := pointer("part"), pointer("rest"), pointer("whole"), pointer("weights")
	eachBlock("angles", block/2, splitRegisters*s.lanes, func(at int) {
		radius := s.spill(s.sqrt(s.stored(splitRegisters, rest.Offset(at+secondHalf))), rest.Offset(at+secondHalf))
		directions := s.directions(s.stored(splitRegisters, rest.Offset(at)))
		radius = s.mul(s.broadcast(weights.Offset(doubleSize)), radius)
		share := s.broadcast(weights)
		for half, direction := range directions {
			for i := range splitRegisters {
				at := at + half*secondHalf + i*s.lanes*doubleSize
				total := s.load(s.stored(1, whole.Offset(at)))
				taken := s.accumulate(asm.VFMADD231PD, s.mul(total, share), direction[i:i+1], radius[i:i+1])
				s.store(part.Offset(at), taken)
				s.store(rest.Offset(at), s.sub(total, taken))
			}
		}
	}, part.Base, rest.Base, whole.Base)
}

func pointer(param string) operand.Mem {
	return operand.Mem{Base: asm.Load(asm.Param(param), asm.GP64())}
}

// eachBlock repeats body at each byte offset that covers the first lanes of a block,
// so many at a time, and then moves the pointers on to the next block.
func eachBlock(name string, lanes, atOnce int, body func(offset int), pointers ...reg.Register) {
	blocks := asm.Load(asm.Param("blocks"), asm.GP64())
	asm.Label(name)
	for lane := 0; lane < lanes; lane += atOnce {
		asm.Comment(fmt.Sprintf("%s from lane %d", name, lane))
		body(lane * doubleSize)
	}
	for _, p := range pointers {
		asm.ADDQ(operand.U32(block*doubleSize), p)
	}
	asm.DECQ(blocks)
	asm.JNZ(operand.LabelRef(name))
}

// wordsPass has the rounds of random.Source.philox, for all the counters of a block at once. It counts them on, in place.
func (s *isa) wordsPass() {
	rest, counter, keys := pointer("rest"), pointer("counter"), pointer("keys")
	word := func(from operand.Mem, i int) vec { return s.broadcast(from.Offset(i * doubleSize)) }
	multipliers := [2]uint64{multiplier0, multiplier1}
	product := func(last, before vec, side int) vec {
		multiplier, out := s.load(s.bits(multipliers[side])), make(vec, max(len(last), len(before)))
		for i := range out { // one register at a time, for want of more
			out[i] = s.apply(asm.VPMULUDQ, s.xor(s.shift(asm.VPSRLQ, vec{last.at(i)}, halfWord), vec{before.at(i)}), multiplier)[0]
		}
		return out
	}
	eachBlock("words", counters, counters, func(int) {
		// These two do not depend on the first word of the counter.
		fixed1 := s.xor(s.apply(asm.VPMULUDQ, word(counter, 2), s.bits(multiplier1)), word(keys, 0))
		fixed0 := product(fixed1, word(counter, 1), 0)
		offsets := s.stored(counters/s.lanes, table(counters, func(j int) uint64 { return uint64(j) * multiplier0 }))
		p0 := s.xor(s.apply(asm.VPADDQ, s.apply(asm.VPMULUDQ, word(counter, 0), s.bits(multiplier0)), offsets), word(keys, 1))
		p1, q0, q1 := fixed1, fixed0, product(p0, word(counter, 3), 1)
		slot := func(i int) operand.Mem { return rest.Offset(i * counters * doubleSize) }
		for round := 2; round < rounds; round += 2 {
			// One side's products wait in memory until they are needed again.
			kept := s.spill(q1, slot(0))
			n0, n1 := product(q1, p1, 0), product(q0, p0, 1)
			p0, p1 = s.xor(n0, word(keys, round+1)), s.xor(n1, word(keys, round))
			last := p1
			p1 = s.spill(p1, slot(1))
			q0, q1 = product(last, kept, 0), product(p0, q0, 1)
		}
		s.store(slot(0), s.xor(s.shift(asm.VPSLLQ, p1, halfWord), q1))
		s.store(slot(1), s.xor(s.shift(asm.VPSLLQ, p0, halfWord), q0))
		asm.ADDQ(operand.U8(counters), counter)
	}, rest.Base)
}

// uniform is the number between 0 and 1 that a word's high bits give.
func (s *isa) uniform(word vec) vec {
	const base = 1 << (mantissa - radiusBits) // whose last place is that of the bits
	return s.sub(s.or(s.shift(asm.VPSRLQ, word, 64-radiusBits), s.number(base)), s.number(base-math.Ldexp(0.5, -radiusBits)))
}

// directions are ±(cos θ − sin θ) and ±(cos θ + sin θ), for the angle θ within ±π/4 of a
// word's low bits, with the signs of its next two.
func (s *isa) directions(word vec) [2]vec {
	low := s.shift(asm.VPSLLQ, s.and(s.bits(1<<angleBits-1), word), mantissa-angleBits)
	turn := s.sub(s.or(low, s.number(1)), s.number(1.5-math.Ldexp(0.5, -angleBits)))
	square := s.mul(turn, turn)
	series := func(first int) vec {
		return s.polynomial(square, angleTerms, func(k int) vec {
			return s.load(s.number(math.Pow(-1, float64(k)) * math.Pow(math.Pi/2, float64(2*k+first)) * inverseFactorial(2*k+first)))
		})
	}
	sin := s.mul(turn, series(1))
	cos := series(0)
	both := [2]vec{s.sub(cos, sin), s.add(cos, sin)}
	word = s.load(word)
	for i := range word {
		for half, direction := range both {
			sign := s.and(s.shift(asm.VPSLLQ, word[i:i+1], uint8(63-angleBits-half)), s.bits(signBit))
			asm.VXORPD(sign[0], direction[i], direction[i])
		}
	}
	return both
}
