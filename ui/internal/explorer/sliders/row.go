package sliders

import (
	"math"
	"strconv"

	"trophic/ui/internal/cell"
)

func drawSlider(g cell.Grid, track cell.Rect, s Slider, state State, chosen bool) {
	value := s.In(state.Scenario)
	label, number, filled := cell.Style{}, cell.Style{}, cell.Dim
	if chosen {
		label, number, filled = cell.Accent.Bold(), cell.Text.Bold(), cell.Accent
		g.Set(0, 0, '▸', label)
	}
	if value != s.In(state.Defaults) {
		number.Fg = cell.Warn
		g.Set(g.Width()-1, 0, '*', cell.Warn.Style())
	}
	g.Sub(cell.Rect{W: track.X - 1, H: 1}).TextFit(2, 0, s.Label(), label)
	var marks Marks
	if !s.Start {
		marks = state.Marks(s.Index)
	}
	drawTrack(g.Sub(track), s, value, filled, marks)
	g.TextRight(g.Width()-1, 0, brief(value), number)
	if chosen && state.Focused && g.Theme().Shaded() {
		g.Highlight(cell.Style{Bg: cell.Accent.Tint()})
	}
}

// brief writes a value with as many digits as fit its column.
func brief(value float64) string {
	for digits := valueWidth - 1; digits > 0; digits-- {
		if text := cell.Number(value, digits); len(text) <= valueWidth {
			return text
		}
	}
	return strconv.FormatFloat(value, 'g', 1, 64)
}

func drawTrack(g cell.Grid, s Slider, value float64, filled cell.Color, marks Marks) {
	column := func(v float64) int {
		return int(math.Round(min(max((v/2-s.Min/2)/(s.Max/2-s.Min/2), 0), 1) * float64(g.Width()-1)))
	}
	knob := column(value)
	g.Fill('─', cell.Faint.Style())
	g.Sub(cell.Rect{W: knob, H: 1}).Fill('━', filled.Style())
	theorem, fate := cell.Dim.Style(), cell.Bad.Style()
	if marks.Stale {
		theorem, fate = cell.Faint.Style(), cell.Faint.Style()
	}
	for _, at := range marks.Theorems {
		g.Set(column(at), 0, '┊', theorem)
	}
	bifurcation := cell.Warn.Style()
	if marks.BifurcationsStale {
		bifurcation = cell.Faint.Style()
	}
	for _, at := range marks.Bifurcations {
		g.Set(column(at), 0, '◆', bifurcation)
	}
	for _, at := range marks.Fates {
		g.Set(column(at), 0, '×', fate)
	}
	glyph := '●'
	if value > s.Max {
		glyph = '▶'
	} else if value < s.Min {
		glyph = '◀'
	}
	if filled == cell.Dim {
		filled = cell.Text
	}
	g.Set(knob, 0, glyph, filled.Style())
}
