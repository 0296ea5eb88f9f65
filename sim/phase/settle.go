package phase

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/internal/interval"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
	"trophic/sim/model"
)

// seekStable looks where the path from the start ends, and where Newton's method leads from the
// start itself. A web of 30 species has 10⁹ faces, and the stable one is seldom among the smallest.
func (s *search) seekStable(ctx context.Context, scenario model.Scenario, sides []side, operations int) error {
	const lostBelow = 1e-6 // of a state's peak; pivot mends a wrong guess
	end, peaks := settled(ctx, scenario, operations)
	lasting := s.faces.interior()
	for i := range s.faces.vanishing.All() {
		if math.Abs(end[i]) <= lostBelow*peaks[i] {
			lasting &^= system.Only(i)
		}
	}
	s.left = operations
	seen := map[system.Set]bool{}
	s.pivot(ctx, sides, lasting, end, seen)
	s.pivot(ctx, sides, s.faces.interior(), s.start, seen)
	return ctx.Err()
}

// settled follows the path without noise, over times that double, for about so many operations.
func settled(ctx context.Context, s model.Scenario, operations int) (end, peaks []float64) {
	const (
		tolerance        = 1e-5 // Newton's method gives the digits
		first, doublings = 1e-3, 32
		stages           = 6 // of a step, each taken to cost n² operations
		mostSteps        = 2000
	)
	n := len(s.Init)
	path := process.NewFlow(s.System(), s.Params, s.Init, tolerance)
	path.LimitSteps(min(1+operations/(stages*n*n), mostSteps))
	end, peaks = slices.Clone(s.Init), make([]float64, n)
	stops := doublings
	if s.Model.IsMap() {
		stops = math.Ilogb(mostSteps / first)
	}
	_ = walk.Along(ctx, path, stops, func(k int) float64 { return math.Ldexp(first, k) }, func(walk.Stop) error { // it may end at the limit on steps
		for i, x := range path.State() {
			end[i], peaks[i] = x, max(peaks[i], math.Abs(x))
		}
		return nil
	})
	return end, peaks
}

// pivot goes from face to face: species that Newton's method makes negative leave, and
// else those that can invade join. This is block pivoting for a complementarity problem.
func (s *search) pivot(ctx context.Context, sides []side, face system.Set, near []float64, seen map[system.Set]bool) {
	for face = s.faces.closure(face); !seen[face] && s.left > 0 && ctx.Err() == nil; face = s.faces.closure(face) {
		seen[face] = true
		p, ok := s.pose(sides, face)
		if !ok {
			return
		}
		copy(p.Near, near)
		root, spent, ok := p.solver.Newton(p.Problem)
		s.left -= spent + faceCost
		members := (face & s.faces.vanishing).List()
		switch {
		case !ok && len(members) == 0:
			return
		case !ok:
			face &^= system.Only(slices.MinFunc(members, func(a, b int) int { return cmp.Compare(near[a], near[b]) }))
			continue
		}
		var outside system.Set
		for i := range face.All() {
			if !p.Domain[i].Contains(root.Point[i]) {
				outside |= system.Only(i)
			}
		}
		if outside != 0 {
			face &^= outside & s.faces.vanishing
			continue
		}
		s.consider(root, p)
		face |= s.invaders(p, root.Point)
	}
}

// invaders are the states that the face lacks, and that grow from a point of it.
func (s *search) invaders(p posed, point []float64) (growing system.Set) {
	n := len(point)
	j := jacobian{entries: p.region.linearised().Machine(s.forcing.ranges()).Eval(interval.Points(point))[n:], point: point}
	for i := range (s.faces.vanishing &^ p.face).All() {
		if j.at(i, i).Lo > 0 {
			growing |= system.Only(i)
		}
	}
	return growing
}
