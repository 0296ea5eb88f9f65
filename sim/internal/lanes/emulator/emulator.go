// Package emulator runs the text of the generated kernels, an instruction at a time. It serves only tests,
// which can so try the AVX-512 kernels on any processor. It panics on whatever it does not know.
package emulator

import (
	"encoding/binary"
	"regexp"
	"strconv"
	"strings"
	"unsafe"
)

// An address has the number of a mapped piece of memory above so many bits.
const offsetBits = 32

// Processor holds a file of assembly, and the memory that its functions may touch.
type Processor struct {
	code      []instruction
	labels    map[string]int // by function and label
	memory    [][]byte
	registers map[string]uint64 // general and mask registers; "SB" is the address of the constants
	vectors   map[string]vector
	arguments []uint64
	compared  int64 // the result that a conditional jump looks at
}

type instruction struct {
	function, op string
	operands     []string
}

// Load reads a file of Go assembly, as the generator writes it.
func Load(text string) *Processor {
	p := &Processor{labels: map[string]int{}, memory: [][]byte{nil}}
	var function string
	var constants []byte
	for line := range strings.Lines(text) {
		op, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		operands := strings.Split(strings.TrimSpace(rest), ", ")
		switch {
		case op == "TEXT":
			function = strings.Trim(strings.TrimSuffix(operands[0], "(SB)"), "·")
			p.labels[function] = len(p.code)
		case op == "DATA":
			constants = binary.LittleEndian.AppendUint64(constants, number(operands[1][1:]))
		case strings.HasSuffix(op, ":"):
			p.labels[function+strings.TrimSuffix(op, ":")] = len(p.code)
		case line[0] == '\t' && op != "//":
			p.code = append(p.code, instruction{function, op, operands})
		}
	}
	p.memory[0] = constants
	return p
}

// Map lets the kernels read and write a slice, and no further, and returns its address.
func Map[T any](p *Processor, values []T) uint64 {
	p.memory = append(p.memory, unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0]))))
	return uint64(len(p.memory)-1) << offsetBits
}

// Call runs a function whose arguments are all words. Reading a register before writing it panics.
func (p *Processor) Call(function string, arguments ...uint64) {
	p.registers, p.vectors, p.arguments = map[string]uint64{"SB": 0}, map[string]vector{}, arguments
	for next := lookUp(p.labels, function); p.code[next].op != "RET"; {
		in := p.code[next]
		next++
		switch {
		case in.op[0] == 'J' && p.jumps(in.op):
			next = lookUp(p.labels, in.function+in.operands[0])
		case in.op[0] == 'J' || in.op == "VZEROUPPER":
		case in.op[0] == 'V':
			p.runVector(in.op, in.operands)
		default:
			p.runScalar(in.op, in.operands[0], in.operands[len(in.operands)-1])
		}
	}
}

func (p *Processor) jumps(op string) bool {
	return lookUp(map[string]bool{"JMP": true, "JZ": p.compared == 0, "JNZ": p.compared != 0, "JLT": p.compared < 0, "JGE": p.compared >= 0}, op)
}

func (p *Processor) runScalar(op, a, b string) {
	op = strings.TrimSuffix(op, "QZX") // every write of a register is extended with zeros
	size := lookUp(map[byte]int{'B': 1, 'W': 2, 'L': 4, 'Q': 8}, op[len(op)-1])
	result := p.read(a, size)
	switch op {
	case "MOVQ", "MOVL", "KMOVB":
		p.write(b, size, result)
		return
	case "CMPQ", "CMPL":
		p.compared = int64(result - p.read(b, size))
		return
	case "TESTL":
		p.compared = int64(result & p.read(b, size))
		return
	case "ADDQ":
		result += p.read(b, size)
	case "DECQ":
		result--
	case "ORW", "ORL":
		result |= p.read(b, size)
	case "SHLL":
		result = p.read(b, size) << result
	default:
		panic("no instruction " + op)
	}
	p.write(b, size, result)
	p.compared = int64(result)
}

func (p *Processor) read(operand string, size int) uint64 {
	var word [8]byte
	switch {
	case operand[0] == '$':
		return number(operand[1:])
	case strings.HasSuffix(operand, "(FP)"):
		return p.arguments[number(addressing.FindStringSubmatch(operand)[1])/8]
	case isMemory(operand):
		copy(word[:], p.bytes(operand, size))
		return binary.LittleEndian.Uint64(word[:])
	}
	return lookUp(p.registers, operand) & (1<<(8*size) - 1)
}

func (p *Processor) write(operand string, size int, value uint64) {
	if isMemory(operand) {
		copy(p.bytes(operand, size), binary.LittleEndian.AppendUint64(nil, value))
	} else {
		p.registers[operand] = value & (1<<(8*size) - 1)
	}
}

// addressing matches an offset, a base and an index.
var addressing = regexp.MustCompile(`^(?:[a-z<>]+\+)?(\d*)\((\w+)\)(?:\((\w+)\*1\))?$`)

func isMemory(operand string) bool { return strings.HasSuffix(operand, ")") }

func (p *Processor) bytes(operand string, size int) []byte {
	parts := addressing.FindStringSubmatch(operand)
	address := lookUp(p.registers, parts[2])
	if parts[1] != "" {
		address += number(parts[1])
	}
	if parts[3] != "" {
		address += lookUp(p.registers, parts[3])
	}
	piece := p.memory[address>>offsetBits]
	return piece[:len(piece):len(piece)][address%(1<<offsetBits):][:size]
}

func number(text string) uint64 {
	value, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		panic(err)
	}
	return value
}

func lookUp[K comparable, V any](table map[K]V, key K) V {
	value, found := table[key]
	if !found {
		panic(key)
	}
	return value
}
