package phase

import (
	"cmp"
	"math/cmplx"
	"slices"

	"trophic/sim/internal/characteristic"
	"trophic/sim/internal/system"
)

// withDelays classifies an equilibrium by its leading characteristic roots. atRest is what it would be without the lags.
func (s *search) withDelays(atRest Equilibrium, point []float64, dependents []dependent) Equilibrium {
	n, free := len(point), system.Every(len(point))
	for _, d := range dependents {
		free &^= system.Only(d.state)
	}
	if atRest.Stability == Undecided || free == 0 {
		return atRest
	}
	found, ok := characteristic.Linearise(s.scenario.System(), s.scenario.Params, point).Convert(func(matrix []float64) []float64 {
		matrix = slices.Clone(matrix)
		for row := range slices.Chunk(matrix, n) {
			for _, d := range dependents {
				for column := range free.All() {
					row[column] -= row[d.state] * d.weights[column]
				}
			}
		}
		return matrix
	}).Block(free.List()).Spectrum()
	if !ok {
		return Equilibrium{Stability: Undecided}
	}
	// 0 is a root with the lags if it is one without, where the error of the point has been allowed for.
	if nearest := slices.MinFunc(found.Roots, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) }); atRest.Type == Degenerate {
		found.Error = max(found.Error, cmplx.Abs(nearest))
	}
	var spectrum []eigenvalue
	for _, root := range found.Leading {
		spectrum = append(spectrum, eigenvalue{root, found.Error})
	}
	return describe(spectrum, nil)
}
