package view

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const (
	densityTail    = 0.003 // of the draws at each end, which are off the axis
	histogramRows  = 7     // the least height of a histogram above another
	histogramCols  = 16    // and its least width beside one
	labelMargin    = 4     // columns of its width that its name cannot use
	mostBins       = 100   // more would show the noise of the draws
	exactPoints    = 400   // four to a bin, for a smooth curve
	offTheTop      = 100   // times the axis: where the curve of an infinite density heads
	restingSpread  = 1e-4  // relative: a state that varies less is at rest
	settlingParts  = 3     // the first and last of this many parts of a path are compared
	settlingShrink = 0.5   // and it is settling if its range has shrunk to this share
	spanOfSampling = 2     // in units of TEnd, after a burn-in of 1
)

// A longRun is draws from late in many paths, with the fates that say which of them mean anything.
type longRun struct {
	job
	solve.Draws
	fates []model.Fate
	exact map[int]func(float64) float64
}

func computeDensity(ctx context.Context, j job) error {
	if _, y := j.options.Pair(j.Model); j.options.Joint && y < 0 {
		return j.cannot("A joint density needs two states, and this model has one.")
	}
	outcome, err := analyze.Fates(ctx, j.Scenario, analyze.Rough)
	if err != nil {
		return err
	}
	r := longRun{job: j, fates: outcome.Fates, exact: map[int]func(float64) float64{}}
	for _, state := range j.states() {
		if density, ok := analyze.Stationary(ctx, j.Scenario, state); ok {
			r.exact[state] = density
		}
	}
	passes := j.samplingPasses()
	for i, pass := range passes {
		pass.BurnIn, pass.Span = j.TEnd, spanOfSampling*j.TEnd
		r.Draws = solve.Draws{} // so that the draft's can go while this pass waits for memory
		draws, shrunk, err := withPathsThatFit(pass.Paths, func(paths int) (solve.Draws, error) {
			pass.Paths = paths
			return solve.Sample(ctx, j.Scenario, pass)
		})
		if err != nil {
			return err
		}
		r.Draws = draws
		r.Warnings = append(r.Warnings, shrunk...)
		if i < len(passes)-1 {
			j.preview(r.picture)
		}
	}
	j.emit(r.picture())
	return nil
}

func (j job) samplingPasses() []solve.SampleOptions {
	switch {
	case !j.Random():
		return []solve.SampleOptions{{Paths: 1, Draws: 50_000}}
	case j.print:
		return []solve.SampleOptions{{Paths: 2048, Draws: 400}}
	}
	return lists.Convert(append(j.draftCounts(), 768), func(paths int) solve.SampleOptions { return solve.SampleOptions{Paths: paths, Draws: 200} })
}

func (r longRun) picture() Picture {
	if r.options.Joint {
		return r.jointPicture()
	}
	candidates := r.states()
	if i := r.Model.StateIndex(r.options.Species); i >= 0 {
		candidates = []int{i}
	}
	spread, why := r.spread(candidates)
	if len(spread) == 0 {
		return r.nothing(why)
	}
	s := scene.Scene{Title: "Long-run densities"}
	room := r.size.Rows / histogramRows
	if room < len(spread) || r.print {
		s.Columns = min(max(r.size.Cols/histogramCols, 1), 3)
		if len(spread) == 4 && room > 1 {
			s.Columns = min(s.Columns, 2)
		}
		room = max(room, 1) * s.Columns
	}
	shown, which := r.choose(spread, room)
	table := newTable("state", "from", "to", "density", "exact")
	for _, state := range shown {
		s.Panels = append(s.Panels, r.histogram(state, r.size.Cols/max(min(s.Columns, len(shown)), 1), table))
	}
	s.Notes = slices.Concat(why, which, r.crowded(shown), []string{r.source()})
	return Picture{Scene: s, Table: table, Warnings: slices.Concat(r.Warnings, r.settling(shown))}
}

// spread is those states that have a density, and a sentence on each of the rest.
func (r longRun) spread(states []int) (spread []int, why []string) {
	for _, i := range states {
		symbol := r.Model.States[i].Symbol
		switch lo, hi := bulk(r.late(i), 0); {
		case r.fates[i] == model.Extinct:
			why = append(why, symbol+" dies out.")
		case r.hasFate(i) && hi < solve.DefaultLostBelow*r.Init[i]:
			why = append(why, symbol+" dies out from this start.")
		case hi-lo <= restingSpread*math.Abs(hi) || !r.Random() && hi-lo <= restingSpread*math.Abs(r.Init[i]):
			why = append(why, symbol+" comes to rest at "+cell.Number(hi, 3)+".")
		default:
			spread = append(spread, i)
		}
	}
	return spread, why
}

// late is the draws that tell whether a state has come to rest. Without noise
// they are the last of one path, whose earlier ones may be its way there.
func (r longRun) late(state int) []float64 {
	if draws := r.Values[state]; !r.Random() {
		return draws[len(draws)-len(draws)/settlingParts:]
	}
	return r.Values[state]
}

// settling is a warning if the swings of a path without noise are still dying down.
func (r longRun) settling(states []int) []string {
	for _, i := range states {
		late := r.late(i)
		lo, hi := scene.Extent(late)
		if from, to := scene.Extent(r.Values[i][:len(late)]); !r.Random() && hi-lo < settlingShrink*(to-from) {
			return []string{"Not the long run yet: " + r.Model.States[i].Symbol + " is still settling."}
		}
	}
	return nil
}

func (r longRun) nothing(why []string) Picture {
	var p Picture
	p.Scene.Message = "There is no long-run spread to show.\n\n" + strings.Join(why, "\n")
	if !r.Random() {
		p.Scene.Message += "\n\nThere is no noise." + r.noiseAdvice()
	}
	return p
}

// crowded is a note if half of a population's draws would fall in the first bar or two.
func (r longRun) crowded(states []int) []string {
	const crowdedBelow = 0.05 // of the axis
	for _, i := range states {
		median, _ := bulk(r.Values[i], nearlyHalf)
		if _, hi := bulk(r.Values[i], densityTail); !r.print && !r.options.Log && r.hasFate(i) && median < crowdedBelow*hi {
			return []string{"Most draws lie near 0: try the log scale."}
		}
	}
	return nil
}

func (r longRun) source() string {
	paths := "the path"
	if r.Paths > 1 {
		paths = fmt.Sprintf("%d paths", r.Paths)
	}
	return fmt.Sprintf("Values of %s from t = %s to %s.", paths, cell.Number(r.TEnd, 3), cell.Number((1+spanOfSampling)*r.TEnd, 3))
}
