package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set to write a kernel in.
type isa struct {
	name  string
	lanes int  // doubles in a register
	wide  bool // AVX-512
}

// vec is a value in several registers. Every operation is issued for each of them
// in turn, which gives the processor independent chains to overlap. A vec of one
// register stands for the same value in all. A vec may also lie in memory, from where
// an instruction can read its last operand at no extra cost.
type vec []operand.Op

func (v vec) at(i int) operand.Op { return v[i%len(v)] }

// Predicates of VCMPPD.
const (
	equal      = 0x00
	less       = 0x11
	lessEq     = 0x12
	unordered  = 0x03
	notEqual   = 0x04 // true of NaN
	notLess    = 0x15 // true of NaN
	notLessEq  = 0x16 // true of NaN
	signBit    = 1 << 63
	doubleSize = 8
	mantissa   = 52
)

func (s *isa) register() reg.VecVirtual {
	if s.wide {
		return asm.ZMM()
	}
	return asm.YMM()
}

// each builds a vec of n fresh registers.
func (s *isa) each(n int, emit func(i int, out operand.Op)) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = s.register()
		emit(i, v[i])
	}
	return v
}

func (s *isa) broadcast(from operand.Mem) vec {
	return s.each(1, func(_ int, out operand.Op) { asm.VBROADCASTSD(from, out) })
}

// stored is n registers' worth of memory.
func (s *isa) stored(n int, at operand.Mem) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = at.Offset(i * s.lanes * doubleSize)
	}
	return v
}

// copies gives n registers that may be overwritten.
func (s *isa) copies(n int, v vec) vec {
	return s.each(n, func(i int, out operand.Op) { asm.VMOVUPD(v.at(i), out) })
}

// load gives a vec in registers.
func (s *isa) load(v vec) vec {
	if operand.IsMem(v[0]) {
		return s.copies(len(v), v)
	}
	return v
}

func (s *isa) store(to operand.Mem, v vec) {
	for i, r := range v {
		asm.VMOVUPD(r, to.Offset(i*s.lanes*doubleSize))
	}
}

// spill frees a vec's registers, where they are few.
func (s *isa) spill(v vec, to operand.Mem) vec {
	if s.wide {
		return v
	}
	s.store(to, v)
	return s.stored(len(v), to)
}

type instruction func(...operand.Op)

// apply is "a op b".
func (s *isa) apply(op instruction, a, b vec) vec {
	a = s.load(a)
	return s.each(max(len(a), len(b)), func(i int, out operand.Op) { op(b.at(i), a.at(i), out) })
}

func (s *isa) add(a, b vec) vec { return s.apply(asm.VADDPD, a, b) }
func (s *isa) sub(a, b vec) vec { return s.apply(asm.VSUBPD, a, b) }
func (s *isa) mul(a, b vec) vec { return s.apply(asm.VMULPD, a, b) }
func (s *isa) div(a, b vec) vec { return s.apply(asm.VDIVPD, a, b) }
func (s *isa) and(a, b vec) vec { return s.apply(asm.VANDPD, a, b) }
func (s *isa) or(a, b vec) vec  { return s.apply(asm.VORPD, a, b) }
func (s *isa) abs(a vec) vec    { return s.and(s.bits(signBit-1), a) }

// xor is that of the integer unit, between whose operations it stands.
func (s *isa) xor(a, b vec) vec {
	if s.wide {
		return s.apply(asm.VPXORQ, a, b)
	}
	return s.apply(func(o ...operand.Op) { asm.VPXOR(o[0], o[1], o[2]) }, a, b)
}

func (s *isa) sqrt(a vec) vec {
	return s.each(len(a), func(i int, out operand.Op) { asm.VSQRTPD(a[i], out) })
}

// shift is VPSLLQ or VPSRLQ by a constant.
func (s *isa) shift(op instruction, a vec, by uint8) vec {
	return s.apply(op, a, vec{operand.U8(by)})
}

// accumulate has a fused instruction of the form 231 add ±ab to ±sum, in place.
func (s *isa) accumulate(op instruction, sum, a, b vec) vec {
	a = s.load(a)
	for i := range sum {
		op(b.at(i), a.at(i), sum[i])
	}
	return sum
}

// mulAdd is ab + c, and mulSub is c − ab, each rounded once.
func (s *isa) mulAdd(a, b, c vec) vec {
	return s.accumulate(asm.VFMADD231PD, s.copies(max(len(a), len(b), len(c)), c), a, b)
}

func (s *isa) mulSub(a, b, c vec) vec {
	return s.accumulate(asm.VFNMADD231PD, s.copies(max(len(a), len(b), len(c)), c), a, b)
}

// polynomial is the sum of coefficient(k) x^k for k below terms. Part of x may lie in memory.
func (s *isa) polynomial(x vec, terms int, coefficient func(k int) vec) vec {
	sum := s.copies(len(x), coefficient(terms-1))
	for k := terms - 2; k >= 0; k-- {
		c := coefficient(k)[0]
		for i := range sum {
			if operand.IsMem(x[i]) {
				asm.VFMADD132PD(x[i], c, sum[i])
			} else {
				asm.VFMADD213PD(c, x[i], sum[i])
			}
		}
	}
	return sum
}

// compare gives a mask: in opmask registers for AVX-512, else in vector registers.
func (s *isa) compare(a vec, predicate uint8, b vec) vec {
	a = s.load(a)
	mask := make(vec, max(len(a), len(b)))
	for i := range mask {
		mask[i] = s.register()
		if s.wide {
			mask[i] = asm.K()
		}
		asm.VCMPPD(operand.U8(predicate), b.at(i), a.at(i), mask[i])
	}
	return mask
}

func (s *isa) choose(mask, yes, no vec) vec {
	if !s.wide {
		no = s.load(no)
	}
	return s.each(len(mask), func(i int, out operand.Op) {
		if s.wide {
			asm.VMOVUPD(no.at(i), out)
			asm.VMOVUPD(yes.at(i), mask[i], out)
		} else {
			asm.VBLENDVPD(mask[i], yes.at(i), no.at(i), out)
		}
	})
}

// maskBits packs a mask into an integer, the first lane lowest.
func (s *isa) maskBits(mask vec) reg.GPVirtual {
	var all reg.GPVirtual
	for i, part := range mask {
		bits := asm.GP32()
		if s.wide {
			asm.KMOVB(part, bits)
		} else {
			asm.VMOVMSKPD(part, bits)
		}
		if i == 0 {
			all = bits
			continue
		}
		asm.SHLL(operand.U8(i*s.lanes), bits)
		asm.ORL(bits, all)
	}
	return all
}
