package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

// A region is how one outcome shows on a plane.
type region struct {
	scene.Class        // without a Color, it takes the first free hue from hue on
	hue, rank   int    // rank orders the legend
	theorems    string // that it is about: they keep one colour, whether right or wrong
}

// Ranks of the regions that follow the named ones in the legend.
const (
	rankAllWrong = 1000 + iota
	rankWrong
	rankNone
	rankUnsure
)

var (
	failedRegion    = region{Class: scene.Class{Color: cell.Warn, Label: "analysis failed", Tag: "failed"}, rank: rankUnsure}
	undecidedRegion = region{Class: scene.Class{Color: cell.Faint, Label: "undecided", Tag: "?"}, rank: rankUnsure}
)

const wrongKey = "wrong"

// Hues, as arguments of cell.Species, that are the same on every plane.
const allPersistHue, dependsHue = 3, 5

func (j job) fateRegion(o *analyze.Outcome) region {
	switch {
	case slices.Contains(o.Fates, model.Undecided):
		return undecidedRegion
	case slices.Contains(o.Fates, model.DependsOnStart):
		return region{Class: scene.Class{Label: "depends on the start", Tag: "depends"}, hue: dependsHue, rank: rankNone}
	}
	var names []string
	var r region
	for i, fate := range o.Fates {
		if fate == model.Persists {
			names, r.hue = append(names, j.Model.States[i].Symbol), i
		}
	}
	r.Tag, r.rank = strings.Join(names, ","), -len(names)
	r.Label = "only " + strings.Join(names, ", ")
	switch {
	case len(names) == 0:
		return region{Class: scene.Class{Color: cell.Dim, Label: "none persists", Tag: "none"}, rank: rankNone}
	case slices.Contains(o.Fates, model.Extinct):
	case len(names) == 1:
		r.Label, r.hue = names[0]+" persists", allPersistHue
	default:
		r.Label, r.hue = "all persist", allPersistHue
	}
	return r
}

func (j job) theoremRegion(o *analyze.Outcome) region {
	var held, wrong []string
	var r region
	for i, holds := range o.Holds {
		id := j.Model.Theorems[i].ID
		if holds == analyze.Holds && len(j.Model.Theorems[i].Conditions) > 0 {
			held, r.hue, r.rank = append(held, id), i, i
		}
		if o.Contradicted[i] {
			wrong = append(wrong, id)
		}
	}
	switch {
	case len(wrong) > 1:
		class := scene.Class{Color: cell.Bad, Hatched: true, Label: strings.Join(wrong, "+") + " wrong", Tag: "both wrong", Key: wrongKey}
		if len(wrong) > 2 {
			class.Tag = fmt.Sprint(len(wrong), " wrong")
		}
		return region{Class: class, rank: rankAllWrong}
	case len(wrong) == 1:
		tag := wrong[0] + " wrong"
		return region{Class: scene.Class{Hatched: true, Label: tag, Tag: tag}, hue: slices.Index(o.Contradicted, true), rank: rankWrong, theorems: wrong[0]}
	case slices.Contains(o.Holds, analyze.Unknown):
		return undecidedRegion
	case len(held) == 0:
		return region{Class: scene.Class{Color: cell.Dim, Label: "no theorem", Tag: "none"}, rank: rankNone}
	}
	r.Tag = strings.Join(held, "+")
	r.Label, r.theorems = r.Tag+" holds", r.Tag
	r.Key = r.Tag
	if len(held) > 1 {
		r.Label = r.Tag + " hold"
	}
	if j.wide() {
		r.Key = r.Label // a bare number could be taken for a value
	}
	return r
}

// paint turns outcomes into regions, with a class for each region among them.
func paint(raster scene.Raster, cells []*analyze.Outcome, regionOf func(*analyze.Outcome) region) scene.Regions {
	byOutcome := map[*analyze.Outcome]region{}
	var present []region
	for _, o := range cells {
		if _, seen := byOutcome[o]; seen || o == nil {
			continue
		}
		r := failedRegion
		if o != failedOutcome {
			r = regionOf(o)
		}
		byOutcome[o] = r
		if !slices.Contains(present, r) {
			present = append(present, r)
		}
	}
	slices.SortFunc(present, func(a, b region) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.Tag, b.Tag)) })
	regions := scene.Regions{Raster: raster}
	for i, r := range present {
		if k := slices.IndexFunc(present[:i], func(other region) bool { return other.theorems == r.theorems }); k >= 0 && r.theorems != "" {
			r.Color, r.Key = regions.Classes[k].Color, wrongKey // the legend has named its colour
		}
		for step := 0; r.Color == cell.Text; step++ {
			color := cell.Species(r.hue + step)
			taken := slices.ContainsFunc(regions.Classes, func(c scene.Class) bool { return c.Color == color })
			if !taken || step > len(present) {
				r.Color = color
			}
		}
		regions.Classes = append(regions.Classes, r.Class)
	}
	classes := map[*analyze.Outcome]int{nil: -1}
	for o, r := range byOutcome {
		classes[o] = slices.Index(present, r)
	}
	regions.Cells = lists.Convert(cells, func(o *analyze.Outcome) int { return classes[o] })
	return regions
}
