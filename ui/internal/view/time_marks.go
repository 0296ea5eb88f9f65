package view

import (
	"math"
	"slices"
	"strings"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// bandLooks are the ways to draw the paper's bands, one for each label, with
// a sample. Solid stands for a shading, as a second would not show on the first.
var bandLooks = [...]struct {
	sample string
	stroke scene.Stroke
}{{"░░", scene.Solid}, {"╌╌", scene.Dashed}, {"··", scene.Dotted}}

// bandLabels are the labels of the guides that are bands, each once.
func (c TimeChart) bandLabels() []string {
	var labels []string
	for _, g := range c.Guides {
		if g.Low != g.High && !slices.Contains(labels, g.Label) {
			labels = append(labels, g.Label)
		}
	}
	return labels
}

// bandLook is the index in bandLooks for the n-th label. A terminal has no
// shading, against which a curve's dots would fade.
func (c TimeChart) bandLook(n int) int {
	if !c.inPrint() {
		n++
	}
	return min(n, len(bandLooks)-1)
}

// BandKey names the paper's bands, for a terminal to write outside the chart:
// inside, the names would cover the curves that the bands are about.
func (c TimeChart) BandKey() string {
	key := c.bandLabels()
	for i, label := range key {
		key[i] = bandLooks[c.bandLook(i)].sample + " " + label
	}
	return strings.Join(key, "  ")
}

// guides are the paper's bands and lines: the shadings, and the rules to go over
// them. A figure names them in its legend; a terminal names a line where it lies.
func (c TimeChart) guides(states []model.Variable, group []int) (zones, rules []scene.Layer) {
	bands, lines := c.bandLabels(), map[int]int{}
	for _, g := range c.guidesOf(group) {
		low, high := g.Low, g.High
		if c.Log {
			low, high = math.Log(max(low, math.SmallestNonzeroFloat64)), math.Log(high)
		}
		color := cell.Species(g.State)
		if c.Strips && !c.inPrint() { // the strip says whose it is, and grey gives way to the curve
			color = cell.Dim
		}
		rule := scene.Rule{At: high, Color: color.Muted()}
		if g.Low == g.High {
			rule.Stroke = [...]scene.Stroke{scene.Dashed, scene.Dotted}[lines[g.State]%2]
			lines[g.State]++
			if c.inPrint() {
				rule.Label = g.Label
			} else {
				rule.Tag = g.Label
			}
			rules = append(rules, rule)
			continue
		}
		if c.inPrint() {
			rule.Label = g.Label + " for " + states[g.State].Symbol
		}
		rule.Stroke = bandLooks[c.bandLook(slices.Index(bands, g.Label))].stroke
		if rule.Stroke == scene.Solid {
			zones = append(zones, scene.Zone{From: low, To: high, Color: color, Label: rule.Label})
		} else {
			rules = append(rules, rule, scene.Rule{At: low, Color: rule.Color, Stroke: rule.Stroke})
		}
	}
	return zones, rules
}

// history marks the sliding stretches and the moves of sliders since a time.
func history(path *live.Snapshot, from float64) []scene.Layer {
	var layers []scene.Layer
	for _, s := range path.Sliding {
		if s.To > from {
			layers = append(layers, scene.Stretch{From: s.From, To: s.To, Color: cell.Good, Label: "sliding"})
		}
	}
	for _, change := range slices.Backward(path.Changes) {
		tag := "several changed"
		if change.Param != live.Several {
			tag = path.Scenario.Model.Params[change.Param].Symbol + "=" + cell.Number(change.Value, 4)
		}
		layers = append(layers, scene.Moment{At: change.Time, Color: cell.Text, Tag: tag})
	}
	return layers
}
