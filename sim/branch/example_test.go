package branch_test

import (
	"context"
	"fmt"
	"log"

	"trophic/sim/branch"
	"trophic/sim/model"
)

// Follow the equilibria along a parameter. A constant harvest h is bearable up to h = 1/4, at x = 1/2.
func ExampleTrace() {
	m, err := model.Parse("harvest.toml", []byte(`
equations = "dx/dt = x*(1 - x) - h"
initial = { x = 1 }
parameters = { h = 0.1 }
`))
	if err != nil {
		log.Fatal(err)
	}
	diagram, err := branch.Trace(context.Background(), m.Default(), m.ParamIndex("h"), 0.05, 0.4, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, bifurcation := range diagram.Events {
		fmt.Printf("%s at h = %.3f, x = %.2f\n", bifurcation.Kind, bifurcation.Param, bifurcation.Point[0])
	}
	// Output:
	// fold at h = 0.250, x = 0.50
}
