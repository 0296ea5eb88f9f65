package model_test

import (
	"fmt"
	"log"

	"trophic/sim/model"
)

// Load a model from its text, and change a parameter. The built-in models come from presets.Model.
func ExampleParse() {
	m, err := model.Parse("harvest.toml", []byte(`
equations = "dN = N*(r*(1 - N/K) - h) dt + sigma*N dW"
initial = { N = 5 }
parameters = { r = 1, K = 10, h = { value = 0.3, at_least = 0 }, sigma = 0.4 }
`))
	if err != nil {
		log.Fatal(err)
	}
	s, err := m.Default().With("h", 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Names(m.States), s.Init, "h =", s.Params[m.ParamIndex("h")], "noisy:", s.Noisy())

	_, err = s.With("h", -1)
	fmt.Println(err)
	// Output:
	// [N] [5] h = 0.5 noisy: true
	// h must be at least 0, not -1
}
