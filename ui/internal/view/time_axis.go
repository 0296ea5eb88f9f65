package view

import (
	"math"
	"unicode/utf8"

	"trophic/sim/analyze"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/scene"
)

const (
	roomToGrow  = 0.12 // of the curves' range, added whenever the axis has to change
	leastFilled = 0.45 // an axis shrinks once a new one would be less than this share of it
	leastStrip  = 0.25 // of its start: the least that a strip spans, or it would magnify a dying species for ever
	fullColumns = 150  // the width at which a detailed chart shows the whole window
	leastShown  = 0.3  // and the share that it shows when narrowest
	widestTags  = 0.15 // the most of the width that is kept free for the curves' names
)

// timeAxis ends at the present. It scrolls by whole stops, so that every point
// keeps its place among the dots and the curves do not shimmer.
func (c TimeChart) timeAxis(path *live.Snapshot) scene.Axis {
	span := path.Scenario.TEnd
	if c.Detail {
		span *= min(max(float64(c.Columns)/fullColumns, leastShown), 1)
	}
	start := max(path.Time-span, 0)
	if !c.inPrint() && c.Stops > 0 {
		tagWidth := 0
		for _, state := range path.Scenario.Model.States {
			tagWidth = max(tagWidth, utf8.RuneCountInString(state.Symbol))
		}
		span /= 1 - min(float64(tagWidth+3)/float64(c.Columns), widestTags)
		stop := span / float64(c.Stops)
		start = math.Ceil(start/stop) * stop
	}
	return scene.Axis{Label: "t", Min: start, Max: start + span}
}

// valueAxis holds the curves and the guides near them. It changes only when
// they outgrow it or come to fill too little of it.
func (c TimeChart) valueAxis(s model.Scenario, nth int, group []int, heights [][]float64) scene.Axis {
	lo, hi := scene.Extent(heights...)
	if lo > hi {
		lo, hi = 0, 0
	}
	if population := analyze.HasFate(s, group[0]); !c.Log {
		if c.Strips && population {
			hi = max(hi, leastStrip*s.Init[group[0]])
		}
		lo, hi = c.withGuides(lo, hi, group)
		if lo > 0 && (population || lo < hi/2) {
			lo = 0
		}
	}
	fresh := c.axisAround(lo, hi)
	if nth >= len(c.Before) {
		return fresh
	}
	old := c.Before[nth]
	if old.Log == c.Log && old.Min <= lo && hi <= old.Max && fresh.Max-fresh.Min > leastFilled*(old.Max-old.Min) && old.Min < old.Max {
		return old
	}
	return fresh
}

func (c TimeChart) withGuides(lo, hi float64, group []int) (float64, float64) {
	reach := 2 * max(hi-lo, math.Abs(hi))
	low, high := lo, hi
	for _, g := range c.guidesOf(group) {
		if g.High < hi+reach {
			high = max(high, g.High)
		}
		if lo < 0 && g.Low > lo-reach {
			low = min(low, g.Low)
		}
	}
	return low, high
}

func (c TimeChart) axisAround(lo, hi float64) scene.Axis {
	margin := roomToGrow*hi - roomToGrow*lo
	if c.inPrint() {
		margin /= 4 // a figure does not have to leave room to grow
	}
	axis := scene.Axis{Min: lo - margin, Max: hi + margin, Log: c.Log}
	switch {
	case c.Log: // a species on its way out sinks without end, but nothing rises far
		axis.Max = hi + min(margin, math.Ln10)
		axis.Min = min(axis.Min, axis.Max-math.Ln10/2)
		return axis.Usable()
	case lo >= 0:
		axis.Min = max(axis.Min, 0)
	}
	return axis.Rounded()
}
