package branch_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
)

var generated = flag.Int("models", 20, "how many models to generate")

// generate builds a small community, in which p multiplies one of the numbers, and each state has a unit of its own.
func generate(random *rand.Rand) (equations, starts string) {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	response := func(x string) string {
		return strings.ReplaceAll(pick("#*X", "#*X/(# + X)", "#*X^2/(# + X^2)", "#*X/(# + X^2)", "#*(1 - exp(-#*X))", "min(#*X, #)"), "X", x)
	}
	rates := []string{
		pick("x*(1 - x/(3*#))", "x*(1 - x/3)*(x - #/4)", "# - #*x") + pick("", "", " - #*x/(#/4 + x)/4", " - #*x/20", " + #/50", " - if(x > #, x/4, 0)") + " - f*y",
		"y*(f - #/3" + pick("", " - #*y/10") + ")",
	}
	lines := []string{"f = " + response("x")}
	switch random.IntN(3) {
	case 0:
		lines, rates = append(lines, "g = "+response("y")), []string{rates[0], rates[1] + " - g*z", "z*(g - #/4)"}
	case 1:
		lines, rates = append(lines, "g = #*z"), []string{rates[0], "g - #*y/3", "f*y - g - #*z/10"}
	}
	var defined []string
	for i, rate := range rates {
		name, unit := "xyz"[i:i+1], math.Pow(1000, float64(random.IntN(5)-1))
		defined, starts = append(defined, fmt.Sprintf("%s = n%[1]s/%g", name, unit)), starts+fmt.Sprintf("n%s = %e;", name, unit)
		lines = append(lines, fmt.Sprintf("n%s' = %g*(%s)", name, unit, rate))
	}
	parts := strings.Split(strings.Join(append(defined, lines...), "; "), "#")
	varied := random.IntN(len(parts) - 1)
	for k := range parts[1:] {
		parts[k] += fmt.Sprintf("(%.3f%s)", 0.3+1.7*random.Float64(), map[bool]string{true: "*p"}[k == varied])
	}
	return strings.Join(parts, ""), starts
}

func TestGeneratedModelsAgreeWithTheSearchAndAcrossRanges(t *testing.T) {
	for seed := range *generated {
		random := rand.New(rand.NewPCG(uint64(seed), 5))
		equations, starts := generate(random)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, lo, hi := parse(t, equations, starts), 0.02+random.Float64()/2, 1+4*random.Float64()
			narrow := checkAgainstSearch(t, s, 0, lo, hi).Events
			wide, err := branch.Equilibria(t.Context(), s, 0, 0, 40)
			inside := slices.DeleteFunc(wide.Events, func(e branch.Event) bool { return e.Param < lo || e.Param > hi })
			same := func(a, b branch.Event) bool {
				return a.Kind == b.Kind && a.Criticality == b.Criticality && math.Abs(a.Param-b.Param) < 1e-8*a.Param
			}
			lacks := func(events []branch.Event) func(branch.Event) bool {
				return func(a branch.Event) bool {
					return !slices.ContainsFunc(events, func(b branch.Event) bool { return same(a, b) })
				}
			}
			if err != nil || len(narrow) != len(inside) || slices.ContainsFunc(narrow, lacks(inside)) || slices.ContainsFunc(inside, lacks(narrow)) {
				t.Errorf("from %g to %g:\n%v\nbut in a wider range:\n%v, %v", lo, hi, narrow, inside, err)
			}
			if t.Failed() {
				t.Log(equations)
			}
		})
	}
}
