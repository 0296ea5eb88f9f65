package answers

import (
	"slices"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/NimbleMarkets/ntcharts/sparkline"
	"gonum.org/v1/gonum/stat"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/scene"
)

// sparkline is a state's means over equal parts of the time span. They stand on 0, or on the least if that is negative.
func (a Answers) sparkline(state, width int) prose.Line {
	const leastHeight = 0.25 // of the start, so that a species that has died out lies flat
	if a.Path == nil {
		return nil
	}
	values := a.Path.Trace.From(a.Path.Time - a.Scenario.TEnd).Values
	if len(values) <= state || len(values[state]) == 0 {
		return nil
	}
	means, n := make([]float64, width), len(values[state])
	for i := range means {
		from := i * n / width
		means[i] = stat.Mean(values[state][from:max((i+1)*n/width, from+1)], nil)
	}
	low := min(slices.Min(means), 0)
	height := max(slices.Max(means), leastHeight*a.Scenario.Init[state]) - low
	if !scene.Finite(height) || !scene.Finite(1/height) {
		return nil
	}
	spark := sparkline.New(width, 1, sparkline.WithMaxValue(1))
	for _, mean := range means {
		spark.Push((mean - low) / height)
	}
	spark.DrawColumnsOnly()
	columns := make([]rune, width)
	for x := range columns {
		// The tallest stops short of the row above, so that two sparklines do not run together.
		columns[x] = min(max(spark.Canvas.Cell(canvas.Point{X: x}).Rune, runes.LowerBlockOne), runes.LowerBlockSeven)
	}
	return prose.Line{prose.In(cell.Species(state), string(columns))}
}
