package cli

import (
	"strings"
	"testing"
)

func TestCheckNamesTheAttractorWhenAsked(t *testing.T) {
	inFolder(t, map[string]string{
		"circle.toml": "equations = \"m = 1 - x^2 - y^2; x' = m*x - y; y' = m*y + x\"\ninitial = {x = 2, y = 0}",
		"boom.toml":   "equations = \"x' = x^2\"\ninitial = {x = 1}",
	})
	contains(t, expect(t, exitDone, "check circle.toml --attractor").stdout, "a cycle of period 6.28319")
	contains(t, expect(t, exitDone, "check circle.toml --attractor --json").stdout, `"kind": "cycle"`, `"period": 6.283185`, `"lyapunov": 0`)
	contains(t, expect(t, exitDone, "check boom.toml --attractor --json").stdout, `"kind": "undecided"`, `"lyapunov": null`, "without bound")
	if strings.Contains(expect(t, exitDone, "check circle.toml --json").stdout, `"attractor"`) {
		t.Error("the attractor was not asked for")
	}
}
