// Package lanes evaluates formulas for a batch of paths at once. Each instruction
// works on a row of values, one a path, so interpreting costs little and the
// processor's vector units do the arithmetic. No lane's result depends on another's.
package lanes

import "trophic/sim/internal/expr"

const (
	// Width is the number of lanes in a row. A step's rows should fit the L1 cache.
	Width = 128
	// group is the number of lanes that a vector kernel reads from a uniform at once.
	group      = 16
	doubleSize = 8
	// mostWeights is the number of terms that one instruction can add to a sum. More would not fit amd64's registers.
	mostWeights = 5
)

// Spec says what a Program computes. In its formulas, State(i) is row i, which
// differs between lanes; time and the parameters are the same in all.
type Spec struct {
	Rows   int         // the number of rows that formulas may read
	Next   []expr.Expr // the next values of the first len(Next) rows
	Limits []Limit
	// Screened are limits too, but cost more than Screens, which flag no lane and must compare rows with uniforms. After Machine.Screen
	// they are tested only if a screen is broken.
	Screened, Screens []Limit
}

// Limit flags the lanes in which |Value| is above Bound, or either is NaN.
// It is ignored if Value is expr.Zero.
type Limit struct{ Value, Bound expr.Expr }

// Program is a compiled Spec. It is immutable; each goroutine runs it on a Machine.
//
// A machine's memory holds a header, then the uniforms (numbers that are the
// same in all lanes, a group of copies each), then the rows. The rows of Spec.Next
// are there twice: the two versions of the code take turns to read one copy and
// write the other.
type Program struct {
	code [2][]instruction
	// The code has the screens, then what always runs, the screened limits, and the checks for exp's overflow. These are its last three parts' places.
	always, screened, overflows int
	calls                       []int    // the places of opCall in the code
	fixed                       uniforms // those that read only parameters
	timed                       uniforms // those that read time; its Program is nil if there are none
	rowStart                    int      // the first row, in doubles
	inputs                      int      // Spec.Rows
	carried                     int      // len(Spec.Next)
	rows                        int
}

// uniforms are computed together, and lie side by side.
type uniforms struct {
	*expr.Program
	start    int // in doubles
	operands int // so many come first, and need their copies; the others are only weights
}

// header is the start of a machine's memory. The assembly kernels know its layout.
type header struct {
	flags  Flags
	far    uint64 // not 0 if exp has met NaN, or a number of a size above about 700
	_      uint64
	_      [4]float64 // for a register that AVX2's exp has no room for
	broken Flags      // the lanes that break a screen
}

type opcode int32

// The generator's table of kernels has the same order.
const (
	opCombine1 opcode = iota // a + w₀b
	opCombine2               // a + w₀b + w₁c
	opCombine3               // and so on
	opCombine4
	opCombine5
	opMul
	opDiv
	opMulAdd // ab + c
	opMulSub // c − ab
	opExp
	opLog
	opSqrt
	opAbs
	opMin
	opMax
	opLess
	opLessEq
	opEqual
	opChoose
	opCheck // sets a lane's flag unless |a| ≤ b
	opCall  // has no kernel: the function is called for each lane
)

// instruction is read by the assembly kernels, which know its layout.
// Offsets are in bytes from the start of a machine's memory.
type instruction struct {
	op       opcode
	result   int32
	args     [1 + mostWeights]operand
	weights  [mostWeights]int32
	function expr.Op // for opCall
}

type operand struct {
	offset int32
	stride int32 // bytes from one group of lanes to the next: 0 for a uniform
}
