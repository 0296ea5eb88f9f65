package lanes

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

//go:generate go run -C gen . -kernels lanes -out ../kernels_amd64.s

func vectorKernels() []Kernels {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ:
		return []Kernels{AVX2}
	}
	return []Kernels{AVX2, AVX512}
}

// run runs instructions that all have kernels.
func (m *Machine) run(code []instruction, n int) {
	switch {
	case len(code) == 0:
	case m.kernels == AVX512:
		runAVX512((*byte)(unsafe.Pointer(&code[0])), len(code), &m.memory[0], n*doubleSize)
	case m.kernels == AVX2:
		runAVX2((*byte)(unsafe.Pointer(&code[0])), len(code), &m.memory[0], n*doubleSize)
	default:
		m.runPortable(code, n)
	}
}

//go:noescape
func runAVX2(code *byte, count int, memory *float64, bytes int)

//go:noescape
func runAVX512(code *byte, count int, memory *float64, bytes int)
