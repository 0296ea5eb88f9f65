package lanes

import "math"

// These portable kernels do not branch on a comparison of noisy data, which would often be mispredicted.

func smaller(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.quad(), b.quad()
		*out.at(i) = quad{min(x.a, y.a), min(x.b, y.b), min(x.c, y.c), min(x.d, y.d)}
		a, b = a.next(), b.next()
	}
}

func larger(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.quad(), b.quad()
		*out.at(i) = quad{max(x.a, y.a), max(x.b, y.b), max(x.c, y.c), max(x.d, y.d)}
		a, b = a.next(), b.next()
	}
}

func less(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.quad(), b.quad()
		*out.bits(i) = quadBits{truth(x.a < y.a), truth(x.b < y.b), truth(x.c < y.c), truth(x.d < y.d)}
		a, b = a.next(), b.next()
	}
}

func lessEq(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.quad(), b.quad()
		*out.bits(i) = quadBits{truth(x.a <= y.a), truth(x.b <= y.b), truth(x.c <= y.c), truth(x.d <= y.d)}
		a, b = a.next(), b.next()
	}
}

func equal(m *Machine, in *instruction, bytes int) {
	out, a, b := m.rowAt(in.result), m.source(in.args[0]), m.source(in.args[1])
	for i := 0; i < bytes; i += quadSize {
		x, y := a.quad(), b.quad()
		*out.bits(i) = quadBits{truth(x.a == y.a), truth(x.b == y.b), truth(x.c == y.c), truth(x.d == y.d)}
		a, b = a.next(), b.next()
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
	if a.isUniform() { // as for every power, whose exponent may be 0
		if a.lane(0) == 0 {
			b = c
		}
		for i := 0; i < bytes; i += quadSize {
			*out.bits(i), b = *b.bits(), b.next()
		}
		return
	}
	for i := 0; i < bytes; i += quadSize {
		x, yes, no, to := a.bits(), b.bits(), c.bits(), out.bits(i)
		to.a = either(x.a, yes.a, no.a)
		to.b = either(x.b, yes.b, no.b)
		to.c = either(x.c, yes.c, no.c)
		to.d = either(x.d, yes.d, no.d)
		a, b, c = a.next(), b.next(), c.next()
	}
}

func either(condition, yes, no uint64) uint64 {
	if condition<<1 == 0 { // ±0
		return no
	}
	return yes
}

func check(m *Machine, in *instruction, bytes int) {
	value, bound, flags := m.source(in.args[0]), m.source(in.args[1]), (*Flags)(m.address(in.result))
	if bound.isUniform() && bytes >= quadSize && allWithin(value, bound.lane(0), bytes) {
		return
	}
	for lane, n := 0, bytes/doubleSize; lane < n; lane += quadLanes {
		v, b := value.quad(), bound.quad()
		if n-lane < quadLanes || !(within(v.a, b.a) && within(v.b, b.b) && within(v.c, b.c) && within(v.d, b.d)) {
			for i := range min(quadLanes, n-lane) {
				if !within(value.lane(i), bound.lane(i)) {
					flags.Set(lane + i)
				}
			}
		}
		value, bound = value.next(), bound.next()
	}
}

func within(value, bound float64) bool { return math.Abs(value) <= bound }

// allWithin is a quick test that no lane breaks a bound. Without their signs, the bits of
// numbers are in the order of their sizes, with NaN last; adding room carries a larger one into the sign.
func allWithin(value source, bound float64, bytes int) bool {
	room, carries := signBit-1-math.Float64bits(bound), uint64(0)
	for i := 0; i < bytes; i += quadSize {
		x := value.bits()
		value = value.next()
		carries |= (x.a&^signBit + room) | (x.b&^signBit + room) | (x.c&^signBit + room) | (x.d&^signBit + room)
	}
	return bound > 0 && carries < signBit
}
