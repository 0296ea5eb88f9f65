package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// A direction whose singular value is below this share of the largest is lost in the error of the slopes.
	rankShare = 1e-6
	// The damping, as a share of the largest squared singular value: at first, and when no step helps.
	firstDamping, hopelessDamping = 1e-3, 1e6
	longestLeap                   = 1.0   // in the logarithm of an unknown; longer ones skip over a valley
	exactFit                      = 1e-16 // of the data's own sum of squares: the solver's error
)

// size is a typical magnitude.
func (u unknown) size() float64 {
	if u.Value != 0 {
		return math.Abs(u.Value)
	}
	return max(u.Max-u.Min, 1e-300)
}

// toward moves as far as the domain allows: to a closed end, or most of the way to an open one.
func (u unknown) toward(from, to float64) float64 {
	if u.Domain.Contains(to) {
		return to
	}
	edge := min(max(to, u.Domain.Low), u.Domain.High)
	for _, v := range [...]float64{edge, edge + (from-edge)/10} {
		if u.Domain.Contains(v) {
			return v
		}
	}
	return from
}

// isHeld reports whether a value is at an end of its domain, and the misfit falls beyond it.
func (u unknown) isHeld(value, gradient float64) bool {
	near := 1e-9 * u.size() // an open end is never reached
	return gradient > 0 && value-u.Domain.Low <= near || gradient < 0 && u.Domain.High-value <= near
}

// descent is a run of the Levenberg–Marquardt method.
type descent struct {
	stage
	// By ratios, unknowns keep their signs and cross orders of magnitude in a few steps. Otherwise
	// they move in their own units, scaled by their effects, and can pass through 0.
	byRatios   bool
	goal       float64 // it has settled when the linear model promises less than this share of the misfit
	iterations int
}

// minimum is where a descent ended.
type minimum struct {
	values  []float64
	sse     float64
	settled bool
	steps   int // that its path takes
	err     error
}

// linear is the problem near a point: the singular values of its Jacobian, with each column scaled.
type linear struct {
	scales    []float64 // 0 for an unknown that is held or has no effect
	held      []bool
	singular  []float64
	projected []float64 // the residuals on the left vectors
	right     mat.Dense
}

func (p *problem) linearise(slopes *mat.Dense, values, residuals []float64, byRatios bool) (l linear, ok bool) {
	l.scales, l.held = make([]float64, len(values)), make([]bool, len(values))
	for j, u := range p.unknowns {
		column := mat.Col(nil, j, slopes)
		l.held[j] = u.isHeld(values[j], floats.Dot(column, residuals))
		switch norm := floats.Norm(column, 2); {
		case l.held[j] || !finite(1/norm):
		case !byRatios:
			l.scales[j] = 1 / norm
		case values[j] == 0:
			l.scales[j] = u.size()
		default:
			l.scales[j] = values[j]
		}
		floats.Scale(l.scales[j], column)
		slopes.SetCol(j, column)
	}
	var svd mat.SVD
	if !finite(mat.Sum(slopes)) || !svd.Factorize(slopes, mat.SVDThin) {
		return l, false
	}
	var left mat.Dense
	svd.UTo(&left)
	svd.VTo(&l.right)
	l.singular = svd.Values(nil)
	for k := range l.singular {
		l.projected = append(l.projected, floats.Dot(mat.Col(nil, k, &left), residuals))
	}
	return l, true
}

func (l *linear) resolves(k int) bool { return l.singular[k] > rankShare*l.singular[0] }

// promise is what a Gauss–Newton step would take off the misfit, were the problem linear.
func (l *linear) promise() (gain float64) {
	for k, along := range l.projected {
		if l.resolves(k) {
			gain += along * along
		}
	}
	return gain
}

func (p *problem) step(l *linear, values []float64, damping float64, byRatios bool) []float64 {
	move := make([]float64, len(values))
	for k, s := range l.singular {
		if l.resolves(k) {
			floats.AddScaled(move, -l.projected[k]*s/(s*s+damping*l.singular[0]*l.singular[0]), mat.Col(nil, k, &l.right))
		}
	}
	if longest := floats.Norm(move, math.Inf(1)); byRatios && longest > longestLeap {
		floats.Scale(longestLeap/longest, move)
	}
	next := slices.Clone(values)
	for j, u := range p.unknowns {
		if byRatios && values[j] != 0 {
			move[j] = math.Expm1(move[j])
		}
		next[j] = u.toward(values[j], values[j]+l.scales[j]*move[j])
	}
	return next
}

func (p *problem) descend(ctx context.Context, values []float64, d descent) minimum {
	residuals, err := p.residuals(ctx, values, d.stage)
	if err != nil {
		return minimum{values: values, sse: math.Inf(1), err: err}
	}
	m, damping := minimum{values: values, sse: floats.Dot(residuals, residuals)}, firstDamping
	for range d.iterations {
		slopes, err := p.slopes(ctx, m.values, d.stage)
		if err != nil {
			break
		}
		l, ok := p.linearise(slopes, m.values, residuals, d.byRatios)
		if !ok {
			break
		}
		m.settled = l.promise() <= d.goal*m.sse+p.negligible()
		improved := false
		for ; !m.settled && !improved && damping < hopelessDamping; damping *= 4 {
			next := p.step(&l, m.values, damping, d.byRatios)
			if r, err := p.residuals(ctx, next, d.beating(m.sse)); err == nil && floats.Dot(r, r) < m.sse {
				m.values, m.sse, residuals, improved = next, floats.Dot(r, r), r, true
				damping /= 4 * 5
			}
		}
		if !improved { // the solver's error may hide the last of a gain that no statistic could show
			m.settled = m.settled || l.promise() <= 1e-5*m.sse
			break
		}
	}
	return m
}

// negligible is a misfit that counts as none.
func (p *problem) negligible() (sse float64) {
	for _, point := range p.points {
		sse += exactFit * point.value * point.value
	}
	return sse
}
