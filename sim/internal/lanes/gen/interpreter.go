package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of lanes.instruction, and the lanes of one turn of a kernel's loop.
const (
	opField, resultField, argsField, weightsField = 0, 4, 8, 56
	argSize, strideField, weightSize              = 8, 4, 4
	instructionSize                               = 80
	farField, spareField                          = 16, 32 // of lanes.header
	group                                         = 16
	unroll                                        = 2
)

// kernel is one operation of the lanes machine.
type kernel struct {
	name    string
	args    int
	strided int                           // so many leading arguments may be the same in all lanes
	weights int                           // numbers that are the same in all lanes, held in registers
	compute func(args, weights []vec) vec // nil for exp, which stores its own results
}

// kernels are in the order of the lanes package's opcodes.
func (s *isa) kernels() []kernel {
	unary := func(name string, f func(vec) vec) kernel {
		return kernel{name, 1, 0, 0, func(a, _ []vec) vec { return f(a[0]) }}
	}
	binary := func(name string, f func(a, b vec) vec) kernel {
		return kernel{name, 2, 2, 0, func(a, _ []vec) vec { return f(a[0], a[1]) }}
	}
	ternary := func(name string, f func(a, b, c vec) vec) kernel {
		return kernel{name, 3, 3, 0, func(a, _ []vec) vec { return f(a[0], a[1], a[2]) }}
	}
	return []kernel{
		{"combine1", 2, 1, 1, s.combine}, {"combine2", 3, 1, 2, s.combine}, {"combine3", 4, 1, 3, s.combine},
		{"combine4", 5, 1, 4, s.combine}, {"combine5", 6, 1, 5, s.combine},
		binary("mul", s.mul), binary("div", s.div), ternary("mulAdd", s.mulAdd), ternary("mulSub", s.mulSub),
		{name: "exp", args: 1}, unary("log", s.log), unary("sqrt", s.sqrt), unary("abs", s.abs),
		binary("min", s.extreme(asm.VMINPD)), binary("max", s.extreme(asm.VMAXPD)),
		binary("less", s.truth(less)), binary("lessEq", s.truth(lessEq)), binary("equal", s.truth(equal)),
		ternary("choose", func(c, a, b vec) vec { return s.choose(s.compare(c, notEqual, s.number(0)), a, b) }),
		binary("check", func(a, bound vec) vec { return s.compare(s.abs(a), notLessEq, bound) }),
	}
}

func (s *isa) combine(args, weights []vec) vec {
	sum := s.load(args[0])
	for k, weight := range weights {
		s.accumulate(asm.VFMADD231PD, sum, weight, args[k+1])
	}
	return sum
}

// extreme passes on a NaN in either operand, as Go's min and max do.
func (s *isa) extreme(op instruction) func(a, b vec) vec {
	return func(a, b vec) vec {
		a = s.load(a)
		return s.choose(s.compare(a, unordered, a), a, s.apply(op, a, b))
	}
}

func (s *isa) truth(predicate uint8) func(a, b vec) vec {
	return func(a, b vec) vec { return s.choose(s.compare(a, predicate, b), s.number(1), s.number(0)) }
}

// frame is what the interpreter keeps in registers.
type frame struct{ code, memory, bytes reg.Register }

// interpreter writes a loop that runs each instruction over all lanes in turn.
func (s *isa) interpreter() {
	asm.TEXT("run"+s.name, attr.NOSPLIT, "func(code *byte, count int, memory *float64, bytes int)")
	f := frame{asm.Load(asm.Param("code"), asm.GP64()), asm.Load(asm.Param("memory"), asm.GP64()), asm.Load(asm.Param("bytes"), asm.GP64())}
	count := asm.Load(asm.Param("count"), asm.GP64())
	asm.Label("fetch")
	op := asm.GP32()
	asm.MOVL(operand.Mem{Base: f.code, Disp: opField}, op)
	s.dispatch(f, op, s.kernels(), 0)
	asm.Label("next")
	asm.ADDQ(operand.U8(instructionSize), f.code)
	asm.DECQ(count)
	asm.JNZ(operand.LabelRef("fetch"))
	asm.VZEROUPPER()
	asm.RET()
}

// dispatch finds the opcode's kernel by bisection: Go's assembler has no jump tables.
func (s *isa) dispatch(f frame, op reg.Register, kernels []kernel, first int) {
	if len(kernels) == 1 {
		s.loop(f, kernels[0])
		asm.JMP(operand.LabelRef("next"))
		return
	}
	half := len(kernels) / 2
	upper := fmt.Sprintf("from_%s", kernels[half].name)
	asm.CMPL(op, operand.U8(first+half))
	asm.JGE(operand.LabelRef(upper))
	s.dispatch(f, op, kernels[:half], first)
	asm.Label(upper)
	s.dispatch(f, op, kernels[half:], first+half)
}

func (f frame) field(offset int) reg.GPVirtual {
	value := asm.GP64()
	asm.MOVLQZX(operand.Mem{Base: f.code, Disp: offset}, value)
	return value
}

func (f frame) address(offset int) operand.Mem {
	pointer := f.field(offset)
	asm.ADDQ(f.memory, pointer)
	return operand.Mem{Base: pointer}
}

func (s *isa) loop(f frame, k kernel) {
	var weights []vec
	for i := range k.weights {
		weights = append(weights, s.broadcast(f.address(weightsField+i*weightSize)))
	}
	done := asm.GP64()
	asm.MOVQ(operand.U32(0), done)
	result := f.address(resultField)
	var sources []operand.Mem
	var strides []reg.Register
	for i := range k.args {
		sources = append(sources, f.address(argsField+i*argSize))
		if i < k.strided {
			strides = append(strides, f.field(argsField+i*argSize+strideField))
		} else {
			sources[i] = sources[i].Idx(done, 1)
		}
	}
	asm.Label(k.name)
	turn := s.turn(f, k, sources, weights, result, done)
	for i, stride := range strides {
		asm.ADDQ(stride, sources[i].Base)
	}
	asm.ADDQ(operand.U32(turn*doubleSize), done)
	asm.CMPQ(done, f.bytes)
	asm.JLT(operand.LabelRef(k.name))
}

// turn writes the body of a kernel's loop, and returns the number of lanes that it covers.
func (s *isa) turn(f frame, k kernel, sources []operand.Mem, weights []vec, result operand.Mem, done reg.Register) int {
	args := func(registers, lane int) (args []vec) {
		for _, source := range sources {
			args = append(args, s.stored(registers, source.Offset(lane*doubleSize)))
		}
		return args
	}
	switch k.name {
	case "exp":
		s.exp(result.Idx(done, 1), sources[0], operand.Mem{Base: f.memory})
		return expLanes
	case "check":
		s.flag(result, k.compute(args(group/s.lanes, 0), nil))
		asm.ADDQ(operand.U8(group/8), result.Base)
	default:
		for lane := 0; lane < group; lane += unroll * s.lanes {
			s.store(result.Idx(done, 1).Offset(lane*doubleSize), k.compute(args(unroll, lane), weights))
		}
	}
	return group
}

// flag sets a bit for each lane of a group's mask. AVX2 takes longer to gather them than to see that there are none.
func (s *isa) flag(flags operand.Mem, mask vec) {
	if !s.wide {
		some := s.maskBits(s.or(s.or(mask[:1], mask[1:2]), s.or(mask[2:3], mask[3:])))
		asm.TESTL(some, some)
		asm.JZ(operand.LabelRef("flagged"))
	}
	asm.ORW(s.maskBits(mask).As16(), flags)
	asm.Label("flagged")
}
