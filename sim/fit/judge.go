package fit

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"
)

const (
	leastPart       = 1e-3  // of an unknown in a direction that the data cannot see, above the slopes' error
	tightestLink    = 0.995 // a correlation at which each error is ten times what it would be with the other value known
	differentValues = 5.0   // standard errors between two fits of the same misfit
)

// judge adds the standard errors, from the covariance s²(JᵀJ)⁻¹, and all that should limit trust in them.
func (p *problem) judge(ctx context.Context, r *Result, best minimum, agreeing []minimum) {
	for j, u := range p.unknowns {
		r.Estimates = append(r.Estimates, Estimate{u.Name, best.values[j], math.NaN()})
	}
	if !best.settled {
		r.warn("the search did not settle, so these values may not be the best and have no standard errors; try another guess, or free fewer values")
	} else if len(agreeing) < 2 {
		r.warn("only one of %d starts ended at this misfit, so there may be a better fit; try another guess", r.Starts)
	}
	r.Warnings = append(r.Warnings, r.Scenario.SeriesWarnings(p.points[len(p.points)-1].time)...)
	all := stage{points: len(p.points)}
	residuals, err := p.residuals(ctx, best.values, all)
	slopes, slopesErr := p.slopes(ctx, best.values, all)
	if err != nil || slopesErr != nil {
		return
	}
	l, ok := p.linearise(slopes, best.values, residuals, false)
	if !ok {
		return
	}
	known := p.identifiable(r, &l)
	if len(p.points) == len(p.unknowns) {
		r.warn("there are only as many measurements as free values, so there are no standard errors")
	} else if best.settled {
		r.addErrors(&l, known)
		r.warnOfRivals(agreeing)
	}
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// identifiable lists the unknowns that the data fix, and warns of the others.
func (p *problem) identifiable(r *Result, l *linear) (known []int) {
	var tangled []string
	for j, u := range p.unknowns {
		unseen := 0.0
		for k := range l.singular {
			if !l.resolves(k) {
				unseen = math.Hypot(unseen, l.right.At(j, k))
			}
		}
		switch {
		case l.held[j]:
			r.warn("%s is at the edge of its domain (%s), and has no standard error", u.Name, u.Domain)
		case l.scales[j] == 0:
			r.warn("the data say nothing about %s: it has no effect on what was measured", u.Name)
		case unseen > leastPart:
			tangled = append(tangled, u.Name)
		default:
			known = append(known, j)
		}
	}
	if last := len(tangled) - 1; last > 0 {
		r.warn("the data cannot tell %s and %s apart: other values fit as well, so fix one of them", strings.Join(tangled[:last], ", "), tangled[last])
	} else if last == 0 {
		r.warn("the data cannot fix %s: other values fit as well", tangled[0])
	}
	return known
}

func (r *Result) addErrors(l *linear, known []int) {
	var root, covariance mat.Dense // V/σ, in the scaled unknowns
	rank := 0
	for k := range l.singular {
		if l.resolves(k) {
			rank++
		}
	}
	root.Apply(func(_, k int, v float64) float64 {
		if k >= rank {
			return 0
		}
		return v / l.singular[k]
	}, &l.right)
	covariance.Mul(&root, root.T())
	variance := r.SSE / float64(r.Points-rank)
	for n, j := range known {
		e := &r.Estimates[j]
		e.StdErr = l.scales[j] * math.Sqrt(variance*covariance.At(j, j))
		if e.StdErr > math.Abs(e.Value) {
			r.warn("the standard error of %s is larger than its value", e.Name)
		}
		for _, i := range known[:n] {
			if link := covariance.At(i, j) / math.Sqrt(covariance.At(i, i)*covariance.At(j, j)); math.Abs(link) > tightestLink {
				r.warn("the data can hardly tell %s and %s apart: their estimates have a correlation of %.4f", r.Estimates[i].Name, e.Name, link)
			}
		}
	}
}

// warnOfRivals looks for a distant fit that is as good, as when two rates can swap their parts.
func (r *Result) warnOfRivals(agreeing []minimum) {
	const coarse = 0.05 // of a value: how far short of its minimum a search may stop
	for _, rival := range agreeing {
		for j, e := range r.Estimates {
			if rival.settled && math.Abs(rival.values[j]-e.Value) > differentValues*e.StdErr+coarse*math.Abs(e.Value) {
				r.warn("another fit is as good, with %s = %.3g; the standard errors do not allow for it", e.Name, rival.values[j])
				return
			}
		}
	}
}
