package lanes

import (
	"unsafe"

	"trophic/sim/internal/expr"
)

const cacheLine = 64

// Row holds one value for each lane.
type Row = [Width]float64

// Machine runs a Program without allocating. It is not safe for concurrent use.
type Machine struct {
	program      *Program
	kernels      Kernels
	memory       []float64
	fixed, timed *expr.Machine
	turn         int // which copy of the carried rows is current
	cost         int
	screening    bool
}

// Cost is about the time that the runs so far have taken, in nanoseconds. It is counted and not
// timed, so that a limit on it gives the same answer on any machine.
func (m *Machine) Cost() float64 { return float64(m.cost) / 4 }

// In quarters of a nanosecond, an instruction takes about one for each lane and as long again as runLanes lanes to start.
// A call of Go's math, and the filling and reading of a row, take as long as so many instructions.
const runLanes, callWeight, rowWeight = 16, 60, 12

// Machine makes a machine that is set to the given parameters. Its rows are 0.
func (p *Program) Machine(kernels Kernels, params []float64) *Machine {
	m := &Machine{program: p, kernels: kernels, memory: Aligned(p.rowStart + p.rows*Width), fixed: p.fixed.Machine(params)}
	if p.timed.Program != nil {
		m.timed = p.timed.Machine(params)
	}
	m.spread(&m.program.fixed, m.fixed.Eval(0, nil, nil))
	return m
}

// Aligned makes n numbers that start on a cache line, so no vector straddles two.
func Aligned(n int) []float64 {
	memory := make([]float64, n+cacheLine/doubleSize)
	skip := int(-uintptr(unsafe.Pointer(&memory[0])) % cacheLine / doubleSize)
	return memory[skip : skip+n]
}

// Screen promises that no lane can break a screened limit unless one breaks a screen. The
// machine relies on that until one does, or the parameters change.
func (m *Machine) Screen() { m.screening = true }

// Screening reports whether it still does.
func (m *Machine) Screening() bool { return m.screening }

// SetParams recomputes the parts that read only parameters.
func (m *Machine) SetParams(params []float64) {
	m.screening = false
	m.fixed.SetParams(params)
	m.spread(&m.program.fixed, m.fixed.Eval(0, nil, nil))
	if m.timed != nil {
		m.timed.SetParams(params)
	}
}

func (m *Machine) spread(u *uniforms, values []float64) {
	read := group
	if m.kernels == Portable {
		read = quadLanes
	}
	for i, v := range values {
		copies := (*[group]float64)(m.memory[u.start+i*group:])
		copies[0] = v
		for j := 0; j < read && i < u.operands; j += quadLanes {
			copies[j], copies[j+1], copies[j+2], copies[j+3] = v, v, v, v
		}
	}
}

// Row is row i, for reading or writing until the next Commit.
func (m *Machine) Row(i int) *Row { return m.row(m.program.slot(i, m.turn)) }

// Next is the value that the last Run found for row i.
func (m *Machine) Next(i int) *Row { return m.row(m.program.slot(i, 1-m.turn)) }

// Commit makes the next values the current ones.
func (m *Machine) Commit() { m.turn = 1 - m.turn }

func (m *Machine) row(slot int) *Row { return (*Row)(m.memory[m.program.rowStart+slot*Width:]) }

// slot is the place of row i on the given turn.
func (p *Program) slot(i, turn int) int {
	if i < p.carried {
		return i + turn*p.inputs
	}
	return i
}

// Run finds the next values of the first n lanes at time t, and flags those that
// break a limit. It may overwrite the next values of later lanes.
func (m *Machine) Run(t float64, n int) Flags {
	if m.timed != nil {
		m.spread(&m.program.timed, m.timed.Eval(t, nil, nil))
	}
	p, found := m.program, m.header()
	found.flags, found.broken, found.far = Flags{}, Flags{}, 0
	m.cost += (p.overflows - p.always + callWeight*len(p.calls) + rowWeight*p.inputs) * (n + runLanes)
	if m.screening {
		m.runPart(0, p.screened, n)
		m.screening = found.broken.And(All(n)) == Flags{}
		if !m.screening {
			m.runPart(p.screened, p.overflows, n)
		}
	} else {
		m.runPart(p.always, p.overflows, n)
	}
	if found.far != 0 {
		m.run(p.code[m.turn][p.overflows:], n)
	}
	return found.flags.And(All(n))
}

// runPart runs the instructions from start up to end.
func (m *Machine) runPart(start, end, n int) {
	code := m.program.code[m.turn]
	for _, call := range m.program.calls {
		if start <= call && call < end {
			m.run(code[start:call], n)
			m.call(&code[call], n)
			start = call + 1
		}
	}
	m.run(code[start:end], n)
}

func (m *Machine) header() *header { return (*header)(unsafe.Pointer(&m.memory[0])) }
