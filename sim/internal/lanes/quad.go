package lanes

import (
	"math"
	"unsafe"
)

// quad is four lanes. Go neither vectorises nor unrolls loops, but it keeps a struct of up to four
// fields in registers, so the portable kernels pay for a loop's turn once in four lanes.
type quad struct{ a, b, c, d float64 }

// quadBits is a quad as it lies in memory.
type quadBits struct{ a, b, c, d uint64 }

const (
	quadSize = 4 * doubleSize
	signBit  = 1 << 63
)

func (q quad) add(r quad) quad      { return quad{q.a + r.a, q.b + r.b, q.c + r.c, q.d + r.d} }
func (q quad) sub(r quad) quad      { return quad{q.a - r.a, q.b - r.b, q.c - r.c, q.d - r.d} }
func (q quad) mul(r quad) quad      { return quad{q.a * r.a, q.b * r.b, q.c * r.c, q.d * r.d} }
func (q quad) div(r quad) quad      { return quad{q.a / r.a, q.b / r.b, q.c / r.c, q.d / r.d} }
func (q quad) times(w float64) quad { return quad{q.a * w, q.b * w, q.c * w, q.d * w} }

func (q quad) sqrt() quad {
	return quad{math.Sqrt(q.a), math.Sqrt(q.b), math.Sqrt(q.c), math.Sqrt(q.d)}
}

// source is a row or a uniform, at an offset that Compile gave, and that therefore lies in memory.
type source struct {
	start unsafe.Pointer
	mask  int // 0 for a uniform, else all ones
}

func (m *Machine) address(offset int32) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.memory)), offset)
}

func (m *Machine) source(o operand) source   { return source{m.address(o.offset), int(-o.stride >> 31)} }
func (m *Machine) rowAt(offset int32) source { return source{m.address(offset), -1} }

func (m *Machine) term(in *instruction, k int) (row source, weight float64) {
	return m.rowAt(in.args[1+k].offset), *(*float64)(m.address(in.weights[k]))
}

// These take the offset of a lane in a row, in bytes.
func (s source) at(i int) *quad       { return (*quad)(unsafe.Add(s.start, i&s.mask)) }
func (s source) bits(i int) *quadBits { return (*quadBits)(unsafe.Add(s.start, i&s.mask)) }
func (s source) lane(i int) *float64  { return (*float64)(unsafe.Add(s.start, i&s.mask)) }
