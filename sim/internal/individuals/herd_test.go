package individuals_test

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/individuals"
	"trophic/sim/internal/lanes"
	"trophic/sim/model"
)

func TestAHerdTakesThePathsThatItsMembersTakeAlone(t *testing.T) {
	for name, c := range map[string][2]string{
		"losses":           {"X -> 2 X : X\nX -> : 1.1*X", "X = 30"},
		"a rate of 0/0":    {"S + I -> 2 I : 2*S*I/(S + I)\nI -> : I\nS -> : 0.3*S", "S = 40\nI = 3"},
		"growth to leaps":  {"X -> 2 X : X\n-> X : 1", "X = 20"},
		"just under leaps": {"-> X : 990\nX -> : X", "X = 900"},
	} {
		m, err := model.Parse("herd.toml", []byte("equations = '''\n"+c[0]+"\n'''\n[initial]\n"+c[1]))
		if err != nil {
			t.Fatal(err)
		}
		start := func() (paths []*individuals.Path) {
			for k := range 70 {
				paths = append(paths, individuals.NewPath(m.System(), individuals.Config{Init: m.Default().Init, Stream: draw.NewStream(1, k), LostBelow: 5}))
			}
			return paths
		}
		for _, kernels := range lanes.Available() {
			alone, together := start(), start()
			herd := individuals.NewHerd(together, kernels)
			for _, time := range []float64{0.01, 2, 2, 9} {
				if err := herd.Approach(t.Context(), time); err != nil {
					t.Fatal(err)
				}
				for k, p := range together {
					if p.Advance(t.Context(), time) != nil || alone[k].Advance(t.Context(), time) != nil || !slices.Equal(p.State(), alone[k].State()) ||
						math.Abs(p.FirstBelow()[0]-alone[k].FirstBelow()[0]) > 1e-10 {
						t.Fatalf("%s, %s: path %d is %v at t = %g, and %v alone", name, kernels, k, p.State(), time, alone[k].State())
					}
				}
			}
		}
	}
}
