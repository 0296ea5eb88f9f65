package chart

import (
	"math"

	"github.com/charmbracelet/colorprofile"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	cellAspect   = 2 // a cell's height over its width
	arrowColumns = 5 // between the arrows of a direction field
	hatch        = '╱'
	hatchColumns = 3 // from one line to the next; closer, they drown a region's name
	arrowRows    = 2 // about as far apart as the columns
)

var (
	arrows     = []rune("→↗↑↖←↙↓↘")
	heatShades = []rune("░▒▓█")
	// patterns tell regions apart without colour; they differ in ASCII too.
	patterns = []rune("░▒+-◦~▓|=")
)

func (c *canvas) field(f scene.Field) {
	// The lowest row is left to the nullcline that lies along the axis.
	for row := c.Area.H % arrowRows; row < c.Area.H; row += arrowRows {
		for col := (c.Area.W - 1) % arrowColumns / 2; col < c.Area.W; col += arrowColumns {
			i := f.Index(c.point(float64(col)+0.5, float64(row)+0.5))
			if i < 0 {
				continue
			}
			right := f.DX[i] / (c.X.Max - c.X.Min) * float64(c.Area.W)
			up := f.DY[i] / (c.Y.Max - c.Y.Min) * float64(c.Area.H) * cellAspect
			if angle := math.Atan2(up, right); !math.IsNaN(angle) && (up != 0 || right != 0) {
				octant := int(math.Round(angle/(math.Pi/4))) + len(arrows)
				c.glyph(col, row, arrows[octant%len(arrows)], cell.Faint.Style())
			}
		}
	}
}

// heat gives each half of a cell the mean of four points in it, so that a
// thin ridge in a finer raster stays unbroken.
func (c *canvas) heat(h scene.Heat) {
	level := func(col int, top float64) (mean float64) {
		for _, at := range [...][2]float64{{0.25, 0.125}, {0.75, 0.125}, {0.25, 0.375}, {0.75, 0.375}} {
			if i := h.Index(c.point(float64(col)+at[0], top+at[1])); i >= 0 && h.Levels[i] > 0 {
				mean += min(h.Levels[i], 1) / 4
			}
		}
		return mean
	}
	color := func(level float64) cell.Color {
		if level == 0 {
			return cell.Text
		}
		return cell.Heat(level)
	}
	for row := range c.Area.H {
		for col := range c.Area.W {
			upper, lower := level(col, float64(row)), level(col, float64(row)+0.5)
			if c.grid.Theme().Smooth() {
				c.split(col, row, 0.5, color(lower), color(upper))
			} else if mean := (upper + lower) / 2; mean > 0 {
				c.grid.Set(col, row, heatShade(mean), cell.Heat(mean).Style())
			}
		}
	}
}

func heatShade(level float64) rune {
	return heatShades[slot(level*float64(len(heatShades)), len(heatShades))]
}

// classLook is the glyph and style that fill a whole cell of a region.
func classLook(theme *cell.Theme, r scene.Regions, i int) (rune, cell.Style) {
	class := r.Classes[i]
	switch {
	case r.Pale && theme.Dark() && theme.Profile() == colorprofile.ANSI256: // whose dark tints are all one grey
		return ' ', cell.Style{Bg: class.Color.Soft()}
	case r.Pale:
		return ' ', cell.Style{Bg: class.Color.Tint()}
	case class.Hatched:
		return hatch, cell.Style{Fg: class.Color, Bg: class.Color.Tint()}
	case theme.Smooth():
		return ' ', cell.Style{Bg: class.Color.Muted()}
	}
	return patterns[i%len(patterns)], cell.Style{Fg: class.Color, Bg: class.Color.Soft()}
}

func (c *canvas) regions(r scene.Regions) {
	look := func(col int, down float64) (rune, cell.Style) {
		i := r.Index(c.point(float64(col)+0.5, down))
		if i < 0 || r.Cells[i] < 0 {
			return ' ', cell.Style{}
		}
		return classLook(c.grid.Theme(), r, r.Cells[i])
	}
	for row := range c.Area.H {
		for col := range c.Area.W {
			high, highStyle := look(col, float64(row)+0.25)
			low, lowStyle := look(col, float64(row)+0.75)
			if high == ' ' && low == ' ' {
				c.split(col, row, 0.5, lowStyle.Bg, highStyle.Bg)
			} else { // a pattern takes a whole cell, so it goes by the middle
				glyph, style := look(col, float64(row)+0.5)
				if glyph == hatch && (col+row)%hatchColumns != 0 {
					glyph = ' '
				}
				c.grid.Set(col, row, glyph, style)
			}
		}
	}
}
