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
	quadLanes = 4
	quadSize  = quadLanes * doubleSize
	signBit   = 1 << 63
)

func (q quad) add(r quad) quad      { return quad{q.a + r.a, q.b + r.b, q.c + r.c, q.d + r.d} }
func (q quad) sub(r quad) quad      { return quad{q.a - r.a, q.b - r.b, q.c - r.c, q.d - r.d} }
func (q quad) mul(r quad) quad      { return quad{q.a * r.a, q.b * r.b, q.c * r.c, q.d * r.d} }
func (q quad) div(r quad) quad      { return quad{q.a / r.a, q.b / r.b, q.c / r.c, q.d / r.d} }
func (q quad) times(w float64) quad { return quad{q.a * w, q.b * w, q.c * w, q.d * w} }

func (q quad) sqrt() quad {
	return quad{math.Sqrt(q.a), math.Sqrt(q.b), math.Sqrt(q.c), math.Sqrt(q.d)}
}

// address is that of an offset that Compile gave, and that therefore lies in memory.
func (m *Machine) address(offset int32) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.memory)), offset)
}

// rowStart is a row whose lanes need no bounds check. Its methods take a lane's offset, in bytes.
type rowStart struct{ address unsafe.Pointer }

func (m *Machine) rowAt(offset int32) rowStart { return rowStart{m.address(offset)} }

func (r rowStart) at(i int) *quad       { return (*quad)(unsafe.Add(r.address, i)) }
func (r rowStart) bits(i int) *quadBits { return (*quadBits)(unsafe.Add(r.address, i)) }
func (r rowStart) lane(i int) *float64  { return (*float64)(unsafe.Add(r.address, i)) }

func (m *Machine) term(in *instruction, k int) (row rowStart, weight float64) {
	return m.rowAt(in.args[1+k].offset), *(*float64)(m.address(in.weights[k]))
}

// source moves along a row a quad at a time, or stays on a uniform.
type source struct {
	address unsafe.Pointer
	stride  uintptr
}

func (m *Machine) source(o operand) source {
	return source{m.address(o.offset), uintptr(o.stride) / (group / quadLanes)}
}

func (s source) isUniform() bool { return s.stride == 0 }
func (s source) next() source    { return source{unsafe.Add(s.address, s.stride), s.stride} }
func (s source) quad() quad      { return *(*quad)(s.address) }
func (s source) bits() *quadBits { return (*quadBits)(s.address) }

// lane is the value so many lanes further on.
func (s source) lane(i int) float64 {
	return *(*float64)(unsafe.Add(s.address, uintptr(i)*s.stride/quadLanes))
}
