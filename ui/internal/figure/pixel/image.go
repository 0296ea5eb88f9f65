// Package pixel is a gonum/plot canvas for the screen. It draws smooth lines and
// areas into an image of at most 256 colours, which both of the terminals'
// picture formats take as it is, and touches only the pixels that a shape covers.
package pixel

import (
	"image"
	"image/color"
	"slices"
)

// The first two entries of every palette.
const (
	Paper = iota // the background
	Clear        // no part of the picture
)

const (
	// MostColors is the size of a full palette.
	MostColors = 256
	// Edges blend in sixths: more cannot be seen, and would fill the palette.
	opaque = 6
)

// Image is a picture with a palette that grows as it is drawn.
type Image struct {
	W, H    int
	Pix     []uint8 // row by row, from the top
	Palette []color.RGBA
	most    int
}

// Reset makes m blank paper of w by h pixels, with room for so many colours.
func (m *Image) Reset(w, h int, paper color.RGBA, colors int) {
	m.W, m.H, m.most = w, h, min(colors, MostColors)
	m.Pix = slices.Grow(m.Pix[:0], w*h)[:w*h]
	clear(m.Pix)
	m.Palette = append(m.Palette[:0], paper, color.RGBA{})
}

// Copy makes m the same as from.
func (m *Image) Copy(from *Image) {
	*m = Image{from.W, from.H, append(m.Pix[:0], from.Pix...), append(m.Palette[:0], from.Palette...), from.most}
}

func (m *Image) bounds() image.Rectangle { return image.Rect(0, 0, m.W, m.H) }

// Row is the pixels of row y.
func (m *Image) Row(y int) []uint8 { return m.Pix[y*m.W:][:m.W] }

// Fill sets a rectangle to an entry of the palette.
func (m *Image) Fill(r image.Rectangle, entry uint8) {
	r = r.Intersect(m.bounds())
	if r.Empty() {
		return
	}
	first := m.Row(r.Min.Y)[r.Min.X:r.Max.X]
	for x := range first {
		first[x] = entry
	}
	for y := r.Min.Y + 1; y < r.Max.Y; y++ {
		copy(m.Row(y)[r.Min.X:], first)
	}
}

// entry finds c in the palette, or adds it if there are fewer than room colours, or else finds the nearest.
func (m *Image) entry(c color.RGBA, room int) uint8 {
	nearest, least := Paper, 1<<30
	for i, have := range m.Palette {
		r, g, b := int(c.R)-int(have.R), int(c.G)-int(have.G), int(c.B)-int(have.B)
		if d := r*r + g*g + b*b; d < least && i != Clear {
			nearest, least = i, d
		}
	}
	if least > 0 && len(m.Palette) < room {
		nearest, m.Palette = len(m.Palette), append(m.Palette, c)
	}
	return uint8(nearest)
}

// An ink is a colour, with the entries of its blends over each other colour.
type ink struct {
	color  color.RGBA
	solid  uint8
	blends [MostColors][opaque]uint16 // one more than the entry; 0 until it is needed
}

// over is the entry for a pixel that the ink covers by so many sixths.
func (k *ink) over(m *Image, under, sixths uint8) uint8 {
	if sixths >= opaque || under == k.solid {
		return k.solid
	}
	if k.blends[under][sixths] == 0 {
		k.blend(m, under, sixths)
	}
	return uint8(k.blends[under][sixths] - 1)
}

func (k *ink) blend(m *Image, under, sixths uint8) {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*int(opaque-sixths) + int(b)*int(sixths)) / opaque) }
	from := m.Palette[under]
	mixed := color.RGBA{mix(from.R, k.color.R), mix(from.G, k.color.G), mix(from.B, k.color.B), 0xff}
	// A quarter of the palette is kept for the colours that carry meaning.
	k.blends[under][sixths] = uint16(m.entry(mixed, m.most*3/4)) + 1
}
