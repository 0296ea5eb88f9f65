package roots

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Rounding smears a multiple root out, by at least this share of its coordinates:
	// a double root is located only to about √ε.
	leastSmear = 1e-7
	// The smear is measured in steps of this factor. Only its order matters, and nine steps lead from leastSmear to mostSmear.
	smearFactor = 4
	// Roots that reach further than this are a continuum.
	// A root of multiplicity m is smeared by ε^(1/m), so this allows m up to 7.
	mostSmear = 0.01
	// Just short of where an asymptote is lost in rounding, its equations are within so many rounding errors of 0.
	// Without this, x′ = 1 − tanh x has a continuum of equilibria beyond 19.
	faintResidual = 1e4
)

// measure widens a multiple root's radius to cover the points around it that pass
// for roots. If they go on and on, it returns the first unknown that varies
// along them, and otherwise noUnknown.
func (s *Solver) measure(root Root) int {
	for _, i := range s.unknowns {
		root.Radius[i] = leastSmear * sizeOf(root.Point[i])
	}
	reach := make([]float64, len(root.Point))
	for k, i := range s.unknowns {
		for _, shift := range []float64{leastSmear, -leastSmear} {
			for ; s.rootBeside(root, k, shift); shift *= smearFactor {
				if math.Abs(shift) > mostSmear {
					return i
				}
				for j, v := range s.point {
					reach[j] = max(reach[j], math.Abs(v-root.Point[j]))
				}
			}
		}
	}
	for _, i := range s.unknowns {
		root.Radius[i] = 2 * smearFactor * max(root.Radius[i], reach[i])
	}
	return noUnknown
}

// rootBeside reports whether there is a root nearby with the k-th unknown shifted
// by a share of its size, and leaves it in s.point.
func (s *Solver) rootBeside(root Root, k int, shift float64) bool {
	copy(s.point, root.Point)
	s.point[s.unknowns[k]] += shift * sizeOf(root.Point[s.unknowns[k]])
	s.newton(s.point, simpleRootSteps, k)
	return s.inDomain(s.point) && s.isRoot(s.point)
}

// fades reports whether a continuum along an unknown is only where the equations
// tend to 0 and rounding takes them for 0, as it does 1 − tanh x beyond 19. That goes
// on outwards, and dies away inwards, where true roots would end abruptly or not at all.
func (s *Solver) fades(root Root, along int) bool {
	k, outwards := slices.Index(s.unknowns, along), math.Copysign(1, root.Point[along])
	if root.Point[along] == 0 || !s.rootBeside(root, k, outwards) {
		return false
	}
	last := Root{Point: slices.Clone(root.Point)}
	for _, share := range []float64{0.5, mostSmear} {
		for s.rootBeside(last, k, -outwards*share) {
			copy(last.Point, s.point)
			if math.Abs(last.Point[along]) < Smallest {
				return false
			}
		}
	}
	values := s.valuesNear(s.point)
	return !s.isRoot(s.point) && !slices.ContainsFunc(s.unknowns, func(i int) bool {
		return !(values[i].Largest() <= faintResidual*values[i].Width()+Smallest*Smallest)
	})
}

func sizeOf(v float64) float64 { return cmp.Or(math.Abs(v), 1) }
