package cli

import (
	"math"
	"os"
	"testing"
)

func TestSavedFitOpensWithoutItsFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"m.toml": "equations = \"x' = k*rain\"\n[initial]\nx = 0\n[parameters]\nk = 1\n[series]\nrain = { file = \"w.csv\", between = \"step\" }",
		"w.csv":  "date;mm\n2024-01-01;0,5\n2024-01-03;1\n2024-01-09;0\n",
		"d.csv":  "day,level\n12,3\n13,6\n14,9\n",
	})
	contains(t, expect(t, 2, "fit m.toml --data d.csv --free k").stderr, "--column x=NAME")
	contains(t, expect(t, 2, "fit m.toml --data d.csv --column x=level --free k -o m.toml").stderr, "model's own file")
	contains(t, expect(t, 2, "plot m.toml --data d.csv --column x=level -o d.csv").stderr, "file of measurements")
	expect(t, 0, "fit m.toml --data d.csv --column x=level --t0 10 --free k -o fit.toml")
	for _, name := range []string{"m.toml", "w.csv", "d.csv"} {
		if err := os.Remove(name); err != nil {
			t.Fatal(err)
		}
	}
	again := decoded[fitJSON](t, expect(t, 0, "fit fit.toml --set k=7 --json").stdout)
	if math.Abs(again.Parameters["k"]-3) > 1e-6 || again.Points != 3 || !again.Settled {
		t.Errorf("got %+v", again)
	}
	contains(t, expect(t, 0, "plot fit.toml --view time --set k=2 --json").stdout, "a sum of squares, is 14.")
}
