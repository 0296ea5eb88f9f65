package scene

import (
	"trophic/ui/internal/cell"
)

// Layer is one of the types in this package that a panel can hold. A layer's
// Label names it in the legend, and its Tag is a short name written beside it
// in the picture, so that no meaning rests on colour. Either may be empty.
type Layer interface{ label() string }

// Stroke is how a line is drawn.
type Stroke uint8

// The strokes.
const (
	Solid Stroke = iota
	Dashed
	Dotted
	Thick
)

// Line is a curve through points. Its tag stands at its last visible point.
type Line struct {
	X, Y       []float64
	Color      cell.Color
	Stroke     Stroke
	Fade       bool // a trail: the earlier, the fainter
	Points     bool // only the points are drawn, as the steps of a map are
	Label, Tag string
}

// Scatter is a cloud of the smallest dots that a medium has.
type Scatter struct {
	X, Y  []float64
	Color cell.Color
	Label string
}

// Band fills from Low to High along X, which increases.
type Band struct {
	X, Low, High []float64
	Color        cell.Color
	Strong       bool // the inner of two nested bands
	Label        string
}

// Fill is the colour that the band is filled with.
func (b Band) Fill() cell.Color {
	if b.Strong {
		return b.Color.Soft()
	}
	return b.Color.Tint()
}

// Bars is a histogram: bar i stands on 0, from Edges[i] to Edges[i+1].
type Bars struct {
	Edges, Heights []float64
	Color          cell.Color
	Label          string
}

// Marker is the shape of a point.
type Marker uint8

// The markers.
const (
	Disc Marker = iota
	Ring
	Bullseye
	DoubleRing
	Cross
	Diamond
	OpenDiamond
	Square
	OpenSquare
	Triangle
	OpenTriangle
	Plus
	Dot
	Query
)

// Point is a marked point.
type Point struct {
	X, Y       float64
	Marker     Marker
	Color      cell.Color
	Label, Tag string
}

// Rule is a straight line across the panel at y = At.
type Rule struct {
	At         float64
	Color      cell.Color
	Stroke     Stroke
	Label, Tag string
}

// Zone marks the values of y from From to To, such as a paper's band.
type Zone struct {
	From, To float64
	Color    cell.Color
	Label    string
}

// Stretch marks the values of x from From to To, such as a time spent sliding.
type Stretch struct {
	From, To float64
	Shaded   bool // a terminal tints all above it, if it can, instead of marking the axis
	Color    cell.Color
	Label    string
}

// Moment marks the moment x = At, such as a slider's move.
type Moment struct {
	At    float64
	Color cell.Color
	Tag   string
}

// Crosshair marks the current point, or a cursor. One that lies outside the
// panel is shown at the nearest edge.
type Crosshair struct {
	X, Y       float64
	Label, Tag string
}

// Field is a direction field, sampled on a raster. Each medium spaces the
// arrows as suits it.
type Field struct {
	Raster
	DX, DY []float64
}

// Heat colours each cell of a raster by a level from 0 (blank) to 1.
type Heat struct {
	Raster
	Levels []float64
	Label  string
}

// Regions colours each cell of a raster by its class.
type Regions struct {
	Raster
	Cells   []int // indices into Classes; negative for a blank
	Classes []Class
	Marked  []int // cells that something will be drawn over, which tags keep away from
	Pale    bool  // a ground for curves: tints, and no patterns
}

// Class is one kind of region.
type Class struct {
	Color      cell.Color
	Hatched    bool
	Label, Tag string // a region shows its Label if that fits, and else its Tag
	Key        string // in the legend instead of Label, where classes share an entry
}

func (l Line) label() string      { return l.Label }
func (s Scatter) label() string   { return s.Label }
func (b Band) label() string      { return b.Label }
func (b Bars) label() string      { return b.Label }
func (p Point) label() string     { return p.Label }
func (r Rule) label() string      { return r.Label }
func (z Zone) label() string      { return z.Label }
func (s Stretch) label() string   { return s.Label }
func (c Crosshair) label() string { return c.Label }
func (h Heat) label() string      { return h.Label }
func (Moment) label() string      { return "" }
func (Field) label() string       { return "" }
func (Regions) label() string     { return "" }

// Tag is a layer's short name and the point that it should stand near.
type Tag struct {
	Text  string
	X, Y  float64
	Color cell.Color
}

// TagOf is a layer's tag, if it has one and is in view between the axes. The
// tags of Regions stand at their Hearts instead.
func TagOf(layer Layer, x, y Axis) (Tag, bool) {
	var tag Tag
	switch l := layer.(type) {
	case Line:
		for i := min(len(l.X), len(l.Y)) - 1; i >= 0 && l.Tag != ""; i-- {
			if x.Holds(l.X[i]) && y.Holds(l.Y[i]) {
				tag = Tag{l.Tag, l.X[i], l.Y[i], l.Color}
				break
			}
		}
	case Point:
		tag = Tag{l.Tag, l.X, l.Y, l.Color}
	case Crosshair:
		tag = Tag{l.Tag, l.X, l.Y, cell.Text}
	case Moment:
		tag = Tag{l.Tag, l.At, y.Max, l.Color}
	case Rule:
		tag = Tag{l.Tag, x.Min, l.At, l.Color}
	}
	tag.Color = tag.Color.Full() // text must stay legible
	return tag, tag.Text != "" && x.Holds(tag.X) && y.Holds(tag.Y)
}
