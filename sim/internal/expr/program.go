package expr

import "slices"

// Program computes a list of formulas. It is immutable; each goroutine runs it
// on a Machine of its own.
type Program struct{ Code }

// Compile makes the program for the given outputs.
func Compile(outputs ...Expr) *Program { return &Program{Encode(outputs)} }

// Machine runs a Program without allocating. It is not safe for concurrent use.
type Machine struct {
	program            *Program
	registers, results []float64
}

// Machine makes a machine that is set to the given parameters.
func (p *Program) Machine(params []float64) *Machine {
	m := &Machine{p, slices.Clone(p.Constants), make([]float64, len(p.Outputs))}
	m.SetParams(params)
	return m
}

// SetParams recomputes the parts that read only parameters.
func (m *Machine) SetParams(params []float64) {
	m.load(m.program.Params, params)
	m.run(m.program.Setup)
}

// Eval returns the outputs in a slice that the next call overwrites. states
// and inputs may be nil if no output reads them.
func (m *Machine) Eval(t float64, states, inputs []float64) []float64 {
	p := m.program
	for _, leaf := range p.Time {
		m.registers[leaf.Register] = t
	}
	m.load(p.States, states)
	m.load(p.Inputs, inputs)
	m.run(p.Body)
	for i, register := range p.Outputs {
		m.results[i] = m.registers[register]
	}
	return m.results
}

// Cost is that of the program.
func (m *Machine) Cost() float64 { return m.program.cost }

// Registers are laid out by the program's Code. A caller that changes few states at a time may write them there, and Rerun.
func (m *Machine) Registers() []float64 { return m.registers }

// Rerun computes the registers again.
func (m *Machine) Rerun() { m.run(m.program.Body) }

func (m *Machine) load(leaves []Load, values []float64) {
	for _, leaf := range leaves {
		m.registers[leaf.Register] = values[leaf.Index]
	}
}

func (m *Machine) run(code []Instruction) {
	r := m.registers
	for ; len(code) > 0; code = code[1:] {
		step := &code[0]
		// Arithmetic is most of any model, and too cheap to pay for a call.
		switch a, b := r[step.A], r[step.B]; step.Op {
		case OpAdd:
			r[step.Result] = a + b
		case OpSub:
			r[step.Result] = a - b
		case OpMul:
			r[step.Result] = a * b
		case OpDiv:
			r[step.Result] = a / b
		default:
			r[step.Result] = step.Op.Eval(a, b, r[step.C])
		}
	}
}
