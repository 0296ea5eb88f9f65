package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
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
// register stands for the same value in all.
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

// constants are the contents of the one read-only table that kernels load from.
var constants []uint64

func constantAt(index int) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol("constants"), index*doubleSize)
}

func writeConstants() {
	asm.GLOBL("constants", attr.RODATA|attr.NOPTR)
	for i, pattern := range constants {
		asm.DATA(i*doubleSize, operand.U64(pattern))
	}
}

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

func (s *isa) bits(pattern uint64) vec {
	if !slices.Contains(constants, pattern) {
		constants = append(constants, pattern)
	}
	return s.broadcast(constantAt(slices.Index(constants, pattern)))
}

func (s *isa) number(v float64) vec { return s.bits(math.Float64bits(v)) }

func (s *isa) load(n int, from operand.Mem) vec {
	return s.each(n, func(i int, out operand.Op) { asm.VMOVUPD(from.Offset(i*s.lanes*doubleSize), out) })
}

func (s *isa) store(to operand.Mem, v vec) {
	for i, r := range v {
		asm.VMOVUPD(r, to.Offset(i*s.lanes*doubleSize))
	}
}

type instruction func(...operand.Op)

// apply is "a op b".
func (s *isa) apply(op instruction, a, b vec) vec {
	return s.each(max(len(a), len(b)), func(i int, out operand.Op) { op(b.at(i), a.at(i), out) })
}

func (s *isa) add(a, b vec) vec { return s.apply(asm.VADDPD, a, b) }
func (s *isa) sub(a, b vec) vec { return s.apply(asm.VSUBPD, a, b) }
func (s *isa) mul(a, b vec) vec { return s.apply(asm.VMULPD, a, b) }
func (s *isa) div(a, b vec) vec { return s.apply(asm.VDIVPD, a, b) }
func (s *isa) and(a, b vec) vec { return s.apply(asm.VANDPD, a, b) }
func (s *isa) or(a, b vec) vec  { return s.apply(asm.VORPD, a, b) }
func (s *isa) xor(a, b vec) vec { return s.apply(asm.VXORPD, a, b) }
func (s *isa) abs(a vec) vec    { return s.and(a, s.bits(signBit-1)) }

func (s *isa) sqrt(a vec) vec {
	return s.each(len(a), func(i int, out operand.Op) { asm.VSQRTPD(a[i], out) })
}

// shift is VPSLLQ or VPSRLQ by a constant.
func (s *isa) shift(op instruction, a vec, by uint8) vec {
	return s.apply(op, a, vec{operand.U8(by)})
}

// fused copies a, and has a three-operand instruction overwrite the copy.
func (s *isa) fused(op instruction, a, b, c vec) vec {
	return s.each(max(len(a), len(b), len(c)), func(i int, out operand.Op) {
		asm.VMOVAPD(a.at(i), out)
		op(c.at(i), b.at(i), out)
	})
}

// mulAdd is ab + c, and mulSub is c − ab, each rounded once.
func (s *isa) mulAdd(a, b, c vec) vec { return s.fused(asm.VFMADD213PD, a, b, c) }
func (s *isa) mulSub(a, b, c vec) vec { return s.fused(asm.VFNMADD213PD, a, b, c) }

// polynomial is the sum of coefficient(k) x^k for k below terms.
func (s *isa) polynomial(x vec, terms int, coefficient func(k int) float64) vec {
	sum := s.mulAdd(x, s.number(coefficient(terms-1)), s.number(coefficient(terms-2)))
	for k := terms - 3; k >= 0; k-- {
		c := s.number(coefficient(k))
		for i := range sum {
			asm.VFMADD213PD(c[0], x[i], sum[i])
		}
	}
	return sum
}

// compare gives a mask: in opmask registers for AVX-512, else in vector registers.
func (s *isa) compare(a vec, predicate uint8, b vec) vec {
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
	return s.each(len(mask), func(i int, out operand.Op) {
		if s.wide {
			asm.VMOVAPD(no.at(i), out)
			asm.VMOVAPD(yes.at(i), mask[i], out)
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
