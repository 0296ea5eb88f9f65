package view

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/solve"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const (
	defaultPaths   = 1024 // whole batches, with about 50 paths beyond each edge of the outer band
	draftPaths     = 128  // one batch of the vector kernels
	fanRows        = 7    // the least height of a panel in which the two bands can be told apart
	curveRows      = 5    // and of one without bands
	tagRoom        = 0.2  // curves of lost paths that end closer than this share a tag
	collapsedBelow = 0.05 // of its start
	lostHeight     = 0.8  // of the panel of lost paths, beside a species' 1
)

// Places in a solve.Quantiles.
const (
	q05 = iota
	q25
	median
	q75
	q95
)

var quantileNames = [len(solve.Quantiles{})]string{"q05", "q25", "median", "q75", "q95"}

func computeEnsemble(ctx context.Context, j job) error {
	paths := cmp.Or(j.options.Paths, defaultPaths)
	counts := []int{paths}
	if !j.print && j.Random() && paths > 2*draftPaths {
		counts = append(j.draftCounts(), paths)
	}
	var calm trajectory
	for _, n := range counts {
		fan, shrunk, err := withPathsThatFit(n, func(n int) (solve.Fan, error) {
			return solve.Bands(ctx, j.Scenario, solve.BandOptions{Paths: n, LostBelow: j.options.LostBelow})
		})
		if err != nil {
			return err
		}
		fan.Warnings = append(fan.Warnings, shrunk...)
		if calm.values == nil {
			calm, err = follow(ctx, solve.NewNoiseFreePath(j.Scenario), fan.Times[len(fan.Times)-1], len(fan.Times)-1, false)
			if err != nil {
				return err
			}
		}
		if picture := func() Picture { return j.fanPicture(fan, calm) }; n < paths {
			j.draft(picture)
		} else {
			j.emit(picture())
		}
	}
	return nil
}

func (j job) fanPicture(fan solve.Fan, calm trajectory) Picture {
	s := scene.Scene{Title: "The spread of many paths"}
	times := scene.Axis{Label: "t", Max: j.TEnd}
	lost := j.lostPanel(fan)
	anyLost := len(lost.Layers) > 0
	room := j.size.Rows / fanRows
	if !j.Random() {
		room = j.size.Rows / curveRows
	} else if anyLost {
		room--
	}
	shown, which := j.choose(j.dyingFirst(fan), room)
	for _, state := range shown {
		panel := j.fanPanel(state, fan, calm)
		panel.X = times
		s.Panels = append(s.Panels, panel)
	}
	if !j.Random() {
		same := "Without noise all paths are the same."
		if !j.print {
			same += j.noiseAdvice()
		}
		s.Notes = slices.Concat(which, []string{same})
		return Picture{Scene: s, Table: j.fanTable(fan, calm), Warnings: fan.Warnings}
	}
	count := fmt.Sprintf("%d paths", fan.Paths)
	threshold := cell.Number(cmp.Or(j.options.LostBelow, solve.DefaultLostBelow), 3)
	switch {
	case len(j.populations()) == 0:
		count += "."
	case !anyLost && j.timesLost(fan) != nil:
		count += "; lost: below " + threshold + "."
	case anyLost:
		lost.X = times
		s.Panels = append(s.Panels, lost)
		meaning := "; lost: below "
		if j.wide() {
			meaning = ". A path counts as lost while it is below "
		}
		count += meaning + threshold + "."
	default:
		count += "; none below " + threshold + "."
	}
	s.Notes = slices.Concat(which, j.timesLost(fan), []string{count})
	if calm.failure != nil {
		s.Notes = append(s.Notes, "The path without noise failed: "+calm.failure.Error()+".")
	}
	return Picture{Scene: s, Table: j.fanTable(fan, calm), Warnings: fan.Warnings}
}

