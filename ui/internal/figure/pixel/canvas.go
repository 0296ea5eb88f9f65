package pixel

import (
	"image"
	"image/color"
	"math"
	"slices"

	imagefont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Canvas draws on an Image. It has the part of vg.Canvas that layers use: colours,
// signs, and paths of straight lines, stroked or filled. The zero Canvas awaits Begin.
type Canvas struct {
	vg.Canvas // nil: no layer moves or scales the canvas, or holds an image

	image   *Image
	scale   float64
	recolor func(color.Color) color.RGBA
	inks    map[color.RGBA]*ink
	ink     *ink
	width   float64
	dashes  []vg.Length

	points  []point
	cover   []uint8 // sixths of each pixel under the stroke in hand; all 0 between strokes
	touched []int32 // where that is not 0
	filler  vector.Rasterizer
	mask    image.Alpha
}

// A point is in pixels from the top left corner.
type point struct{ x, y float64 }

// Begin starts drawing on m, at so many pixels to a point. Every colour goes through recolor.
func (c *Canvas) Begin(m *Image, scale float64, recolor func(color.Color) color.RGBA) {
	c.image, c.scale, c.recolor, c.inks = m, scale, recolor, map[color.RGBA]*ink{}
	c.cover = slices.Grow(c.cover[:0], len(m.Pix))[:len(m.Pix)]
}

// SetColor sets the colour of strokes and fills.
func (c *Canvas) SetColor(to color.Color) {
	rgb := c.recolor(to)
	if c.inks[rgb] == nil {
		c.inks[rgb] = &ink{color: rgb, solid: c.image.entry(rgb, c.image.most)}
	}
	c.ink = c.inks[rgb]
}

// SetLineWidth sets the width of strokes.
func (c *Canvas) SetLineWidth(width vg.Length) { c.width = float64(width) * c.scale }

// SetLineDash sets the lengths of dashes and gaps, in turn. Each line starts with a whole dash.
func (c *Canvas) SetLineDash(pattern []vg.Length, _ vg.Length) { c.dashes = pattern }

// FillString draws the sign inside a marker. Words are the terminal's job.
func (c *Canvas) FillString(face font.Face, at vg.Point, text string) {
	dot := fixed.P(int(float64(at.X)*c.scale+0.5), c.image.H-int(float64(at.Y)*c.scale+0.5))
	pen := imagefont.Drawer{Dst: &c.mask, Src: image.Opaque, Face: face.FontFace(c.scale * float64(vg.Inch)), Dot: dot}
	bounds, _ := pen.BoundString(text)
	c.clearMask(image.Rect(bounds.Min.X.Floor(), bounds.Min.Y.Floor(), bounds.Max.X.Ceil(), bounds.Max.Y.Ceil()).Intersect(c.image.bounds()))
	pen.DrawString(text)
	c.inkMask()
}

// pieces yields each connected piece of a path.
func (c *Canvas) pieces(path vg.Path, yield func([]point)) {
	c.points = c.points[:0]
	flush := func() {
		if len(c.points) > 1 {
			yield(c.points)
		}
		c.points = c.points[:0]
	}
	for i := range path {
		part := &path[i]
		at := point{float64(part.Pos.X) * c.scale, float64(c.image.H) - float64(part.Pos.Y)*c.scale}
		switch {
		case part.Type == vg.CloseComp:
			c.points = append(c.points, c.points[:min(len(c.points), 1)]...)
		case !(math.Abs(at.x)+math.Abs(at.y) < math.MaxInt32):
			flush()
		case part.Type == vg.MoveComp:
			flush()
			fallthrough
		default:
			c.points = append(c.points, at)
		}
	}
	flush()
}

// Fill fills each piece of a path. Upright boxes snap to whole pixels, so that neighbours show no seam.
func (c *Canvas) Fill(path vg.Path) {
	c.pieces(path, func(corners []point) {
		low, high, upright := corners[0], corners[0], len(corners) <= 5 // four, and the first again
		for i, p := range corners {
			next := corners[(i+1)%len(corners)]
			upright = upright && (p.x == next.x || p.y == next.y)
			low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
		}
		if upright {
			box := image.Rect(int(low.x+0.5), int(low.y+0.5), int(high.x+0.5), int(high.y+0.5))
			c.image.Fill(box, c.ink.solid)
			return
		}
		box := image.Rect(int(low.x), int(low.y), int(high.x)+1, int(high.y)+1)
		c.polygon(corners, box.Intersect(c.image.bounds()))
	})
}

func (c *Canvas) polygon(corners []point, box image.Rectangle) {
	if box.Empty() {
		return
	}
	local := func(p point) (x, y float32) {
		return float32(p.x - float64(box.Min.X)), float32(p.y - float64(box.Min.Y))
	}
	c.filler.Reset(box.Dx(), box.Dy())
	c.filler.MoveTo(local(corners[0]))
	for _, p := range corners[1:] {
		c.filler.LineTo(local(p))
	}
	c.filler.ClosePath()
	c.clearMask(box)
	c.filler.Draw(&c.mask, box, image.Opaque, image.Point{})
	c.inkMask()
}

func (c *Canvas) clearMask(box image.Rectangle) {
	n := box.Dx() * box.Dy()
	c.mask = image.Alpha{Pix: slices.Grow(c.mask.Pix[:0], n)[:n], Stride: box.Dx(), Rect: box}
	clear(c.mask.Pix)
}

// inkMask inks each pixel as far as the mask covers it.
func (c *Canvas) inkMask() {
	box := c.mask.Rect
	for y := range box.Dy() {
		row := c.image.Row(box.Min.Y + y)[box.Min.X:]
		for x, alpha := range c.mask.Pix[y*box.Dx():][:box.Dx()] {
			if sixths := uint8((int(alpha)*opaque + 0x80) >> 8); sixths > 0 {
				row[x] = c.ink.over(c.image, row[x], sixths)
			}
		}
	}
}
