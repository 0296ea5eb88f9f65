package analyze

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// A flip is bisected to these shares of the range: with closed forms, along trajectories, and with sampling.
	// A point costs more at each level. From one cell they take 21, 8 and 4 halvings.
	exactWidth, simulatedWidth, sampledWidth = 1e-8, 1e-4, 2e-3
	// No scan classifies more points than this, or goes on once its runs have cost this much.
	mostPoints, budget = 4000, 500 * simulate.Millisecond
)

// point is the outcome at one value of a parameter.
type point struct {
	Outcome
	value     float64
	standings []standing
	pending   []bool // by state
	noisy     bool   // it rests on sampling
}

// scan classifies points along a parameter, and bisects wherever neighbours differ.
type scan struct {
	ctx      context.Context
	s        model.Scenario
	param    int
	effort   Effort
	span     float64
	theorems bool

	points        []point // ascending
	spent, budget simulate.Work
}

func (sc *scan) classify(value float64) point {
	a := newAnalysis(sc.ctx, sc.s.WithParam(sc.param, value), sc.effort)
	p := point{Outcome: a.fates(), value: value, pending: make([]bool, len(sc.s.Init))}
	for i, fate := range p.Fates {
		p.pending[i] = p.Pending && fate == model.Undecided && a.fate(i).Pending
	}
	if sc.theorems {
		p.standings = a.classify(&p.Outcome)
	}
	var cost simulate.Work
	p.Sampled, p.noisy, cost = a.runs()
	sc.spent += cost
	return p
}

// add classifies a value, if it is new and in the parameter's domain, and reports whether it did.
func (sc *scan) add(value float64) bool {
	at, found := slices.BinarySearchFunc(sc.points, value, func(p point, v float64) int { return cmp.Compare(p.value, v) })
	if found || !sc.s.Model.Params[sc.param].Domain.Contains(value) || work.Pause(sc.ctx) != nil {
		return false
	}
	sc.points = slices.Insert(sc.points, at, sc.classify(value))
	return true
}

// refine halves the widest gap between neighbours that differ, until all are narrow or the budget is spent.
func (sc *scan) refine() {
	for len(sc.points) < mostPoints && sc.spent < sc.budget {
		middle, widest := 0.0, 0.0
		for k := 1; k < len(sc.points); k++ {
			p, q := &sc.points[k-1], &sc.points[k]
			if gap := q.value - p.value; gap > widest && gap > sc.span*width(p, q) && differ(p, q) {
				middle, widest = p.value+gap/2, gap
			}
		}
		if widest == 0 || !sc.add(middle) {
			return
		}
	}
}

func width(p, q *point) float64 {
	switch {
	case p.noisy && q.noisy:
		return sampledWidth
	case p.Sampled || q.Sampled:
		return simulatedWidth
	}
	return exactWidth
}

// differ also tells apart theorems that fail on different conditions, since they may hold in between.
func differ(p, q *point) bool {
	return !slices.Equal(p.Fates, q.Fates) || !slices.EqualFunc(p.standings, q.standings, func(s, t standing) bool {
		return s.holds == t.holds && s.met == t.met
	})
}
