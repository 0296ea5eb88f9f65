package lanes

import (
	"math"
	"slices"
	"unsafe"

	"trophic/sim/internal/expr"
)

// Compile makes the program for a spec. It regroups sums and products, so results
// may differ from the formulas' by rounding.
func Compile(spec Spec) *Program {
	roots := slices.Clone(spec.Next)
	for _, limit := range slices.Concat(spec.Limits, spec.Screened, spec.Screens) {
		roots = append(roots, limit.Value, limit.Bound)
	}
	l := newLowering(spec.Rows, roots)
	p := &Program{inputs: spec.Rows, carried: len(spec.Next)}
	l.check(spec.Screens, unsafe.Offsetof(header{}.broken))
	p.always = len(l.steps)
	outputs := map[int]int{} // from a step's row to the row that it is the next value of
	for i, e := range spec.Next {
		v := l.value(e)
		if _, taken := outputs[v.row]; taken || v.uniform.Valid() || v.row < spec.Rows {
			v = l.emit(step{op: opMul, args: []value{v, {uniform: expr.One}}})
		}
		outputs[v.row] = i
	}
	var overflows []Limit
	for _, limit := range spec.Limits {
		if limit.isOverflow() {
			l.value(limit.Value)
			overflows = append(overflows, limit)
		} else {
			l.check([]Limit{limit}, 0)
		}
	}
	p.screened = len(l.steps)
	l.check(spec.Screened, 0)
	p.overflows = len(l.steps)
	l.check(overflows, 0)

	uniforms := p.placeUniforms(l.steps)
	for turn := range p.code {
		p.code[turn] = p.encode(l.steps, uniforms, p.placeRows(l.steps, outputs, turn))
	}
	for k, s := range l.steps {
		if s.op == opCall {
			p.calls = append(p.calls, k)
		}
	}
	return p
}

// check emits the steps that test limits, and set the flags at an offset in the header.
func (l *lowering) check(limits []Limit, flags uintptr) {
	for _, limit := range limits {
		if limit.Value != expr.Zero {
			l.emit(step{op: opCheck, args: l.all(limit.Value, limit.Bound), flags: flags})
		}
	}
}

// isOverflow reports whether only an exp that leaves its normal range can break the limit.
func (l Limit) isOverflow() bool {
	return l.Value.Op() == expr.OpExp && varies(l.Value) && l.Bound == expr.Const(math.MaxFloat64)
}

// placeUniforms compiles the uniforms, and returns the offset of each.
func (p *Program) placeUniforms(steps []step) map[expr.Expr]int32 {
	var fixed, timed []expr.Expr
	offsets := map[expr.Expr]int32{}
	note := func(e expr.Expr) {
		if _, seen := offsets[e]; seen || !e.Valid() {
			return
		}
		offsets[e] = 0
		if e.Uses(expr.OnTime) {
			timed = append(timed, e)
		} else {
			fixed = append(fixed, e)
		}
	}
	for _, s := range steps {
		for _, arg := range s.args {
			note(arg.uniform)
		}
	}
	p.fixed.operands, p.timed.operands = len(fixed), len(timed)
	for _, s := range steps {
		for _, weight := range s.weights {
			note(weight)
		}
	}
	for i, e := range slices.Concat(fixed, timed) {
		offsets[e] = int32((1 + i) * group * doubleSize)
	}
	p.fixed.Program, p.fixed.start = expr.Compile(fixed...), group
	if len(timed) > 0 {
		p.timed.Program, p.timed.start = expr.Compile(timed...), (1+len(fixed))*group
	}
	p.rowStart = (1 + len(fixed) + len(timed)) * group
	return offsets
}

// placeRows gives each input and result a slot. A slot is used again as soon as its
// last reader has run, most recent first, so that few rows compete for the cache.
func (p *Program) placeRows(steps []step, outputs map[int]int, turn int) []int {
	lastRead := make([]int, p.inputs+len(steps))
	for k, s := range steps {
		for _, arg := range s.args {
			lastRead[arg.row] = k
		}
	}
	slots := make([]int, len(lastRead))
	for i := range p.inputs {
		slots[i] = p.slot(i, turn)
	}
	scratch := p.inputs + p.carried
	p.rows = scratch
	var free []int
	for k, s := range steps {
		for _, arg := range s.args {
			if slot := slots[arg.row]; slot >= scratch && lastRead[arg.row] == k && !slices.Contains(free, slot) {
				free = append(free, slot)
			}
		}
		row := p.inputs + k
		switch i, isOutput := outputs[row]; {
		case s.op == opCheck:
		case isOutput:
			slots[row] = p.slot(i, 1-turn)
		case len(free) > 0:
			slots[row], free = free[len(free)-1], free[:len(free)-1]
		default:
			slots[row] = p.rows
			p.rows++
		}
	}
	return slots
}

func (p *Program) encode(steps []step, uniforms map[expr.Expr]int32, slots []int) []instruction {
	offset := func(row int) int32 { return int32((p.rowStart + slots[row]*Width) * doubleSize) }
	code := make([]instruction, len(steps))
	for k, s := range steps {
		in := instruction{op: s.op, function: s.function, result: int32(s.flags)}
		if s.op != opCheck {
			in.result = offset(p.inputs + k)
		}
		for i, arg := range s.args {
			in.args[i] = operand{offset(arg.row), group * doubleSize}
			if arg.uniform.Valid() {
				in.args[i] = operand{uniforms[arg.uniform], 0}
			}
		}
		for i, weight := range s.weights {
			in.weights[i] = uniforms[weight]
		}
		code[k] = in
	}
	return code
}
