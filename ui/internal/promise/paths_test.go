package promise

import (
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// Processors differ in the last digit, by fused multiply-adds and their vector
// kernels. The runs are short, so that this stays far below the tolerances,
// while another scheme, step or draw moves a path by far more.
const (
	relativeRounding = 1e-9
	absoluteRounding = 1e-14 // for values that are 0 but for cancellation
)

func TestASeedKeepsItsPath(t *testing.T) {
	rows := func(t *testing.T, args []string) []string { return lines(output(t, args)) }
	first := func(old, found []string) []string {
		if len(old) > 0 {
			return old
		}
		return found
	}
	replay(t, "paths.txt", rows, first, func(t *testing.T, got, want []string) {
		if len(got) != len(want) {
			t.Fatalf("there are %d rows, and the release has %d", len(got), len(want))
		}
		for i := range want {
			if !startsWith(strings.Split(got[i], ","), strings.Split(want[i], ",")) {
				t.Errorf("\n    got %s\nrelease %s", got[i], want[i])
			}
		}
	})
}

// startsWith reports whether a row starts with the wanted fields, to within rounding.
func startsWith(row, want []string) bool {
	if len(row) < len(want) {
		return false
	}
	for i := range want {
		a, errA := strconv.ParseFloat(row[i], 64)
		b, errB := strconv.ParseFloat(want[i], 64)
		near := errA == nil && errB == nil && scalar.EqualWithinAbsOrRel(a, b, absoluteRounding, relativeRounding)
		if row[i] != want[i] && !near {
			return false
		}
	}
	return true
}
