package steady

import (
	"math"
	"math/cmplx"
	"slices"

	"trophic/sim/internal/characteristic"
)

// With delays, so many pairs of roots are watched, beyond one root for each state.
// A budget. Further pairs cross only where the equilibrium is long unstable.
const watchedPairs = 12

const (
	reasonUnresolved = "Stability is undecided where a lag varies with time, or is too long for its characteristic roots to be resolved."
	reasonCrowded    = "Hopf points are not listed where more than 12 pairs of characteristic roots are unstable already."
)

// watched is the number of exponents within a face that have a test.
func (s *sheet) watched() int {
	if s.sys.Delays == nil {
		return s.present.Len()
	}
	return s.present.Len() + 2*watchedPairs
}

// characteristicRoots is the spectrum within the face, with delays. The invasion of a face needs none: the past of
// absent populations can only add to them, so their top root is real, and has the sign that it has without the lags.
func (s *sheet) characteristicRoots(l linearisation, place []float64) spectrum {
	const operations = 200_000 // of the eigenvalues of a small collocation matrix
	s.spend(operations)
	found, ok := characteristic.Linearise(s.sys, s.at(s.params(place)).Params, place[:s.states]).Convert(func(matrix []float64) []float64 {
		l.jacobian = slices.Collect(slices.Chunk(matrix, s.states))
		return l.inner()
	}).Spectrum()
	if !ok {
		s.note(reasonUnresolved, place)
		return spectrum{exponents: slices.Repeat([]complex128{cmplx.NaN()}, len(l.moving))}
	}
	if len(found.Roots) > s.watched() && real(found.Roots[s.watched()]) > 0 {
		s.note(reasonCrowded, place)
	}
	s.spend(operations / 100 * len(found.Roots) * len(found.Roots) * len(found.Roots))
	roots := spectrum{exponents: found.Roots, noise: found.Error, leading: found.Leading}
	if !math.IsInf(found.Floor, 0) {
		roots.floor = found.Floor
	}
	return roots
}

// note widens the gap that has a reason, so that it holds a place.
func (f *family) note(reason string, place []float64) {
	r := f.ranges[0]
	value := place[f.states]
	if value < r.Lo || value > r.Hi {
		return
	}
	k := slices.IndexFunc(f.rootGaps, func(g Gap) bool { return g.Reason == reason })
	if k < 0 {
		k, f.rootGaps = len(f.rootGaps), append(f.rootGaps, wholeGap(reason, Range{r.Param, value, value}))
	}
	f.rootGaps[k].Lo[0], f.rootGaps[k].Hi[0] = min(f.rootGaps[k].Lo[0], value), max(f.rootGaps[k].Hi[0], value)
}
