package analyze_test

import (
	"context"
	"fmt"
	"log"

	"trophic/presets"
	"trophic/sim/analyze"
)

// Check who survives. The stochastic logistic, with r = 1, invades at the rate r − σ²/2.
func ExampleCheck() {
	m, err := presets.Model("logistic")
	if err != nil {
		log.Fatal(err)
	}
	for _, sigma := range []float64{1, 2} {
		s, err := m.Default().With("sigma", sigma)
		if err != nil {
			log.Fatal(err)
		}
		report, err := analyze.Check(context.Background(), s, analyze.Full)
		if err != nil {
			log.Fatal(err)
		}
		x := report.Species[0]
		fmt.Printf("σ = %g: %s, invasion rate %.2f, mean %.2f\n", sigma, x.Fate, x.Rate.Value, x.Mean.Value)
	}
	// Output:
	// σ = 1: persists, invasion rate 0.50, mean 0.50
	// σ = 2: extinct, invasion rate -1.00, mean 0.00
}
