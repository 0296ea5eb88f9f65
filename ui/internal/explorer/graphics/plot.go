package graphics

import (
	"image"
	"math"
	"reflect"
	"slices"
	"sync"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure"
	"trophic/ui/internal/figure/pixel"
	"trophic/ui/internal/scene"
)

// Plot is the inside of one panel's axes. Nothing in it may change once it is handed over.
type Plot struct {
	Area    cell.Rect // on the screen
	X, Y    scene.Axis
	Layers  []scene.Layer
	Overlay []scene.Layer // drawn on top; it can change without the layers being drawn again
}

// A studio is the scratch space for making a picture, which a server's screens share.
type studio struct {
	figure.Screen
	image pixel.Image
	kitty kittyEncoder
	sixel sixelEncoder
}

var studios = sync.Pool{New: func() any { return new(studio) }}

// paint draws a plot over its backdrop, which it first draws if that is empty.
func (s *studio) paint(p Plot, backdrop *pixel.Image, covered []bool, medium Medium) {
	s.Dark, s.TextHeight = medium.Dark, medium.Cell.Y
	if backdrop.W == 0 {
		backdrop.Reset(p.Area.W*medium.Cell.X, p.Area.H*medium.Cell.Y, medium.Paper, medium.Colors)
		s.Paint(backdrop, p.X, p.Y, p.Layers)
	}
	s.image.Copy(backdrop)
	s.Paint(&s.image, p.X, p.Y, p.Overlay)
	for i, hidden := range covered {
		if hidden {
			corner := image.Pt(i%p.Area.W*medium.Cell.X, i/p.Area.W*medium.Cell.Y)
			s.image.Fill(image.Rectangle{corner, corner.Add(medium.Cell)}, pixel.Clear)
		}
	}
}

// coveredCells tells, row by row, the cells of a plot that words or a dialog have taken.
func coveredCells(g cell.Grid) []bool {
	covered := make([]bool, g.Width()*g.Height())
	for i := range covered {
		covered[i] = !g.At(i%g.Width(), i/g.Width()).Offered()
	}
	return covered
}

// sameLayers is reflect.DeepEqual, except that NaN, which breaks a line, equals itself.
func sameLayers(a, b []scene.Layer) bool { return alike(reflect.ValueOf(a), reflect.ValueOf(b)) }

func alike(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return a.IsValid() == b.IsValid() && !a.IsValid()
	}
	all := func(n int, part func(reflect.Value, int) reflect.Value) bool {
		for i := range n {
			if !alike(part(a, i), part(b, i)) {
				return false
			}
		}
		return true
	}
	switch a.Kind() {
	case reflect.Float64:
		return math.Float64bits(a.Float()) == math.Float64bits(b.Float())
	case reflect.Interface, reflect.Pointer:
		return alike(a.Elem(), b.Elem())
	case reflect.Struct:
		return all(a.NumField(), reflect.Value.Field)
	case reflect.Array:
		return all(a.Len(), reflect.Value.Index)
	case reflect.Slice:
		return a.Len() == b.Len() && (a.Pointer() == b.Pointer() || all(a.Len(), reflect.Value.Index))
	}
	return a.Comparable() && a.Equal(b)
}

// drawable reports whether a plot is on the screen, and of a size that memory allows.
func (p Plot) drawable(frame cell.Grid, medium Medium, mostPixels int) bool {
	return !p.Area.Empty() && frame.Sub(p.Area).Bounds() == p.Area && p.Area.W*medium.Cell.X*p.Area.H*medium.Cell.Y <= mostPixels
}

func anyShown(covered []bool) bool { return slices.Contains(covered, false) }
