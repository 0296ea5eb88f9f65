package roots

import (
	"math"
	"slices"

	"trophic/sim/internal/interval"
)

const (
	// Narrowing goes on while it cuts some side to this share of its width.
	// A round that gains less is worth less than a split, which halves a side for about the same cost.
	narrowingRatio = 0.7
	mostNarrowings = 8
	// A side is not split below this relative width.
	// That is a margin: far below leastSmear, and far above the outward rounding of a range.
	leastWidth = 1e-10
	// A side whose ends differ by more than this factor is split at their geometric mean.
	// Halving alone runs out of budget on a stiff epidemic.
	wideRatio = 16
)

// narrow shrinks the box by constraint propagation, and reports whether any of it is left.
func (s *Solver) narrow(box []interval.Interval) bool {
	for range mostNarrowings {
		copy(s.probe, box)
		s.spent += 2 * s.system.values.Size()
		if !s.values.Narrow(box, s.constraints) {
			return false
		}
		if !s.shrank(s.probe, box) {
			break
		}
	}
	return true
}

func (s *Solver) shrank(before, after []interval.Interval) bool {
	return slices.ContainsFunc(s.unknowns, func(i int) bool { return after[i].Width() < narrowingRatio*before[i].Width() && !thin(before[i]) })
}

func thin(side interval.Interval) bool {
	return side.Width() <= leastWidth*side.Largest() || side.Largest() <= Smallest
}

// precondition sets jacobian to Y·J(box), where Y is the inverse of the middle
// of J(box). It fails if a slope is unbounded.
func (s *Solver) precondition(box []interval.Interval) bool {
	s.charge()
	slopes, n, size := s.slopes.Eval(box), len(s.unknowns), s.system.size
	for k, i := range s.unknowns {
		for l, j := range s.unknowns {
			if !slopes[i*size+j].Bounded() {
				return false
			}
			s.inverse.matrix[k*n+l] = slopes[i*size+j].Mid()
		}
	}
	s.inverse.invert()
	for k := range n {
		for l, j := range s.unknowns {
			var sum interval.Interval
			for m, weight := range s.inverse.row(k) {
				sum = sum.Add(slopes[s.unknowns[m]*size+j].Scale(weight))
			}
			if !sum.Bounded() {
				return false
			}
			s.jacobian[k*n+l] = sum
		}
	}
	return true
}

// regular reports whether every matrix in jacobian is regular, so that its box
// holds at most one root. That is so if the comparison matrix, with the smallest
// sizes on the diagonal and minus the largest off it, has positive pivots.
func (s *Solver) regular() bool {
	n, c := len(s.unknowns), s.comparison
	for k, entry := range s.jacobian[:n*n] {
		c[k] = -entry.Largest()
		if k%(n+1) == 0 {
			c[k] = entry.Smallest()
		}
	}
	for k := range n {
		if !(c[k*n+k] > 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			subtract(c[i*n:][:n], c[i*n+k]/c[k*n+k], c[k*n:][:n])
		}
	}
	return true
}

// sweep is one interval Gauss–Seidel step (the Hansen–Sengupta operator) on Y·f(c) + Y·J(box)·(x − c) = 0,
// where c is the box's centre. It reports whether any of the box is left.
// precondition(box) must have succeeded just before.
func (s *Solver) sweep(box []interval.Interval) bool {
	for i, side := range box {
		s.probe[i] = interval.Point(centre(side))
	}
	values, n := s.values.Eval(s.probe), len(s.unknowns)
	for k, i := range s.unknowns {
		var rest interval.Interval
		for l, j := range s.unknowns {
			rest = rest.Add(values[j].Scale(s.inverse.row(k)[l]))
			if l != k {
				rest = rest.Add(s.jacobian[k*n+l].Mul(box[j].Sub(s.probe[j])))
			}
		}
		switch slope := s.jacobian[k*n+k]; {
		case !rest.Bounded():
		case !slope.Contains(0):
			box[i] = box[i].Meet(s.probe[i].Sub(rest.Div(slope)))
			if box[i].Empty() {
				return false
			}
		case !rest.Add(slope.Mul(box[i].Sub(s.probe[i]))).Contains(0):
			return false
		}
	}
	return true
}

// centre is where a side is split: at 0 if it spans 0, and on a logarithmic
// scale if it spans orders of magnitude.
func centre(side interval.Interval) float64 {
	switch {
	case side.Lo < 0 && side.Hi > 0:
		return 0
	case side.Lo < 0:
		return -centre(side.Neg())
	case side.Hi > wideRatio*side.Lo:
		return math.Sqrt(side.Hi * max(side.Lo, min(side.Hi, 1)/wideRatio))
	}
	return side.Mid()
}

// sideToSplit is the unknown with the largest share in the equations' spread over
// the box, or noUnknown if all sides are thin.
func (s *Solver) sideToSplit(box []interval.Interval) int {
	const unbounded = 1e200 // stands for an infinite slope, and times any width is still finite
	slopes, size, shares := s.slopes.Eval(box), s.system.size, s.step
	spread := func(i, j int) float64 {
		if slope := slopes[i*size+j].Largest(); slope < unbounded {
			return slope * box[j].Width()
		}
		return unbounded * box[j].Width()
	}
	clear(shares)
	for _, i := range s.unknowns {
		total := math.SmallestNonzeroFloat64
		for _, j := range s.unknowns {
			total += spread(i, j)
		}
		for _, j := range s.unknowns {
			shares[j] += spread(i, j) / total
		}
	}
	best := noUnknown
	for _, j := range s.unknowns {
		if !thin(box[j]) && (best == noUnknown || shares[j] > shares[best]) {
			best = j
		}
	}
	return best
}
