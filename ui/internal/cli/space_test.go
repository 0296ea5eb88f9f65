package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

const sirs = `equations = """
S' = R - beta*S*I/1000
I' = beta*S*I/1000 - I
R' = I - R
"""
initial = { S = 990, I = 10, R = 0 }
parameters = { beta = 2 }
theorems = [{ id = "a", when = ["r0(I) > 1"], claims = { R = "persists" } }]
`

const seir = `equations = """
S' = 1 - S - 8*S*I
E' = 8*S*I - 2*E
I' = E - 2*I
"""
initial = { S = 1, E = 0, I = 0.1 }
`

type checked struct {
	Species map[string]struct {
		Proved    bool
		Group     []string
		R0        *float64
		LastsFrom map[string]float64 `json:"lasts_from"`
		LostFrom  map[string]float64 `json:"lost_from"`
	}
	Equilibria []struct{ Stability string }
	Complete   bool `json:"equilibria_complete"`
	Omitted    int  `json:"equilibria_omitted"`
}

func checkAsJSON(t *testing.T, arguments string) (c checked) {
	t.Helper()
	if err := json.Unmarshal([]byte(expect(t, 0, "check --json "+arguments).stdout), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCheckGivesTotalsGroupsAndStarts(t *testing.T) {
	inFolder(t, map[string]string{"m.toml": sirs, "seir.toml": seir})
	contains(t, expect(t, 0, "check m.toml --expect R=persists --expect a=holds").stdout, "S + I + R stays 1000", "R₀ = 2 for I")
	species := checkAsJSON(t, "seir.toml").Species
	if i := species["I"]; !slices.Equal(i.Group, []string{"E", "I"}) || i.R0 == nil || math.Abs(*i.R0-2) > 1e-9 || species["S"].R0 != nil {
		t.Errorf("%+v", species)
	}
	if x := checkAsJSON(t, "allee").Species["x"]; !(x.LastsFrom["x"] > 0.2 && x.LostFrom["x"] > 0 && x.LostFrom["x"] < 0.2) {
		t.Errorf("the threshold is 0.2, and x is %+v", x)
	}
}

func TestASweepPutsFedStatesLast(t *testing.T) {
	inFolder(t, map[string]string{"m.toml": sirs})
	want := "beta,fate_I,holds_a,contradicted_a,fate_S,fate_R\n0.5,extinct,false,false,persists,extinct\n2,persists,true,false,persists,persists\n"
	contains(t, expect(t, 0, "sweep m.toml --x beta=0.5:2:2").stdout, want)
}

func TestALongListOfEquilibriaIsShortened(t *testing.T) {
	var equations, starts string
	for i := range 7 {
		equations, starts = equations+fmt.Sprintf("x%d' = x%[1]d*(1 - x%[1]d)\n", i), starts+fmt.Sprintf("x%d = 0.1\n", i)
	}
	inFolder(t, map[string]string{"m.toml": `equations = """` + equations + `"""` + "\n[initial]\n" + starts})
	if c := checkAsJSON(t, "m.toml"); len(c.Equilibria)+c.Omitted != 128 || c.Omitted == 0 || c.Complete || c.Equilibria[0].Stability != "stable" {
		t.Errorf("%+v", c)
	}
	if c := checkAsJSON(t, "m.toml --all-equilibria"); len(c.Equilibria) != 128 || c.Omitted != 0 || !c.Complete {
		t.Errorf("%d listed, %d omitted", len(c.Equilibria), c.Omitted)
	}
}

func TestAClaimWithoutAFateAndAnEmptyVerificationSaySo(t *testing.T) {
	const free = "equations = \"x' = -1 - x\"\ninitial = { x = 1 }\n"
	inFolder(t, map[string]string{"m.toml": free, "claim.toml": free + `theorems = [{ id = "a", claims = { x = "persists" } }]`})
	if out := expect(t, 0, "verify m.toml").stdout; !strings.Contains(out, "Nothing was tested") || strings.Contains(out, "No unexplained") {
		t.Error(out)
	}
	contains(t, expect(t, 0, "check claim.toml").stdout, "It claims a fate for a state that can be negative")
}
