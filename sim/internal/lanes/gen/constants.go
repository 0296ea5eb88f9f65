package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// copiesOfConstant fill an AVX2 register.
const copiesOfConstant = 4

var (
	constants []uint64                   // the one read-only table that kernels load from
	places    = map[uint64]operand.Mem{} // of single constants in it
)

// table lays constants side by side in memory. n is a multiple of copiesOfConstant, to keep them aligned.
func table(n int, entry func(int) uint64) operand.Mem {
	start := len(constants)
	for j := range n {
		constants = append(constants, entry(j))
	}
	return operand.NewDataAddr(operand.NewStaticSymbol("constants"), start*doubleSize)
}

// bits is a constant in every lane. AVX2, which is short of registers, reads it from memory.
func (s *isa) bits(pattern uint64) vec {
	if _, laid := places[pattern]; !laid {
		places[pattern] = table(copiesOfConstant, func(int) uint64 { return pattern })
	}
	if s.wide {
		return s.broadcast(places[pattern])
	}
	return vec{places[pattern]}
}

func (s *isa) number(v float64) vec { return s.bits(math.Float64bits(v)) }

func writeConstants() {
	asm.GLOBL("constants", attr.RODATA|attr.NOPTR)
	for i, pattern := range constants {
		asm.DATA(i*doubleSize, operand.U64(pattern))
	}
}
