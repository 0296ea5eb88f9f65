package lanes

// portableKernels each run an instruction on the first bytes of its rows. A function
// for each operation lets the compiler keep all that its loop needs in registers.
var portableKernels = [...]func(m *Machine, in *instruction, bytes int){
	opCombine1: combine1, opCombine2: combine2, opCombine3: combine3, opCombine4: combine4, opCombine5: combine5,
	opMul: multiply, opDiv: divide, opMulAdd: mulAdd, opMulSub: mulSub,
	opExp: exp, opLog: log, opSqrt: sqrt, opAbs: abs, opMin: smaller, opMax: larger,
	opLess: less, opLessEq: lessEq, opEqual: equal, opChoose: choose, opCheck: check,
}

func (m *Machine) runPortable(code []instruction, n int) {
	for k := range code {
		portableKernels[code[k].op](m, &code[k], n*doubleSize)
	}
}

func (m *Machine) unary(in *instruction) (out, a rowStart) {
	return m.rowAt(in.result), m.rowAt(in.args[0].offset)
}

func combine1(m *Machine, in *instruction, bytes int) {
	out, a := m.rowAt(in.result), m.source(in.args[0])
	b, wb := m.term(in, 0)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = b.at(i).times(wb).add(a.quad())
		a = a.next()
	}
}

func combine2(m *Machine, in *instruction, bytes int) {
	out, a := m.rowAt(in.result), m.source(in.args[0])
	b, wb := m.term(in, 0)
	c, wc := m.term(in, 1)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = b.at(i).times(wb).add(a.quad()).add(c.at(i).times(wc))
		a = a.next()
	}
}

func combine3(m *Machine, in *instruction, bytes int) {
	out, a := m.rowAt(in.result), m.source(in.args[0])
	b, wb := m.term(in, 0)
	c, wc := m.term(in, 1)
	d, wd := m.term(in, 2)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = b.at(i).times(wb).add(a.quad()).add(c.at(i).times(wc)).add(d.at(i).times(wd))
		a = a.next()
	}
}

func combine4(m *Machine, in *instruction, bytes int) {
	out, a := m.rowAt(in.result), m.source(in.args[0])
	b, wb := m.term(in, 0)
	c, wc := m.term(in, 1)
	d, wd := m.term(in, 2)
	e, we := m.term(in, 3)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = b.at(i).times(wb).add(a.quad()).add(c.at(i).times(wc)).
			add(d.at(i).times(wd)).add(e.at(i).times(we))
		a = a.next()
	}
}

func combine5(m *Machine, in *instruction, bytes int) {
	out, a := m.rowAt(in.result), m.source(in.args[0])
	b, wb := m.term(in, 0)
	c, wc := m.term(in, 1)
	d, wd := m.term(in, 2)
	e, we := m.term(in, 3)
	f, wf := m.term(in, 4)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = b.at(i).times(wb).add(a.quad()).add(c.at(i).times(wc)).
			add(d.at(i).times(wd)).add(e.at(i).times(we)).add(f.at(i).times(wf))
		a = a.next()
	}
}

func multiply(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = a.quad().mul(b.quad())
		a, b = a.next(), b.next()
	}
}

func divide(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = a.quad().div(b.quad())
		a, b = a.next(), b.next()
	}
}

func mulAdd(m *Machine, in *instruction, bytes int) {
	out, a, b, c := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1]), m.source(in.args[2])
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = a.quad().mul(b.quad()).add(c.quad())
		a, b, c = a.next(), b.next(), c.next()
	}
}

func mulSub(m *Machine, in *instruction, bytes int) {
	out, a, b, c := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1]), m.source(in.args[2])
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = c.quad().sub(a.quad().mul(b.quad()))
		a, b, c = a.next(), b.next(), c.next()
	}
}

func sqrt(m *Machine, in *instruction, bytes int) {
	out, a := m.unary(in)
	for i := 0; i < bytes; i += quadSize {
		*out.at(i) = a.at(i).sqrt()
	}
}

func abs(m *Machine, in *instruction, bytes int) {
	out, a := m.unary(in)
	for i := 0; i < bytes; i += quadSize {
		x := a.bits(i)
		*out.bits(i) = quadBits{x.a &^ signBit, x.b &^ signBit, x.c &^ signBit, x.d &^ signBit}
	}
}

// call applies an instruction's function to one lane at a time.
func (m *Machine) call(in *instruction, n int) {
	out, a, b, c := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1]), m.source(in.args[2])
	for i := range n {
		*out.lane(i * doubleSize) = in.function.Eval(a.lane(i), b.lane(i), c.lane(i))
	}
}
