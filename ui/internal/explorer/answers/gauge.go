package answers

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
)

// Cells in half a gauge.
const longGauge, usualGauge, shortGauge = 6, 4, 3

// margin is how far a condition is from flipping: up to 1 if it holds, and down to −1 if it fails.
// It is the difference of the sides as a share of their sizes. Against 0 that would never move, so 1 stands in.
func margin(c analyze.Condition) float64 {
	left, right := c.Left.Value, c.Right.Value
	size := math.Abs(left) + math.Abs(right)
	share := math.Abs(left-right) / size
	if left == 0 || right == 0 {
		share = math.Sqrt(size / (size + 1))
	}
	if math.IsNaN(share) { // a side is infinite, or does not exist
		share = 1
	}
	switch c.Holds {
	case analyze.Holds:
		return share
	case analyze.Fails:
		return -share
	}
	return 0
}

// gauge is a track of so many cells each side of the place where a condition flips. Its knob is to the right if it holds.
func gauge(c analyze.Condition, half int) prose.Line {
	track := func(cells int) prose.Span { return prose.In(cell.Faint, strings.Repeat("─", cells)) }
	if c.Holds == analyze.Unknown {
		return prose.Line{track(half), prose.Plain("?"), track(half)}
	}
	reach := min(1+int(math.Abs(margin(c))*float64(half)), half)
	bar, flip := strings.Repeat("━", reach-1), prose.Dim("┊")
	if c.Holds == analyze.Holds {
		return prose.Line{track(half), flip, prose.In(cell.Good, bar+"●"), track(half - reach)}
	}
	return prose.Line{track(half - reach), prose.In(cell.Bad, "○"+bar), flip, track(half)}
}

// deciding is the condition that is nearest to failing or, if some fail, the furthest from holding.
func deciding(t analyze.Theorem) analyze.Condition {
	inequalities := slices.DeleteFunc(slices.Clone(t.Conditions), func(c analyze.Condition) bool {
		return c.Relation == model.Equal && c.Holds == analyze.Holds // it has no margin to watch
	})
	if len(inequalities) == 0 {
		inequalities = t.Conditions
	}
	return slices.MinFunc(inequalities, func(c, d analyze.Condition) int { return cmp.Compare(margin(c), margin(d)) })
}

// gauges is a theorem's conditions on one line, with as much as fits.
func gauges(theme *cell.Theme, t analyze.Theorem, width int) prose.Line {
	color := cell.Text
	if standingOf(t) >= fails {
		color = cell.Dim
	}
	// Numbers have a field of a fixed width, so that the gauges after them stand still.
	const numbersWidth = len(" now 0.123 < 0.123")
	row := func(conditions []analyze.Condition, half int, numbers bool) (line prose.Line) {
		for i, c := range conditions {
			if i > 0 {
				line = append(line, prose.Plain("  "))
			}
			line = append(append(line, prose.In(color, c.Text+" ")), gauge(c, half)...)
			if numbers {
				line = append(line, prose.Line{prose.Dim(" now " + sides(c))}.Pad(theme, numbersWidth)...)
			}
		}
		if more := len(t.Conditions) - len(conditions); more > 0 {
			line = append(line, prose.Dim(fmt.Sprintf("  and %d more", more)))
		}
		return line
	}
	all, one := t.Conditions, []analyze.Condition{deciding(t)}
	return prose.FirstFit(theme, width,
		row(all, longGauge, true), row(all, usualGauge, true), row(all, longGauge, false), row(all, usualGauge, false), row(all, shortGauge, false),
		row(one, usualGauge, false), append(gauge(one[0], shortGauge), prose.In(color, " "+one[0].Text)))
}

func gaugeKey() prose.Line {
	return prose.Line{
		prose.Dim("A condition "), prose.In(cell.Bad, "○"), prose.Dim(" fails left of ┊ and "), prose.In(cell.Good, "●"),
		prose.Dim(" holds right of it. Move a slider, and watch."),
	}
}
