package cli

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestHelpFitsASmallWindowAndLeadsToTheRest(t *testing.T) {
	for _, name := range append(slices.Collect(maps.Keys(commonFlags)), "") {
		short := expect(t, exitDone, name+" --help").stdout
		lines := strings.Split(short, "\n") // the last is the prompt's
		if len(lines) > 24 || slices.ContainsFunc(lines, func(line string) bool { return ansi.StringWidth(line) > 80 }) {
			t.Errorf("this does not fit 80×24:\n%s", short)
		}
		for flag := range strings.FieldsSeq(commonFlags[name]) {
			contains(t, short, " --"+flag+" ")
		}
		contains(t, short, `"`+strings.TrimSpace("trophic help "+name)+`"`)
		contains(t, expect(t, exitDone, "help "+name).stdout, "--ascii")
	}
}
