package emulator

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// vector has the bits of a register's lanes: four in a Y register, and eight in a Z.
type vector []uint64

// lanewise has the operations on one lane. Of "op b, a, out" they get a, b and what out holds.
var lanewise = map[string]func(a, b, out uint64) uint64{
	"VADDPD":       arithmetic(func(a, b, _ float64) float64 { return a + b }),
	"VSUBPD":       arithmetic(func(a, b, _ float64) float64 { return a - b }),
	"VMULPD":       arithmetic(func(a, b, _ float64) float64 { return a * b }),
	"VDIVPD":       arithmetic(func(a, b, _ float64) float64 { return a / b }),
	"VSQRTPD":      arithmetic(func(_, b, _ float64) float64 { return math.Sqrt(b) }),
	"VMINPD":       arithmetic(func(a, b, _ float64) float64 { return either(a < b, a, b) }),
	"VMAXPD":       arithmetic(func(a, b, _ float64) float64 { return either(a > b, a, b) }),
	"VSCALEFPD":    arithmetic(func(a, b, _ float64) float64 { return either(math.IsNaN(b), b, math.Ldexp(a, int(math.Floor(b)))) }),
	"VFMADD132PD":  arithmetic(func(a, b, out float64) float64 { return math.FMA(out, b, a) }),
	"VFMADD213PD":  arithmetic(func(a, b, out float64) float64 { return math.FMA(a, out, b) }),
	"VFMADD231PD":  arithmetic(math.FMA),
	"VFNMADD213PD": arithmetic(func(a, b, out float64) float64 { return math.FMA(-a, out, b) }),
	"VFNMADD231PD": arithmetic(func(a, b, out float64) float64 { return math.FMA(-a, b, out) }),
	"VFNMSUB231PD": arithmetic(func(a, b, out float64) float64 { return math.FMA(-a, b, -out) }),

	"VMOVUPD":  func(_, b, _ uint64) uint64 { return b },
	"VANDPD":   func(a, b, _ uint64) uint64 { return a & b },
	"VORPD":    func(a, b, _ uint64) uint64 { return a | b },
	"VXORPD":   func(a, b, _ uint64) uint64 { return a ^ b },
	"VPXOR":    func(a, b, _ uint64) uint64 { return a ^ b },
	"VPXORQ":   func(a, b, _ uint64) uint64 { return a ^ b },
	"VPADDQ":   func(a, b, _ uint64) uint64 { return a + b },
	"VPSLLQ":   func(a, b, _ uint64) uint64 { return a << b },
	"VPSRLQ":   func(a, b, _ uint64) uint64 { return a >> b },
	"VPMULUDQ": func(a, b, _ uint64) uint64 { return uint64(uint32(a)) * uint64(uint32(b)) },
	"VPMAXSD": func(a, b, _ uint64) uint64 {
		return uint64(max(int32(a>>32), int32(b>>32)))<<32 | uint64(uint32(max(int32(a), int32(b))))
	},
}

// predicates are those of VCMPPD.
var predicates = map[string]func(a, b float64) bool{
	"$0x00": func(a, b float64) bool { return a == b },
	"$0x03": func(a, b float64) bool { return math.IsNaN(a) || math.IsNaN(b) },
	"$0x04": func(a, b float64) bool { return a != b },
	"$0x11": func(a, b float64) bool { return a < b },
	"$0x12": func(a, b float64) bool { return a <= b },
	"$0x15": func(a, b float64) bool { return !(a < b) },
	"$0x16": func(a, b float64) bool { return !(a <= b) },
}

func arithmetic(f func(a, b, out float64) float64) func(a, b, out uint64) uint64 {
	return func(a, b, out uint64) uint64 {
		return math.Float64bits(f(math.Float64frombits(a), math.Float64frombits(b), math.Float64frombits(out)))
	}
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func (p *Processor) runVector(op string, operands []string) {
	lanes := either(slices.ContainsFunc(operands, func(o string) bool { return o[0] == 'Z' }), 8, 4)
	last := len(operands) - 1
	result := make(vector, lanes)
	for i := range result {
		result[i] = p.compute(op, operands, lanes, i)
	}
	switch out := operands[last]; {
	case isMemory(out):
		for i, bits := range result {
			binary.LittleEndian.PutUint64(p.bytes(out, 8*lanes)[8*i:], bits)
		}
	case strings.ContainsAny(out[:1], "YZ"):
		p.vectors[out] = result
	default: // a mask, which takes the lanes' signs
		p.registers[out] = 0
		for i, bits := range result {
			p.registers[out] |= bits >> 63 << i
		}
	}
}

// compute is lane i of an instruction's result.
func (p *Processor) compute(op string, operands []string, lanes, i int) uint64 {
	at := func(k int) uint64 { return p.lane(operands[k], lanes, i) }
	switch {
	case op == "VCMPPD":
		return either(lookUp(predicates, operands[0])(math.Float64frombits(at(2)), math.Float64frombits(at(1))), ^uint64(0), 0)
	case op == "VBLENDVPD":
		return either(at(0)>>63 == 1, at(1), at(2))
	case op == "VMOVUPD" && len(operands) == 3:
		return either(lookUp(p.registers, operands[1])>>i&1 == 1, at(0), at(2))
	case op == "VMOVMSKPD":
		return at(0)
	case op == "VBROADCASTSD":
		return p.read(operands[0], 8)
	case op == "VPERMI2PD":
		index := int(at(2) % uint64(2*lanes))
		return p.lane(operands[1-index/lanes], lanes, index%lanes)
	case len(operands) == 2:
		return lookUp(lanewise, op)(0, at(0), 0)
	case strings.HasPrefix(op, "VF"):
		return lookUp(lanewise, op)(at(1), at(0), at(2))
	}
	return lookUp(lanewise, op)(at(1), at(0), 0)
}

func (p *Processor) lane(operand string, lanes, i int) uint64 {
	switch {
	case operand[0] == '$':
		return number(operand[1:])
	case isMemory(operand):
		return binary.LittleEndian.Uint64(p.bytes(operand, 8*lanes)[8*i:])
	}
	return lookUp(p.vectors, operand)[i]
}
