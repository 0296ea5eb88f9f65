package expr

import "math"

// Code lays formulas out in registers, each distinct node once, for a machine
// that computes with numbers or with intervals. It is immutable.
type Code struct {
	Nodes                        []Expr    // by register
	Constants                    []float64 // by register: its first contents
	Time, States, Params, Inputs []Load
	Setup                        []Instruction // reads only parameters
	Body                         []Instruction
	Outputs                      []int32 // registers
	cost                         float64
}

// Load puts the leaf with an index into a register.
type Load struct{ Register, Index int32 }

// Instruction applies an operation to registers, ignoring those beyond its arity.
type Instruction struct {
	Op              Op
	Result, A, B, C int32
}

// Encode makes the code for the given outputs.
func Encode(outputs []Expr) Code {
	var c Code
	registers := map[Expr]int32{}
	Walk(outputs, func(e Expr) {
		register := int32(len(c.Nodes))
		registers[e], c.Nodes, c.Constants = register, append(c.Nodes, e), append(c.Constants, 0)
		leaf := Load{register, int32(e.Index())}
		switch e.Op() {
		case OpConst:
			c.Constants[register] = e.Value()
		case OpPast:
			c.Constants[register] = math.NaN()
		case OpTime:
			c.Time = append(c.Time, leaf)
		case OpState:
			c.States = append(c.States, leaf)
		case OpParam:
			c.Params = append(c.Params, leaf)
		case OpInput:
			c.Inputs = append(c.Inputs, leaf)
		default:
			step := Instruction{e.Op(), register, registers[e.Arg(0)], registers[e.Arg(1)], registers[e.Arg(2)]}
			if e.Uses(OnTime | OnState | OnInput) {
				c.Body, c.cost = append(c.Body, step), c.cost+e.Op().cost()
			} else {
				c.Setup = append(c.Setup, step)
			}
		}
	})
	for _, e := range outputs {
		c.Outputs = append(c.Outputs, registers[e])
	}
	return c
}

// Size is the number of operations in one evaluation.
func (c *Code) Size() int { return len(c.Body) }

// Cost is about the nanoseconds of one evaluation.
func (c *Code) Cost() float64 { return c.cost }

func (op Op) cost() float64 {
	const arithmetic, function = 3, 20
	if OpAdd <= op && op <= OpDiv {
		return arithmetic
	}
	return function
}
