package branch_test

import (
	"math"
	"slices"
	"testing"

	"trophic/presets"
	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// passes reports whether a curve of the equilibrium's kind and stability passes through it, as nearly as straight segments can.
func passes(c branch.Curve, param float64, e phase.Equilibrium) bool {
	k, _ := slices.BinarySearch(c.Params, param)
	known := c.Stability != phase.Undecided && e.Stability != phase.Undecided && e.Stability != phase.Marginal
	if k == 0 || k == len(c.Params) || c.Kind != e.Kind || known && c.Stability != e.Stability {
		return false
	}
	for i, x := range e.Point {
		a, b := c.Points[k-1][i], c.Points[k][i]
		if math.Abs(x-(a+b)/2) > math.Abs(a-b)+1e-3*math.Abs(x)+1e-12 {
			return false
		}
	}
	return true
}

// The global search, at values that seeded nothing, must find just what the curves hold.
func TestCurvesAgreeWithTheGlobalSearchOnEverySlider(t *testing.T) {
	for _, m := range presets.All() {
		for i, p := range m.Params {
			if !p.Noise {
				checkAgainstSearch(t, m.Default(), i, p.Min+1e-6*(p.Max-p.Min), p.Max-1e-6*(p.Max-p.Min))
			}
		}
	}
}

func checkAgainstSearch(t *testing.T, s model.Scenario, param int, lo, hi float64) branch.Diagram {
	t.Helper()
	name := s.Model.Name + " along " + s.Model.Params[param].Name
	d, err := branch.Equilibria(t.Context(), s, param, lo, hi)
	if err != nil || slices.ContainsFunc(d.Gaps, func(g branch.Gap) bool { return g.Point != nil }) {
		t.Errorf("%s: gaps %v, error %v", name, d.Gaps, err)
	}
	for _, share := range []float64{0.0123, 0.2345, 0.5678, 0.9012} {
		value := lo + share*(hi-lo)
		set, err := phase.Equilibria(t.Context(), s.WithParam(param, value))
		if err != nil || !set.Complete {
			continue
		}
		through := slices.DeleteFunc(slices.Clone(d.Curves), func(c branch.Curve) bool { return c.Params[0] > value || c.Params[len(c.Params)-1] < value })
		if len(through) != len(set.Points) || slices.ContainsFunc(set.Points, func(e phase.Equilibrium) bool {
			return !slices.ContainsFunc(through, func(c branch.Curve) bool { return passes(c, value, e) })
		}) {
			t.Errorf("%s: %d curves at %g, where the search finds %v", name, len(through), value, set.Points)
		}
	}
	return d
}
