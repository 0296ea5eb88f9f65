package chart

import (
	"image"
	"sync"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Frame ties a panel's data coordinates to the cells of its plot area.
type Frame struct {
	Area cell.Rect
	X, Y scene.Axis
}

// Data is the point at the middle of the cell (col, row).
func (f Frame) Data(col, row int) (x, y float64) {
	return f.point(float64(col-f.Area.X)+0.5, float64(row-f.Area.Y)+0.5)
}

// Cell is the cell that holds (x, y). For a point outside the plot area it is
// the nearest cell, and inside is false.
func (f Frame) Cell(x, y float64) (col, row int, inside bool) {
	col, row, inside = f.local(x, y)
	return f.Area.X + col, f.Area.Y + row, inside
}

// Draw draws layers in the plot area of g, over what is there. The grid must
// have the coordinates of the one that the chart was drawn in.
func (f Frame) Draw(g cell.Grid, layers ...scene.Layer) {
	if f.Area.Empty() {
		return
	}
	dots := dotBuffers.Get().(*[]image.Point)
	c := canvas{f, g.Sub(f.Area), *dots}
	defer func() { *dots = c.dots[:0]; dotBuffers.Put(dots) }()
	c.shade(layers)
	for _, layer := range layers {
		c.paint(layer)
	}
	for _, layer := range layers {
		c.tag(layer)
	}
}

// across and down are positions in cells from the plot area's top left corner.
func (f *Frame) across(x float64) float64 { return f.X.Share(x) * float64(f.Area.W) }
func (f *Frame) down(y float64) float64   { return (1 - f.Y.Share(y)) * float64(f.Area.H) }

func (f *Frame) point(across, down float64) (x, y float64) {
	return f.X.At(across / float64(f.Area.W)), f.Y.At(1 - down/float64(f.Area.H))
}

// local is Cell, counted from the plot area's corner.
func (f *Frame) local(x, y float64) (col, row int, inside bool) {
	u, v := f.across(x), f.down(y)
	inside = within(u, f.Area.W) && within(v, f.Area.H)
	return slot(u, f.Area.W), slot(v, f.Area.H), inside
}

// columns is the half-open range of columns that the values from..to touch.
func (f *Frame) columns(from, to float64) (first, end int) {
	u, v := f.across(from), f.across(to)
	if !(u <= v && v >= 0 && u <= float64(f.Area.W)) {
		return 0, 0
	}
	return slot(u, f.Area.W), slot(v, f.Area.W) + 1
}

// edgeSlack keeps a point that lies on an edge inside it, despite rounding.
const edgeSlack = 1e-6

func within(position float64, size int) bool {
	return position >= -edgeSlack && position <= float64(size)+edgeSlack
}

// slot is which of size unit slots is nearest to position.
func slot(position float64, size int) int {
	if !(position > 0) {
		return 0
	}
	if position >= float64(size) {
		return max(size-1, 0)
	}
	return int(position)
}

var dotBuffers = sync.Pool{New: func() any { return new([]image.Point) }}

// A canvas is a frame with the cells of its plot area.
type canvas struct {
	Frame
	grid cell.Grid
	dots []image.Point // that a pen has yet to put in the grid
}

func (c *canvas) paint(layer scene.Layer) {
	switch l := layer.(type) {
	case scene.Line:
		c.line(l)
	case scene.Scatter:
		c.scatter(l)
	case scene.Rule:
		c.rule(l)
	case scene.Band:
		c.band(l)
	case scene.Bars:
		c.bars(l)
	case scene.Zone:
		c.zone(l)
	case scene.Field:
		c.field(l)
	case scene.Heat:
		c.heat(l)
	case scene.Regions:
		c.regions(l)
	case scene.Point:
		c.marker(l)
	case scene.Moment:
		c.moment(l)
	case scene.Crosshair:
		c.crosshair(l)
	}
}
