package interval

import (
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
)

// Program computes the ranges of formulas of states and parameters. It is
// immutable; each goroutine runs it on a Machine of its own.
type Program struct {
	expr.Code
	varies []bool // by register: it reads a state
}

// Compile makes the program for the given outputs, which read neither time nor inputs.
func Compile(outputs ...expr.Expr) *Program {
	p := &Program{Code: expr.Encode(outputs)}
	for _, e := range p.Nodes {
		p.varies = append(p.varies, e.Uses(expr.OnState))
	}
	return p
}

// Machine runs a Program without allocating. It is not safe for concurrent use.
type Machine struct {
	program            *Program
	registers, results []Interval
	narrowed           []bool
	discontinuous      bool
}

// Machine makes a machine whose parameters have the given ranges.
func (p *Program) Machine(params []Interval) *Machine {
	m := &Machine{
		program: p, registers: Points(p.Constants),
		results: make([]Interval, len(p.Outputs)), narrowed: make([]bool, len(p.Nodes)),
	}
	for _, leaf := range p.Params {
		m.registers[leaf.Register] = params[leaf.Index]
	}
	for register, e := range p.Nodes {
		if p.varies[register] && e.Op() == expr.OpPast {
			m.registers[register] = Interval{math.Inf(-1), math.Inf(1)}
		}
	}
	m.run(p.Setup)
	return m
}

// Points makes an interval of each number.
func Points(values []float64) []Interval {
	return lists.Convert(values, Point)
}

// Eval returns ranges that hold every value that the outputs take in the box,
// in a slice that the next call overwrites.
func (m *Machine) Eval(box []Interval) []Interval {
	m.forward(box)
	for i, register := range m.program.Outputs {
		m.results[i] = m.registers[register]
	}
	return m.results
}

// Discontinuous reports whether a floor or an angle may be discontinuous in the box last evaluated.
func (m *Machine) Discontinuous() bool { return m.discontinuous }

func (m *Machine) forward(box []Interval) {
	for _, leaf := range m.program.States {
		m.registers[leaf.Register] = box[leaf.Index]
	}
	m.discontinuous = false
	m.run(m.program.Body)
}

func (m *Machine) run(code []expr.Instruction) {
	r := m.registers
	for i := range code {
		step := &code[i]
		switch a, b := r[step.A], r[step.B]; step.Op {
		case expr.OpAdd:
			r[step.Result] = a.Add(b)
		case expr.OpSub:
			r[step.Result] = a.Sub(b)
		case expr.OpMul:
			if step.A == step.B {
				r[step.Result] = a.square()
			} else {
				r[step.Result] = a.Mul(b)
			}
		case expr.OpDiv:
			r[step.Result] = a.Div(b)
		default:
			r[step.Result] = apply(step.Op, a, b, r[step.C])
			if step.Op == expr.OpFloor && r[step.Result].Width() > 0 || step.Op == expr.OpAtan2 && crossesCut(a, b) ||
				step.Op == expr.OpSeries && crossesCorner(a, b) {
				m.discontinuous = true
			}
		}
	}
}
