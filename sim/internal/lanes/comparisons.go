package lanes

import "math"

// These portable kernels do not branch on a comparison of noisy data, which would often be mispredicted.

func smaller(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.at(i), b.at(i)
		*out.at(i) = quad{min(x.a, y.a), min(x.b, y.b), min(x.c, y.c), min(x.d, y.d)}
	}
}

func larger(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.at(i), b.at(i)
		*out.at(i) = quad{max(x.a, y.a), max(x.b, y.b), max(x.c, y.c), max(x.d, y.d)}
	}
}

func less(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.at(i), b.at(i)
		*out.bits(i) = quadBits{truth(x.a < y.a), truth(x.b < y.b), truth(x.c < y.c), truth(x.d < y.d)}
	}
}

func lessEq(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.at(i), b.at(i)
		*out.bits(i) = quadBits{truth(x.a <= y.a), truth(x.b <= y.b), truth(x.c <= y.c), truth(x.d <= y.d)}
	}
}

func equal(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.at(i), b.at(i)
		*out.bits(i) = quadBits{truth(x.a == y.a), truth(x.b == y.b), truth(x.c == y.c), truth(x.d == y.d)}
	}
}

// truth is the bits of 1 or of 0.
func truth(holds bool) uint64 {
	if holds {
		return oneBits
	}
	return 0
}

func choose(m *Machine, in *instruction, bytes int) {
	out, a, b, c := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1]), m.source(in.args[2])
	if a.mask == 0 { // as for every power, whose exponent may be 0
		if *a.lane(0) == 0 {
			b = c
		}
		for i := 0; i < bytes; i += quadSize {
			*out.bits(i) = *b.bits(i)
		}
		return
	}
	for i := 0; i < bytes; i += quadSize {
		x, yes, no, to := a.bits(i), b.bits(i), c.bits(i), out.bits(i)
		to.a = either(x.a, yes.a, no.a)
		to.b = either(x.b, yes.b, no.b)
		to.c = either(x.c, yes.c, no.c)
		to.d = either(x.d, yes.d, no.d)
	}
}

func either(condition, yes, no uint64) uint64 {
	if condition<<1 == 0 { // ±0
		return no
	}
	return yes
}

func check(m *Machine, in *instruction, bytes int) {
	value, bound, flags := m.source(in.args[0]), m.source(in.args[1]), &m.header().flags
	if bound.mask == 0 && allWithin(value, *bound.lane(0), bytes) {
		return
	}
	for i := 0; i < bytes; i += doubleSize {
		if !(math.Abs(*value.lane(i)) <= *bound.lane(i)) {
			flags.Set(i / doubleSize)
		}
	}
}

// allWithin is a quick test that no lane breaks a bound. Without their signs, the bits of
// numbers are in the order of their sizes, with NaN last; adding room carries a larger one into the sign.
func allWithin(value source, bound float64, bytes int) bool {
	room, carries := signBit-1-math.Float64bits(bound), uint64(0)
	for i := 0; i < bytes; i += quadSize {
		x := value.bits(i)
		carries |= (x.a&^signBit + room) | (x.b&^signBit + room) | (x.c&^signBit + room) | (x.d&^signBit + room)
	}
	return bound > 0 && carries < signBit
}
