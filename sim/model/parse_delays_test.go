package model

import (
	"strings"
	"testing"
)

func TestDelaysAreReadOrRefused(t *testing.T) {
	for _, c := range []struct {
		equations, more, message string
		delays                   int
	}{
		{"x' = x(t - tau) - x(t - tau)^2", "", "", 1},
		{"f(u) = x(t - u)\nx' = f(tau) - f(2)", "", "", 2},
		{"x' = -x(t - x(t - 1))", "[history]\nx = 2", "", 2},
		{"N = 2*x\nx' = N(t - 1)", "", "N is multiplied", 0},
		{"x' = x (t - 1) # x (t - 2)", "", "x is multiplied", 0},
		{"x' = -x(t - 1, 2)", "", "one time", 0},
		{"x' = -x", "[history]\nx = 1", "have none", 0},
		{"x' = -x(t - 1)", "[history]\nx = 'x'", "only t and parameters", 0},
		{"x' = -x(t - 1)", "[outputs]\nz = 'x(t - 1)'", "belongs in a state's equation", 0},
	} {
		m, err := Parse("m.toml", []byte("equations = '''\n"+c.equations+"\n'''\n[initial]\nx = 1\n[parameters]\ntau = 1\n"+c.more))
		message, delays := "", 0
		if err != nil {
			message = err.Error()
		} else {
			delays = len(m.System().Delays)
			for _, warning := range m.Warnings {
				message += warning.Error()
			}
		}
		if delays != c.delays || !strings.Contains(message, c.message) || c.message == "" && message != "" {
			t.Errorf("%s: %d delays, and %q", c.equations, delays, message)
		}
	}
}
