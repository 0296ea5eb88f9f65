package view

import (
	"cmp"
	"math"
	"slices"

	"trophic/ui/internal/scene"
)

// Heights that agree to this share differ by the error of continuation at most.
const sameHeight = 1e-9

// mergeLevels makes one line of those that overlap at one height, as the branches without a species do at 0.
// Otherwise the dashes of one would fill the gaps of another, and what repels would look stable.
func mergeLevels(lines []scene.Line) (merged []scene.Line) {
	var levels []scene.Line
	for _, line := range lines {
		if len(line.X) < 2 || slices.ContainsFunc(line.Y, func(y float64) bool { return !level(y, line.Y[0]) }) {
			merged = append(merged, line)
			continue
		}
		line.X, line.Y = []float64{slices.Min(line.X), slices.Max(line.X)}, []float64{line.Y[0], line.Y[0]}
		levels = append(levels, line)
	}
	slices.SortStableFunc(levels, func(a, b scene.Line) int { return cmp.Compare(a.X[0], b.X[0]) })
	var joined []scene.Line
	for _, line := range levels {
		i := slices.IndexFunc(joined, func(left scene.Line) bool {
			return left.Label == line.Label && level(left.Y[0], line.Y[0]) && left.X[1] >= line.X[0]
		})
		if i < 0 {
			joined = append(joined, line)
		} else {
			joined[i].X[1] = max(joined[i].X[1], line.X[1])
		}
	}
	return append(merged, joined...)
}

func level(a, b float64) bool { return math.Abs(a-b) <= sameHeight*min(math.Abs(a), math.Abs(b)) }
