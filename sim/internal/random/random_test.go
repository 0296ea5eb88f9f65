package random

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/lanes/emulator"
)

func consecutive(first int) []int {
	paths := make([]int, lanes.Width)
	for i := range paths {
		paths[i] = first + i
	}
	return paths
}

func normals(s *Source, first, n int, node Node) []float64 {
	z := make([]float64, n)
	for start := 0; start < n; start += lanes.Width {
		row := (*lanes.Row)(z[start:])
		s.Split(row, new(lanes.Row), row, consecutive(first+start), node, Cut{Spread: 1})
	}
	return z
}

func TestPhiloxMatchesPublishedAnswers(t *testing.T) {
	const ones = math.MaxUint32
	var words [block / 2]uint64
	NewSource(lanes.Portable, 0).philox(&words, 1, &[4]uint64{})
	if a, b := words[0], words[counters]; a != 0x6627e8d5e169c58d || b != 0xbc57ac4c9b00dbd8 {
		t.Errorf("zeros give %x %x", a, b)
	}
	NewSource(lanes.Portable, math.MaxUint64).philox(&words, 1, &[4]uint64{ones, ones, ones, ones})
	if a, b := words[0], words[counters]; a != 0x408f276d41c83b0e || b != 0xa20bc7c66d5451fd {
		t.Errorf("ones give %x %x", a, b)
	}
}

func TestKernelSetsDrawTheSameNormals(t *testing.T) {
	const seed, n = 0xfeedfacecafef00d, 1 << 14
	node := Node{Motion: 3, Depth: -1, Index: 1<<40 + 5}
	want := normals(NewSource(lanes.Portable, seed), 64, n, node)
	for _, kernels := range lanes.Available() {
		for i, z := range normals(NewSource(kernels, seed), 64, n, node) {
			if !(math.Abs(z-want[i]) < 2e-9) {
				t.Fatalf("%s: path %d has %v, not %v", kernels, i, z, want[i])
			}
		}
	}
}

// The emulator must match the processor to the bit where that has the kernels.
func TestEmulatedKernelsDrawTheSameNormals(t *testing.T) {
	text, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	const seed, first = 0xfeedfacecafef00d, 5 * block
	p, cut := emulator.Load(string(text)), Bridge(2, 0.3)
	for index := range uint64(8) {
		node := Node{Motion: 3, Depth: -1, Index: index << 30}
		whole := (*lanes.Row)(normals(NewSource(lanes.Portable, 1), 0, lanes.Width, node))
		for kernels, function := range map[lanes.Kernels]string{lanes.AVX2: "splitAVX2", lanes.AVX512: "splitAVX512"} {
			part, rest, counter := *whole, lanes.Row{}, node.counter()
			counter[0] = first / block * counters
			p.Call(function, emulator.Map(p, part[:]), emulator.Map(p, rest[:]), emulator.Map(p, part[:]), lanes.Width/block,
				emulator.Map(p, counter[:]), emulator.Map(p, NewSource(kernels, seed).keys[:]), emulator.Map(p, []float64{cut.Share, cut.Spread}))
			for _, other := range lanes.Available() {
				var wantPart, wantRest lanes.Row
				NewSource(other, seed).Split(&wantPart, &wantRest, whole, consecutive(first), node, cut)
				miss := floats.Distance(slices.Concat(part[:], rest[:]), slices.Concat(wantPart[:], wantRest[:]), 2)
				if miss != 0 && (other != lanes.Portable || !(miss < 1e-8)) {
					t.Errorf("emulated %s is %g from %s", kernels, miss, other)
				}
			}
		}
	}
}

