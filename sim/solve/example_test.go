package solve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// Run one path. Logistic growth has the solution 1/(1 + 9e⁻ᵗ).
func ExampleNewPath() {
	m, err := model.Parse("logistic.toml", []byte(`
equations = "dx/dt = x*(1 - x)"
initial = { x = 0.1 }
`))
	if err != nil {
		log.Fatal(err)
	}
	path := solve.NewPath(m.Default())
	for _, t := range []float64{1, 2, 4} {
		if err := path.Advance(context.Background(), t); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("x(%g) = %.5f, exactly %.5f\n", t, path.State()[0], 1/(1+9*math.Exp(-t)))
	}
	// Output:
	// x(1) = 0.23197, exactly 0.23197
	// x(2) = 0.45085, exactly 0.45085
	// x(4) = 0.85849, exactly 0.85849
}

// Run many paths. Here the mean is exp(rt) = 1.65, and the mean of ln x is (r − σ²/2)t = 0.42.
func ExampleEnsemble() {
	m, err := model.Parse("growth.toml", []byte(`
t_end = 1
equations = "dx = r*x dt + sigma*x dW"
initial = { x = 1 }
parameters = { r = 0.5, sigma = 0.4 }
`))
	if err != nil {
		log.Fatal(err)
	}
	summary, err := solve.Ensemble(context.Background(), m.Default(), solve.EnsembleOptions{Paths: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	x := summary.States[0]
	fmt.Printf("mean %.2f ± %.2f, mean of ln x %.2f\n", x.Mean, math.Sqrt(x.Variance/float64(summary.Paths)), x.MeanLog)
	// Output:
	// mean 1.65 ± 0.01, mean of ln x 0.42
}
