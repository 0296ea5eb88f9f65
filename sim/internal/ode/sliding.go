package ode

import "math"

const (
	// Newton's method for the shares stops at this residual, relative to the speeds.
	// That is rounding, and the shares enter linearly on one surface, so most of the iterations are a margin.
	shareResidual   = 4 * epsilon
	shareIterations = 30
	// It has failed if it ends above this one. It is a margin, a hundredth of shareTolerance.
	shareFailure = 1e-9
	// Damping lets it take the shortest step where the shares are not unique.
	// At 45 roundings it is too small to slow any other step.
	shareDamping = 1e-14
)

// blend is the sliding field on m surfaces: Σ w(c) f(c) over the 2^m corners c, the
// ways of choosing a side of each, with w(c) = Π (shareₗ if c is above l, else 1 − shareₗ).
// The shares are those that keep the path on every surface. For m = 1 this is
// Filippov's field; beyond, it is one of many that his definition allows.
type blend struct {
	corners  []float64 // the rates at each corner
	speeds   []float64 // of each surface's level at each corner
	shares   []float64
	balanced bool // the shares were found

	residual, slopes, correction []float64
	newton                       linearSystem
}

// slide sets rates to the sliding field at (t, f.x).
func (f *field) slide(t float64, rates []float64) bool {
	m := len(f.sliding)
	if m > mostSliding {
		return false
	}
	f.corners, f.speeds = resized(f.corners, f.size<<m), resized(f.speeds, m<<m)
	for c := range 1 << m {
		for l, lead := range f.sliding {
			f.setSide(lead, float64(c>>l&1)*2-1)
		}
		if !f.branch(t, f.corners[c*f.size:][:f.size]) {
			return false
		}
	}
	f.takeGradients(t)
	for c := range 1 << m {
		for l, lead := range f.sliding {
			f.speeds[c*m+l] = f.speed(lead, f.corners[c*f.size:])
		}
	}
	f.balance(m)
	copy(rates, f.corners)
	for c := 1; c < 1<<m; c++ {
		w := f.weight(c, -1)
		for i := range rates {
			rates[i] += w * (f.corners[c*f.size+i] - f.corners[i])
		}
	}
	for l, share := range f.shares {
		rates[f.size-1] += share / float64(l+1)
	}
	return true
}

// weight is w(c), or its derivative by share number by, if there is one.
func (b *blend) weight(c, by int) float64 {
	w := 1.0
	for l, share := range b.shares {
		switch above := c>>l&1 == 1; {
		case l == by && !above:
			w = -w
		case l == by:
		case above:
			w *= share
		default:
			w *= 1 - share
		}
	}
	return w
}

// limitShare lets a share pass 0 and 1 smoothly, so that a step can pass the tangent point, but not run off.
func limitShare(share float64) float64 {
	if math.IsNaN(share) {
		return 0.5
	}
	return min(max(share, -1), 2)
}

func (b *blend) balance(m int) {
	b.shares = resized(b.shares, m)
	if m == 1 {
		b.shares[0], b.balanced = limitShare(b.speeds[0]/(b.speeds[0]-b.speeds[1])), true
		return
	}
	for l := range b.shares {
		b.shares[l] = 0.5
	}
	b.residual, b.correction, b.slopes = resized(b.residual, m), resized(b.correction, m), resized(b.slopes, m*m)
	b.newton.resize(m)
	worst := b.linearize(m)
	for i := 0; i < shareIterations && worst > shareResidual && b.correct(m); i++ {
		worst = b.linearize(m)
	}
	b.balanced = worst <= shareFailure
}

// linearize sets each surface's blended speed and its slopes, relative to its largest speed, and returns the largest.
func (b *blend) linearize(m int) (worst float64) {
	clear(b.residual)
	clear(b.slopes)
	for c := range 1 << m {
		speeds := b.speeds[c*m:][:m]
		for by := -1; by < m; by++ {
			w := b.weight(c, by)
			for k, speed := range speeds {
				if by < 0 {
					b.residual[k] += w * speed
				} else {
					b.slopes[k*m+by] += w * speed
				}
			}
		}
	}
	for k := range m {
		scale := tiny
		for c := range 1 << m {
			scale = max(scale, math.Abs(b.speeds[c*m+k]))
		}
		b.residual[k] /= scale
		for l := range m {
			b.slopes[k*m+l] /= scale
		}
		worst = max(worst, math.Abs(b.residual[k]))
	}
	return worst
}

// correct takes the step δ with (JᵀJ + damping) δ = −Jᵀr.
func (b *blend) correct(m int) bool {
	clear(b.newton.matrix)
	clear(b.correction)
	for i := range m {
		b.newton.matrix[i*m+i] = shareDamping
		for k := range m {
			b.correction[i] -= b.slopes[k*m+i] * b.residual[k]
			for j := range m {
				b.newton.matrix[i*m+j] += b.slopes[k*m+i] * b.slopes[k*m+j]
			}
		}
	}
	if !b.newton.factor() {
		return false
	}
	b.newton.solve(b.correction)
	for l, change := range b.correction {
		b.shares[l] = limitShare(b.shares[l] + change)
	}
	return true
}

// hold is negative if sliding cannot go on at the point last evaluated.
func (b *blend) hold() float64 {
	if len(b.shares) == 1 {
		below, above := b.speeds[0], b.speeds[1]
		return min(below, -above) + shareMargin*math.Abs(below-above)
	}
	least := 1.0
	for _, share := range b.shares {
		least = min(least, share, 1-share)
	}
	if !b.balanced {
		least = min(least, -shareFailure)
	}
	return least + shareMargin
}

// exit returns the surface to leave once hold is negative, and the side to take: 0 if both lead away.
func (f *field) exit() (lead int, side float64) {
	if len(f.shares) == 1 {
		below, above := f.speeds[0], f.speeds[1]
		if below < 0 && above > 0 {
			return f.sliding[0], 0
		}
		return f.sliding[0], math.Copysign(1, below+above)
	}
	furthest := 0
	for l, share := range f.shares {
		if math.Abs(share-0.5) > math.Abs(f.shares[furthest]-0.5) {
			furthest = l
		}
	}
	return f.sliding[furthest], math.Copysign(1, f.shares[furthest]-0.5)
}
