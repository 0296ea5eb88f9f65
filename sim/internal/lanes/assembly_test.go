package lanes

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes/emulator"
)

// The generator hands out 32 vector registers, but those past 15 need AVX-512.
// A processor that has it runs such a kernel without complaint, so the text is checked.
func TestAVX2KernelsUseOnlyAVX2Registers(t *testing.T) {
	beyond := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, file := range []string{"kernels_amd64.s", "../random/kernels_amd64.s"} {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		_, kernel, found := strings.Cut(string(text), "AVX2(SB)")
		if !found {
			t.Fatalf("%s has no AVX2 kernel", file)
		}
		kernel, _, _ = strings.Cut(kernel, "\nTEXT")
		if registers := beyond.FindAllString(kernel, -1); registers != nil {
			t.Errorf("the AVX2 kernel of %s uses %v", file, registers)
		}
	}
}

// everyKernel has an output for each operation, with rows and with uniforms for operands.
func everyKernel() *Program {
	rows := []expr.Expr{x, y, expr.State(2), expr.State(3), expr.State(4), expr.State(5), expr.State(6)}
	z, u := rows[2], expr.Param(0)
	// Sums keep to the ordinary rows, since a fused product overflows later than another.
	next := []expr.Expr{expr.Add(expr.Mul(rows[3], rows[4]), z), expr.Sub(u, expr.Mul(rows[5], z)), expr.If(x, y, z), expr.If(u, y, u), expr.If(x, u, z)}
	for terms := range mostWeights {
		sum := expr.One
		for k, row := range rows[2 : 3+terms] {
			sum = expr.Add(sum, expr.Mul(expr.Const(float64(2+k+mostWeights*terms)), row))
		}
		next = append(next, sum)
	}
	for _, op := range []expr.Op{expr.OpExp, expr.OpLog, expr.OpSqrt, expr.OpAbs} {
		next = append(next, expr.Apply(op, x), expr.Apply(op, z))
	}
	for _, op := range []expr.Op{expr.OpMul, expr.OpDiv, expr.OpMin, expr.OpMax, expr.OpLess, expr.OpLessEq, expr.OpEqual} {
		next = append(next, expr.Apply(op, y, x), expr.Apply(op, u, y))
	}
	return Compile(Spec{Rows: len(next), Next: next, Limits: []Limit{{z, expr.Const(3)}, {expr.Mul(x, expr.Const(0x1p-1000)), expr.Abs(y)}}})
}

// The emulator must match the processor to the bit where that has the kernels, and the portable ones to rounding.
func TestEmulatedKernelsAgreeWithTheOthers(t *testing.T) {
	text, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	processor, program := emulator.Load(string(text)), everyKernel()
	code := program.code[0]
	for op := range opCall {
		if !slices.ContainsFunc(code, func(in instruction) bool { return in.op == op }) {
			t.Fatalf("operation %d is not tried", op)
		}
	}
	for kernels, function := range map[Kernels]string{AVX2: "runAVX2", AVX512: "runAVX512"} {
		for trial, n := range []int{Width, Width, Width, 97, 1} {
			emulated := filled(program, kernels, trial)
			processor.Call(function, emulator.Map(processor, code), uint64(len(code)), emulator.Map(processor, emulated.memory), uint64(n*doubleSize))
			compareRuns(t, emulated, filled(program, Portable, trial), n, 1e-13)
			if slices.Contains(Available(), kernels) {
				compareRuns(t, emulated, filled(program, kernels, trial), n, 0)
			}
		}
	}
}

// filled has ordinary numbers in its rows, and after the first trial special ones too in its first two.
func filled(p *Program, kernels Kernels, trial int) *Machine {
	m, rng := p.Machine(kernels, []float64{0.5}), rand.New(rand.NewPCG(uint64(trial), 0))
	for row := range p.inputs {
		for lane := range Width {
			m.Row(row)[lane] = 2 * rng.NormFloat64()
			if trial > 0 && row < 2 && rng.IntN(2) == 0 {
				m.Row(row)[lane] = special[rng.IntN(len(special))]
			}
		}
	}
	return m
}

func compareRuns(t *testing.T, emulated, other *Machine, n int, tolerance float64) {
	t.Helper()
	if got, want := emulated.header().flags.And(All(n)), other.Run(0, n); got != want || n == Width && emulated.header().far != other.header().far {
		t.Errorf("emulated %s has the header %x, and %s has %x", emulated.kernels, emulated.header(), other.kernels, other.header())
	}
	for row := range other.program.carried {
		for lane, want := range other.Next(row)[:n] {
			got := emulated.Next(row)[lane]
			if ulps(got, want) > 0 && !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
				t.Fatalf("row %d, lane %d: emulated %s has %v, and %s has %v", row, lane, emulated.kernels, got, other.kernels, want)
			}
		}
	}
}
