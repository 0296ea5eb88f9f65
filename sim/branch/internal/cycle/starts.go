package cycle

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// reversed is the system with time running backwards.
func (pr *Problem) reversed() *system.System {
	type key struct{}
	return system.Cached(pr.sys, key{}, func() *system.System {
		drift := slices.Clone(pr.sys.Skeleton)
		for i, rate := range drift {
			drift[i] = expr.Neg(rate)
		}
		return pr.sys.Flow(drift).System()
	})
}

// place moves a start onto the totals' levels and within the bounds, and reports whether it could.
func (pr *Problem) place(start []float64, value float64) bool {
	if slices.Equal(start, pr.scenario.Init) {
		return true
	}
	if pr.totalsVary {
		return system.Project(start, pr.sys.Totals(pr.at(value).Params, pr.scenario.Init))
	}
	return pr.space.Place(start)
}

// scatter is the k-th of a sequence of starts, from a twentieth to five times the states' sizes.
func (pr *Problem) scatter(k int) []float64 {
	start := make([]float64, len(pr.sizes))
	for i, size := range pr.sizes {
		spread := system.Spread(k, i)
		start[i] = 5 * max(size, 1) * (2*spread - 1)
		if pr.positive.Has(i) {
			start[i] = size / 20 * math.Pow(100, spread)
		}
	}
	return start
}

// onFaces are starts on the least faces, and on those that lack one state. No path from inside reaches a response there that can be invaded.
func (pr *Problem) onFaces() (starts [][]float64) {
	// A budget: each start costs a path at several values.
	const most = 8
	all := system.Every(len(pr.sizes))
	faces := []system.Set{pr.space.Closure(all &^ pr.positive)}
	for i := range pr.positive.All() {
		faces = append(faces, pr.space.Closure(faces[0]|system.Only(i)), pr.space.Closure(all&^system.Only(i)))
	}
	for k, face := range faces {
		if face != all && slices.Index(faces, face) == k && len(starts) < most {
			start := make([]float64, len(pr.sizes))
			for i := range face.All() {
				start[i] = pr.sizes[i]
			}
			starts = append(starts, start)
		}
	}
	return starts
}

// around is the k-th of a sequence of starts within a few swings of an orbit's.
func (pr *Problem) around(o *orbit, k int) []float64 {
	start := o.start()
	for i := range start {
		shift := 2*system.Spread(k, i) - 1
		if pr.positive.Has(i) {
			start[i] *= math.Exp(0.7 * shift)
		} else {
			start[i] += 3 * shift * (o.High[i] - o.Low[i])
		}
	}
	return start
}

// beside is near a point, on its face.
func (pr *Problem) beside(point []float64) []float64 {
	start := slices.Clone(point)
	for i, x := range start {
		if x == 0 && !pr.positive.Has(i) {
			x = min(1, pr.sizes[i])
		}
		start[i] += nudge * x * (1 + system.Spread(0, i)) / 2
	}
	return start
}
