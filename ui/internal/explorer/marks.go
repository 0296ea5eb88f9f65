package explorer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/naming"
)

func (a *app) trackMarks(param int) sliders.Marks {
	found := a.results.Marks(param)
	marks := sliders.Marks{Stale: !found.Current}
	for _, m := range found.List {
		if m.State >= 0 {
			marks.Fates = append(marks.Fates, m.Value)
		} else {
			marks.Theorems = append(marks.Theorems, m.Value)
		}
	}
	bifurcations := a.results.Bifurcations(param)
	marks.BifurcationsStale = !bifurcations.Current
	for _, e := range bifurcations.Events {
		marks.Bifurcations = append(marks.Bifurcations, e.Param)
	}
	return marks
}

// bifurcationMarks are the current bifurcations along a slider, each with its sentence.
func (a *app) bifurcationMarks(s sliders.Slider) (marks []analyze.Mark) {
	found := a.results.Bifurcations(s.Index)
	if !found.Current {
		return nil
	}
	for _, e := range found.Events {
		text := naming.Point(e) + " at " + s.Label() + " = " + cell.Number(e.Param, 4)
		if a.setup.Scenario.Random() {
			text += " without noise"
		}
		marks = append(marks, analyze.Mark{Param: s.Index, Estimate: analyze.Estimate{Value: e.Param}, State: -1, Text: text})
	}
	return marks
}

// critical is the sentence on the nearest value of a parameter at which a fate
// flips, or on why there is none. It is empty while nothing is known.
func (a *app) critical(s sliders.Slider) (text string, located bool) {
	if s.Start {
		return "", false
	}
	found, now := a.results.Marks(s.Index), s.In(a.setup.Scenario)
	switch {
	case !found.Current || a.results.Analysis.Report == nil || len(a.results.Analysis.Report.Species) == 0:
		return "", false
	case found.Partial && s == a.chosen():
		return "searching along " + s.Label() + "…", false
	case found.Partial:
		return "choose " + s.Label() + " to search along it", false
	case found.Err != nil:
		return fmt.Sprintf("the search along %s failed: %v", s.Label(), found.Err), false
	}
	text, nearest := noFlip(a.results.Analysis.Report.Species, s.Label()), math.Inf(1)
	for _, m := range slices.Concat(found.List, found.Beyond) {
		if distance := math.Abs(m.Value - now); m.State >= 0 && distance < nearest {
			text, nearest = m.Text, distance
		}
	}
	return text, !math.IsInf(nearest, 1)
}

// noFlip words an empty search, which is no evidence about a fate that is undecided.
func noFlip(species []analyze.Species, slider string) string {
	undecided := func(s analyze.Species) bool { return s.Fate == model.Undecided }
	switch {
	case !slices.ContainsFunc(species, undecided):
		return "no flip of fate found along " + slider
	case len(slices.DeleteFunc(slices.Clone(species), undecided)) == 0:
		return "no fate is decided, so flips are not known"
	}
	return "no flip found along " + slider + "; some fates are undecided"
}

func (a *app) criticalLine() prose.Line {
	switch text, located := a.critical(a.chosen()); {
	case located && a.theme.ASCII(): // where the mark would read as a species called x
		return prose.Line{prose.Plain(text)}
	case located:
		return prose.Line{prose.In(cell.Bad, "× "), prose.Plain(text)}
	case text != "":
		return prose.Line{prose.Dim(text)}
	}
	return nil
}

// passMark moves the chosen slider just past the next mark, so that the flip shows.
func (a *app) passMark(direction int) {
	s := a.chosen()
	if s.Start {
		a.say(cell.Dim, "Only parameters have marks.")
		return
	}
	found := a.results.Marks(s.Index)
	d, now := float64(direction), s.In(a.setup.Scenario)
	ahead := slices.DeleteFunc(slices.Concat(found.List, a.bifurcationMarks(s)), func(m analyze.Mark) bool {
		return d*m.Value < d*now || s.Nudge(m.Value, direction, sliders.Fine) == now
	})
	bifurcations := a.results.Bifurcations(s.Index)
	if !found.Current || len(ahead) == 0 && (found.Partial || !bifurcations.Current) {
		a.say(cell.Dim, "The marks along "+s.Label()+" are still being worked out.")
		return
	}
	if len(ahead) == 0 {
		text := "No more marks that way along " + s.Label() + "."
		if !bifurcations.Cycles {
			text += " Cycles are still being followed."
		} else if !bifurcations.Complete {
			text += " Branches shows what was not followed."
		}
		a.say(cell.Dim, text)
		return
	}
	slices.SortStableFunc(ahead, func(x, y analyze.Mark) int { return cmp.Compare(d*x.Value, d*y.Value) })
	value := s.Nudge(ahead[0].Value, direction, sliders.Fine)
	a.change(s.Set(a.setup.Scenario, value))
	a.say(cell.Accent, tally(slices.DeleteFunc(ahead, func(m analyze.Mark) bool { return d*m.Value > d*value })))
}

// tally words marks, and counts those that read alike, as in a cascade.
func tally(marks []analyze.Mark) string {
	var texts []string
	counts := map[string]int{}
	for _, m := range marks {
		if counts[m.Text] == 0 {
			texts = append(texts, m.Text)
		}
		counts[m.Text]++
	}
	for i, text := range texts {
		if counts[text] > 1 {
			texts[i] += fmt.Sprintf(" (%d of them)", counts[text])
		}
	}
	return strings.Join(texts, "; ")
}
