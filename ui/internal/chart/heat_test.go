package chart

import (
	"testing"

	"github.com/NimbleMarkets/ntcharts/heatmap"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// BenchmarkHeat sets our heat cells beside ntcharts' at the same grain: two levels to a cell, in the plot of a 120x40 window.
func BenchmarkHeat(b *testing.B) {
	const cols, rows = 76, 2 * 30
	heat := scene.Heat{Raster: scene.Raster{X1: 1, Y1: 1, Cols: cols, Rows: rows}}
	for i := range cols * rows {
		heat.Levels = append(heat.Levels, float64(i%97)/97)
	}
	b.Run("ours", func(b *testing.B) {
		unit := scene.Axis{Max: 1}
		g, frame := cell.NewGrid(cols, rows/2, trueColor), Frame{Area: cell.Rect{W: cols, H: rows / 2}, X: unit, Y: unit}
		for b.Loop() {
			frame.Draw(g, heat)
		}
	})
	b.Run("ntcharts", func(b *testing.B) {
		m := heatmap.New(cols, rows, heatmap.WithValueRange(0, 1))
		for i, level := range heat.Levels {
			m.Push(heatmap.NewHeatPointInt(i%cols, i/cols, level))
		}
		for b.Loop() {
			m.Draw()
		}
	})
}
