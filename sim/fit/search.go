package fit

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/work"
)

const (
	// Starts are tried in rounds, until enough of them have ended at the best misfit.
	startsPerRound, mostStarts, enoughAgreeing = 12, 60, 3
	sameMisfit                                 = 2e-3 // relative; well above what a search leaves
	searchTolerance                            = 1e-6
	// A start is the guess times a ratio up to the first of these, or the best of so many draws with the second.
	nearRatio, farRatio, draws = 5.0, 100.0, 24
	// A path may take this multiple of the steps of the guess, or later of the best fit, and some
	// more. Starts that make the model far faster than that would take most of the time.
	stepRatio, spareSteps = 4, 120
)

// pace classes paths by their steps, in powers of two.
func (m minimum) pace() int { return bits.Len(uint(m.steps)) }

// search gives the ends of all its starts, the best first.
func (p *problem) search(ctx context.Context) (found []minimum, _ error) {
	guess := p.draw(nil, 1, false)
	steps := p.stepsOf(ctx, guess)
	for len(found) < mostStarts && p.agreeing(found) < enoughAgreeing {
		p.stepLimit = stepRatio*steps + spareSteps
		round := make([]minimum, startsPerRound)
		err := work.Each(ctx, len(round), func(k int) error {
			round[k] = p.explore(ctx, len(found)+k)
			return ctx.Err()
		})
		if err != nil {
			return nil, err
		}
		found = append(found, round...)
		slices.SortStableFunc(found, func(a, b minimum) int { return cmp.Compare(a.sse, b.sse) })
		steps = found[0].steps
		if found[0].err != nil {
			steps = p.stepLimit
		}
	}
	return found, nil
}

// stepsOf is 0 for a path that fails.
func (p *problem) stepsOf(ctx context.Context, values []float64) int {
	_, steps, _ := p.follow(ctx, p.plain, values, stage{points: len(p.points), tolerance: searchTolerance}, nil)
	return steps
}

func (p *problem) agreeing(found []minimum) (count int) {
	const pathError = 100 * searchTolerance // what coarse paths leave of a perfect fit
	floor := p.negligible() / exactFit * pathError * pathError
	for _, m := range found {
		if finite(m.sse) && m.sse <= found[0].sse*(1+sameMisfit)+floor {
			count++
		}
	}
	return count
}

// explore descends from the n-th start. Three in four take in the data bit by bit: a path with the
// wrong period is out of step with long data, where it has false minima, but not yet with the first cycle.
func (p *problem) explore(ctx context.Context, n int) minimum {
	d := descent{stage: stage{tolerance: searchTolerance}, byRatios: true, goal: 1e-2, iterations: 10}
	d.points = min(max(len(p.points)>>(n%4), 2*len(p.unknowns)), len(p.points))
	values := p.start(ctx, n, d.stage)
	for ; d.points < len(p.points); d.points *= 2 {
		values = p.descend(ctx, values, d).values
	}
	d.points, d.goal, d.iterations = len(p.points), sameMisfit/20, 25
	values = p.descend(ctx, values, d).values
	d.byRatios, d.iterations = false, 8
	m := p.descend(ctx, values, d)
	m.steps = p.stepsOf(ctx, m.values)
	return m
}

// start is the guess itself twice, and then by turns one draw near it and the best of many far from it.
func (p *problem) start(ctx context.Context, n int, st stage) []float64 {
	random := rand.New(rand.NewPCG(uint64(n), 0)) //nolint:gosec // the same in every run
	if n == 0 || n == 2 {
		return p.draw(nil, 1, false)
	}
	best, least := p.draw(random, nearRatio, n%2 == 0), math.Inf(1)
	for k := 0; k < draws && n%3 != 0; k++ {
		values := p.draw(random, farRatio, k%2 == 0)
		if r, err := p.residuals(ctx, values, st.beating(least)); err == nil && floats.Dot(r, r) < least {
			best, least = values, floats.Dot(r, r)
		}
	}
	return best
}

// draw multiplies each guess by up to ratio or its inverse; without a source it is the guess. A guess
// of 0, and if either sign is asked for one whose slider has both, is drawn from its slider.
func (p *problem) draw(random *rand.Rand, ratio float64, eitherSign bool) []float64 {
	values := make([]float64, len(p.unknowns))
	for j, u := range p.unknowns {
		switch {
		case random == nil:
			values[j] = u.Value
		case u.Value == 0 || eitherSign && u.Min < 0 && u.Max > 0:
			values[j] = u.toward(u.Value, u.Min+random.Float64()*(u.Max-u.Min))
		default:
			values[j] = u.toward(u.Value, u.Value*math.Pow(ratio, 2*random.Float64()-1))
		}
	}
	return values
}
