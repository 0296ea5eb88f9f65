package cycle

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/phase"
	"trophic/sim/work"
)

const (
	// Paths are run at the ends of so many parts of the range.
	// A part beside an oscillation that no family holds, or in which a stable one ends, is cut up again.
	// Both are budgets. Together they give a value for each dot of a chart.
	surveyParts, finerParts = 24, 8
	// A path of a survey gets so many steps, of this tolerance. The chaos of Hastings and Powell then has about forty bursts.
	surveySteps, surveyTolerance = 3000, 1e-6
	// It is at rest within this share of a stable equilibrium, and has escaped at this multiple of the largest start or equilibrium.
	// Both are margins. A cycle smaller than the first is near its Hopf point, from which it is followed anyway.
	surveyNearRest, escape = 1e-2, 1e4
	// Where the first round found nothing new, the second's scattered starts are thinned to about so many steps of scouts.
	// That spares models with a slow state, such as Hastings and Powell's, whose every far start takes a thousand.
	scatterSteps = 3000
	// A cycle that only the finer parts show is followed if it has at most so many peaks.
	// Longer ones belong to windows of chaos too narrow to see, of which there is no end.
	fewTurns = 6
	// The search for equilibria to start beside may cost so many operations: about as much as one path.
	searchBudget = 200_000
	// Under seasons, paths start on the smaller faces at the first so many values: the first round, which spans the range.
	faceValues = 5
	// A path starts this far from a focus, relative to its coordinates.
	// That is beyond surveyNearRest, and an instability needs only four e-foldings to show.
	nudge = 0.02
)

// Survey runs paths across the range and at the given values. It follows the cycles that
// they reach, and keeps the other lasting oscillations as Sampled.
func (fs *Families) Survey(ctx context.Context, also []float64) error {
	pr := fs.problem
	grid := func(k int) float64 { return min(pr.hi, pr.lo+pr.width()*float64(k)/(surveyParts*finerParts)) }
	var coarse, fine []float64
	for k := range surveyParts + 1 {
		coarse = append(coarse, grid(k*finerParts))
	}
	// Most paths of the second round end early, on the cycles that the first has led to.
	var rounds [2][]float64
	for k, value := range slices.Concat(coarse, also) {
		rounds[min(k%6, 1)] = append(rounds[min(k%6, 1)], value)
	}
	for _, values := range rounds {
		if err := fs.surveyAt(ctx, values, true); err != nil {
			return err
		}
	}
	for k := range surveyParts {
		sampled := slices.ContainsFunc(fs.Sampled, func(s Summary) bool { return coarse[k] <= s.Param && s.Param <= coarse[k+1] })
		for l := 1; l < finerParts; l++ {
			// Both ends of a part may lie in windows of chaos.
			if value := grid(k*finerParts + l); sampled || (fs.attracts(coarse[k]) || fs.attracts(coarse[k+1])) && !fs.attracts(value) {
				fine = append(fine, value)
			}
		}
	}
	err := fs.surveyAt(ctx, fine, !pr.smooth)
	fs.noteUnsettled()
	slices.SortStableFunc(fs.Sampled, func(a, b Summary) int { return cmp.Compare(a.Param, b.Param) })
	return err
}

// noteUnsettled makes a gap of each run of values at which no end was found.
func (fs *Families) noteUnsettled() {
	// Near a cycle of saddles, a path that lingers at one passes for resting. So a run may skip a few parts.
	const skipped = 3.5
	values := slices.DeleteFunc(fs.unsettled, func(value float64) bool {
		return fs.attracts(value) || slices.ContainsFunc(fs.Sampled, func(s Summary) bool { return s.Param == value })
	})
	slices.Sort(values)
	for k, value := range values {
		from := values[max(k-1, 0)]
		if value-from > skipped*fs.problem.width()/surveyParts {
			from = value
		}
		fs.addGap(from, value, "No path was seen to settle.")
	}
}

// attracts reports whether a family has a stable orbit at a value.
func (fs *Families) attracts(value float64) bool {
	return slices.ContainsFunc(fs.at(value), func(o *orbit) bool { return o.Stability() == phase.Stable })
}

// Spacing is the distance between neighbours in Sampled.
func (fs *Families) Spacing() float64 { return fs.problem.width() / (surveyParts * finerParts) }

func (fs *Families) surveyAt(ctx context.Context, values []float64, thorough bool) error {
	explorers, first := make([]explorer, len(values)), fs.surveyed
	stride := 1 + len(values)*fs.detour/scatterSteps
	if err := work.Each(ctx, len(values), func(k int) (err error) {
		scattered := 0
		if k%stride == stride/2 {
			scattered = 1
		}
		explorers[k], err = fs.problem.explore(ctx, values[k], fs.at(values[k]), first+k, scattered, thorough)
		return err
	}); err != nil {
		return err
	}
	var all []*watcher
	fs.surveyed, fs.detour = first+len(values), 0
	for _, x := range explorers {
		all, fs.detour = append(all, x.seen...), fs.detour+x.detour/len(values)
	}
	if len(all) > 0 {
		fs.detour = 0
	}
	// The simplest cycles go first: the others may branch from them.
	slices.SortStableFunc(all, func(a, b *watcher) int {
		return cmp.Or(cmp.Compare(a.seasons(), b.seasons()), cmp.Compare(a.summary.turns(), b.summary.turns()))
	})
	for _, w := range all {
		switch o := w.orbit; {
		case o != nil && fs.holds(o):
		case o != nil && (thorough || o.turns() <= fewTurns) && fs.operations < mostOperations:
			fs.queue = append(fs.queue, seed{chart: o.chart, seasons: o.seasons, loop: o.loop})
			if err := fs.drain(ctx); err != nil {
				return err
			}
		case w.ending == unsettled && o == nil:
			fs.unsettled = append(fs.unsettled, w.value)
		case w.ending == unsettled: // an orbit that no path was seen to reach
		default:
			fs.Sampled = append(fs.Sampled, w.summary)
			if w.ending == repeating {
				fs.addGap(w.value-fs.Spacing(), w.value+fs.Spacing(), "Cycles were found by simulation alone.")
			}
		}
	}
	return nil
}

func (w *watcher) seasons() int {
	if w.orbit == nil {
		return 0
	}
	return w.orbit.seasons
}

// turns is the most peaks that a state has.
func (s Summary) turns() (most int) {
	for _, peaks := range s.Peaks {
		most = max(most, len(peaks))
	}
	return most
}

// at gives, roughly, the orbits of the families at a value: a neighbour, with its range interpolated.
func (fs *Families) at(value float64) (orbits []*orbit) {
	for _, family := range fs.followed {
		for k, b := range family[1:] {
			a := family[k]
			if (a.Param-value)*(b.Param-value) > 0 || a.Param == b.Param {
				continue
			}
			if b.critical {
				a, b = b, a
			}
			if b.critical {
				continue
			}
			o, share := new(*b), (value-b.Param)/(a.Param-b.Param)
			o.Low, o.High, o.Period = slices.Clone(b.Low), slices.Clone(b.High), b.Period+share*(a.Period-b.Period)
			for i := range o.Low {
				o.Low[i], o.High[i] = b.Low[i]+share*(a.Low[i]-b.Low[i]), b.High[i]+share*(a.High[i]-b.High[i])
			}
			orbits = append(orbits, o)
		}
	}
	return orbits
}