// timesLost says when the populations that start above the level are first below it.
func (j job) timesLost(fan solve.Fan) []string {
	var parts []string
	for _, state := range j.dyingFirst(fan) {
		lost, name := fan.States[state].TimeLost, j.Model.States[state].Symbol
		switch {
		case !slices.Contains(j.populations(), state) || lost.Share == 0 || fan.States[state].Lost[0] > 0:
		case lost.HasMean():
			parts = append(parts, fmt.Sprintf("%s at mean t = %s ± %s", name, cell.Number(lost.Mean, 3), cell.Number(lost.MeanError, 1)))
		case lost.HasMedian():
			parts = append(parts, fmt.Sprintf("%s in %s, median t = %s", name, cell.Percent(lost.Share), cell.Number(lost.Median, 2)))
		default:
			parts = append(parts, name+" in "+cell.Percent(lost.Share))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"First lost: " + strings.Join(parts, "; ") + "."}
}

// dyingFirst orders the states for a window that cannot show them all: first
// the populations whose median has collapsed, the furthest fallen leading.
func (j job) dyingFirst(fan solve.Fan) []int {
	fall := func(state int) float64 {
		if !j.hasFate(state) || j.Init[state] <= 0 {
			return 0
		}
		return min(fan.States[state].Logs[len(fan.Times)-1][median]-math.Log(collapsedBelow*j.Init[state]), 0)
	}
	states := j.states()
	slices.SortStableFunc(states, func(a, b int) int { return cmp.Compare(fall(a), fall(b)) })
	return states
}

// quantileSeries turns a state's quantiles at each time into a series for each quantile.
func quantileSeries(quantiles []solve.Quantiles) (series [len(quantileNames)][]float64) {
	for _, at := range quantiles {
		for q, v := range at {
			series[q] = append(series[q], v)
		}
	}
	return series
}

func (j job) fanPanel(state int, fan solve.Fan, calm trajectory) scene.Panel {
	q, without := quantileSeries(fan.States[state].Values), calm.values[state]
	if j.logarithmic(state) {
		q, without = quantileSeries(fan.States[state].Logs), calm.logs[state]
	}
	lo, hi := scene.Extent(q[q05], q[q95])
	if calm.failure == nil {
		lo, hi = scene.Extent([]float64{lo, hi}, without)
	}
	if j.hasFate(state) && !j.options.Log && (lo < hi/3 || !j.Random()) {
		lo = 0
	}
	color := cell.Species(state)
	panel := j.statePanel(state, j.stateAxis(state, lo, hi))
	panel.Layers = []scene.Layer{scene.Line{X: fan.Times, Y: q[median], Color: color}}
	if j.Random() {
		panel.Layers = []scene.Layer{
			scene.Band{X: fan.Times, Low: q[q05], High: q[q95], Color: color, Label: "90%"},
			scene.Band{X: fan.Times, Low: q[q25], High: q[q75], Color: color, Strong: true, Label: "50% of paths"},
			scene.Line{X: calm.times, Y: without, Stroke: scene.Dashed, Label: "no noise"},
			scene.Line{X: fan.Times, Y: q[median], Color: color, Label: "median"},
		}
	}
	return panel
}

// lostPanel has a curve for each population that is ever lost.
func (j job) lostPanel(fan solve.Fan) scene.Panel {
	panel := scene.Panel{Y: scene.Axis{Label: "lost", Max: 1, Format: scene.Percents}, Height: lostHeight}
	last, states := len(fan.Times)-1, j.populations()
	slices.SortStableFunc(states, func(a, b int) int { return cmp.Compare(fan.States[a].Lost[last], fan.States[b].Lost[last]) })
	var lines []scene.Line
	for _, state := range states { // the most lost comes last, and so keeps its colour where curves meet
		lost := fan.States[state].Lost
		if slices.Max(lost) == 0 {
			continue
		}
		tag := j.Model.States[state].Symbol + " " + cell.Percent(lost[last])
		if n := len(lines) - 1; n >= 0 && lost[last]-lines[n].Y[last] < tagRoom {
			tag, lines[n].Tag = tag+", "+lines[n].Tag, ""
		}
		lines = append(lines, scene.Line{X: fan.Times, Y: lost, Color: cell.Species(state), Tag: tag})
	}
	panel.Layers = lists.Convert(lines, func(l scene.Line) scene.Layer { return l })
	return panel
}

func (j job) fanTable(fan solve.Fan, calm trajectory) Table {
	table := Table{{Name: "t", Numbers: fan.Times}}
	for state, band := range fan.States {
		name := j.Model.States[state].Name + "_"
		for q, series := range quantileSeries(band.Values) {
			table = append(table, Column{Name: name + quantileNames[q], Numbers: series})
		}
		gaps := slices.Repeat([]float64{math.NaN()}, len(fan.Times)-len(calm.times))
		table = append(table, Column{Name: name + "noise_free", Numbers: slices.Concat(calm.values[state], gaps)})
		if j.IsPopulation(state) {
			table = append(table, Column{Name: name + "lost", Numbers: band.Lost})
		}
	}
	_, fed := WithFates(j.Scenario)
	for _, state := range fed {
		table = append(table, Column{Name: j.Model.States[state].Name + "_lost", Numbers: fan.States[state].Lost})
	}
	return table
}