func TestMomentsAndTails(t *testing.T) {
	const n = 1 << 22
	for _, kernels := range lanes.Available() {
		z := normals(NewSource(kernels, 1), 0, n, Node{})
		check := func(name string, f func(float64) float64, mean, variance float64) {
			sum := 0.0
			for _, v := range z {
				sum += f(v)
			}
			if got := sum / n; !(math.Abs(got-mean) < 4*math.Sqrt(variance/n)) {
				t.Errorf("%s: %s is %v, not %v", kernels, name, got, mean)
			}
		}
		check("mean", func(v float64) float64 { return v }, 0, 1)
		check("variance", func(v float64) float64 { return v * v }, 1, 2)
		check("third moment", func(v float64) float64 { return v * v * v }, 0, 15)
		check("fourth moment", func(v float64) float64 { return v * v * v * v }, 3, 96)
		for _, edge := range []float64{-4.5, -4, -3, -1, 0.5, 2, 3, 4, 4.5} {
			p := distuv.UnitNormal.CDF(edge)
			check("a tail", func(v float64) float64 { return 0.5 + math.Copysign(0.5, edge-v) }, p, p*(1-p))
		}
	}
}

func TestDrawsAreIndependent(t *testing.T) {
	const n = 1 << 13
	source := NewSource(lanes.Default(), 7)
	independent := func(name string, a, b []float64) {
		for _, power := range []float64{1, 2} {
			x, y := slices.Clone(a), slices.Clone(b)
			for i := range x {
				x[i], y[i] = math.Pow(x[i], power), math.Pow(y[i], power)
			}
			if r := stat.Correlation(x, y, nil); !(math.Abs(r) < 4/math.Sqrt(n)) {
				t.Errorf("%s: correlation %v of powers %v", name, r, power)
			}
		}
	}
	// Paths of one block share counters and words, so try every distance.
	series := make([][]float64, block+1)
	for index := range uint64(n) {
		for path, z := range normals(source, 0, lanes.Width, Node{Index: index})[:len(series)] {
			series[path] = append(series[path], z)
		}
	}
	for _, other := range series[1:] {
		independent("paths", series[0], other)
	}
	base := normals(source, 0, n, Node{})
	for _, node := range []Node{{Motion: 1}, {Depth: 1}, {Index: 1}, {Index: 1 << 32}} {
		independent("nodes", base, normals(source, 0, n, node))
	}
	for _, seed := range []uint64{8, 7 + 1<<32} {
		independent("seeds", base, normals(NewSource(lanes.Default(), seed), 0, n, Node{}))
	}
}

func TestBridgeGivesIndependentIncrements(t *testing.T) {
	const n, share = 1 << 16, 0.3
	source := NewSource(lanes.Default(), 2)
	part, rest := normals(source, 0, n, Node{}), make([]float64, n)
	for start := 0; start < n; start += lanes.Width {
		row := (*lanes.Row)(part[start:])
		source.Split(row, (*lanes.Row)(rest[start:]), row, consecutive(start), Node{Depth: 1}, Bridge(1, share))
	}
	v, w, r := stat.Variance(part, nil), stat.Variance(rest, nil), stat.Correlation(part, rest, nil)
	if !(math.Abs(v-share) < 0.01 && math.Abs(w-(1-share)) < 0.015 && math.Abs(r) < 0.015) {
		t.Errorf("variances %v and %v, correlation %v", v, w, r)
	}
}

func TestAPathIsTheSameInAnyCompany(t *testing.T) {
	for _, kernels := range lanes.Available() {
		source, node, cut := NewSource(kernels, 3), Node{Depth: 9, Index: 4}, Bridge(2, 0.5)
		whole := (*lanes.Row)(normals(source, 0, lanes.Width, Node{}))
		var part, rest, some, others lanes.Row
		paths := []int{0, 17, 31, 32, 63, 64, 100, 127}
		for i, path := range paths {
			some[i] = whole[path]
		}
		source.Split(&part, &rest, whole, consecutive(0), node, cut)
		source.Split(&some, &others, &some, paths, node, cut)
		for i, path := range paths {
			if some[i] != part[path] || others[i] != rest[path] {
				t.Errorf("%s: path %d differs", kernels, path)
			}
		}
	}
}

func BenchmarkSplit(b *testing.B) {
	for _, kernels := range lanes.Available() {
		b.Run(string(kernels), func(b *testing.B) {
			source, paths := NewSource(kernels, 1), consecutive(0)
			part, rest := (*lanes.Row)(lanes.Aligned(lanes.Width)), (*lanes.Row)(lanes.Aligned(lanes.Width))
			for b.Loop() {
				source.Split(part, rest, part, paths, Node{}, Cut{0.5, 1})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes.Width), "ns/normal")
		})
	}
}
