package cli

import (
	"encoding/json"
	"math"
	"testing"
)

func TestBifurcationsAsTextAndJSON(t *testing.T) {
	const line = "bifurcations rosenzweig-macarthur --x K=0.2:2"
	contains(t, expect(t, exitDone, line).stdout, "K = 0.5  transcritical", "K = 1.5  supercritical Hopf")
	var got struct {
		Complete bool
		Points   []struct {
			Kind, Criticality string
			At, State         map[string]float64
		}
	}
	if err := json.Unmarshal([]byte(expect(t, exitDone, line+" --json").stdout), &got); err != nil || len(got.Points) != 2 {
		t.Fatalf("got %+v, %v", got, err)
	}
	if p := got.Points[1]; !got.Complete || p.Kind != "hopf" || p.Criticality != "supercritical" || math.Abs(p.At["K"]-1.5)+math.Abs(p.State["x"]-0.5) > 1e-9 {
		t.Errorf("got %+v", got)
	}
}

func TestBifurcationsInTwoParametersAndTheirGaps(t *testing.T) {
	inFolder(t, map[string]string{
		"budworm.toml": "equations = \"x' = r*x*(1 - x/k) - x^2/(1 + x^2)\"\ninitial = {x = 1}\nparameters = {r = 0.5, k = 10}",
		"root.toml":    "equations = \"x' = 2 + sqrt(1 - p) - x\"\ninitial = {x = 1}\nparameters = {p = 0}",
	})
	contains(t, expect(t, exitDone, "bifurcations budworm.toml --x k=1:30 --y r=0.1:0.8").stdout, "k = 5.196152, r = 0.6495191  cusp", "fold  from")
	contains(t, expect(t, exitDone, "bifurcations root.toml --x p=0:2").stdout, "Incomplete", "At p = 1 (x = 2)")
	contains(t, expect(t, exitDone, "bifurcations root.toml --x p=0:2 --json").stdout, `"complete": false`, `"reason"`)
}

func TestBifurcationsRefusesBadAxes(t *testing.T) {
	for flags, want := range map[string]string{
		"":                        "needs --x",
		"--x K":                   "write NAME=FROM:TO",
		"--x K=1:2:30":            "write NAME=FROM:TO",
		"--x K=1:1":               "must differ",
		"--x K=1:two":             "two",
		"--x KK=1:2":              "KK",
		"--x K=1:2 --y K=1:3":     "both vary K",
		"--x K=1:2 --y h=0.1:0.1": "--y h=0.1:0.1",
	} {
		contains(t, expect(t, exitBadInput, "bifurcations rosenzweig-macarthur "+flags).stderr, want)
	}
}
