package model

import (
	"strings"
	"testing"
)

func TestWhatTOMLForbidsOpensWithAWarningAtItsPlace(t *testing.T) {
	const head = "equations = \"x' = r*x\"\ninitial = { x = 1 }\n"
	for _, c := range []struct{ tail, place, says string }{
		{"parameters = { a = 1 }\nparameters.r = 2", "4:1", "after its closing }"},
		{"parameters = { a = 1 }\n[parameters.r]\nvalue = 2", "4:2", "after its closing }"},
		{"parameters = { r = { value = 2 }, r.max = 3 }", "3:35", "after its closing }"},
		{"parameters.r = 2\npresets = [{ name = 'a' }]\n[[presets]]\nname = 'b'", "5:3", "after its closing ]"},
		{"parameters.r = 2\npresets = [{ name = 'a' }]\n[presets.set]\nx = 2", "5:2", "after its closing ]"},
		{"parameters.a = 1\n[parameters]\nr = 2", "4:2", "a header for parameters"},
		{"[parameters.r]\nvalue = 2\n[parameters]\nr.max = 3", "6:1", "outside its own section"},
		{"parameters = { a = 1,\nr = 2 }", "3:22", "a line break"},
		{"parameters = { r = 2, }", "3:21", "a comma"},
		{"parameters.r = 2\ntitle = \"\\x41\"", "4:10", `the escape \x`},
		{"parameters.r = 2 # \x01", "3:20", "control characters"},

		{tail: "[parameters.r]\nvalue = 2\n[parameters]\na.value = 1\na.max = 2"},
		{tail: "parameters.a = 1\n[parameters.r]\nvalue = 2\n[[presets]]\nname = 'a'\n[presets.set]\nr = 1\n[[presets]]\nname = 'b'\n[presets.set]\nr = 3"},
		{tail: "parameters = { r = 2, α = \"\\frac{1}{2}\" } # {,}\ntitle = '\\x{,}'\npresets = [\n{ name = 'a', about = \"\\\\x\" },\n]"},
	} {
		m, err := Parse("m.toml", []byte(head+c.tail))
		switch {
		case err != nil || m.Params[m.ParamIndex("r")].Value != 2:
			t.Errorf("%q does not open whole: %v", c.tail, err)
		case c.says == "" && len(m.Warnings) > 0:
			t.Errorf("%q is valid, and has the warnings %v", c.tail, m.Warnings)
		case c.says != "" && (len(m.Warnings) != 1 || !strings.HasPrefix(m.Warnings[0].Error(), "m.toml:"+c.place+":") || !strings.Contains(m.Warnings[0].Message, c.says)):
			t.Errorf("%q: got %v, want %q at %s", c.tail, m.Warnings, c.says, c.place)
		}
	}
}
