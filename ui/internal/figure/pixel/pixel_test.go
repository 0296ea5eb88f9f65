package pixel

import (
	"image/color"
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
)

func begin(colors int) (*Canvas, *Image) {
	c, m := new(Canvas), new(Image)
	m.Reset(200, 200, color.RGBA{A: 0xff}, colors)
	c.Begin(m, 1, func(c color.Color) color.RGBA { return color.RGBAModel.Convert(c).(color.RGBA) })
	c.SetColor(color.White)
	return c, m
}

func through(points ...vg.Point) (path vg.Path) {
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}

func inked(m *Image) (area float64) {
	for _, entry := range m.Pix {
		area += float64(m.Palette[entry].R) / 0xff
	}
	return area
}

func TestALineInksItsAreaAtAnyAngle(t *testing.T) {
	const length, width = 80, 2.5
	for angle := 0.0; angle < 2*math.Pi; angle += math.Pi / 14 {
		for share, dashes := range map[float64][]vg.Length{1: nil, 0.6: {12, 8}} {
			c, m := begin(MostColors)
			c.SetLineWidth(width)
			c.SetLineDash(dashes, 0)
			from := vg.Point{X: 100.3, Y: 99.6}
			c.Stroke(through(from, from.Add(vg.Point{X: vg.Length(math.Cos(angle)), Y: vg.Length(math.Sin(angle))}.Scale(length))))
			if got, want := inked(m), share*length*width; math.Abs(got-want) > 0.08*want {
				t.Errorf("at %.2f with dashes %v: an area of %.1f, want %.1f", angle, dashes, got, want)
			}
		}
	}
}

func TestAFillInksItsAreaWithinTheImage(t *testing.T) {
	for want, path := range map[float64]vg.Path{
		3000:  through(vg.Point{X: 10, Y: 10}, vg.Point{X: 110, Y: 10}, vg.Point{X: 33, Y: 70}),
		20000: through(vg.Point{X: -50, Y: -50}, vg.Point{X: 250, Y: -50}, vg.Point{X: 250, Y: 250}),
		600:   vg.Rectangle{Min: vg.Point{X: -10, Y: 170}, Max: vg.Point{X: 20, Y: 300}}.Path(),
	} {
		c, m := begin(MostColors)
		if c.Fill(path); math.Abs(inked(m)-want) > 0.005*want {
			t.Errorf("an area of %.1f, want %v", inked(m), want)
		}
	}
}

func TestThePaletteKeepsToItsSize(t *testing.T) {
	c, m := begin(16)
	c.SetLineWidth(1.5)
	for i := range 300 {
		c.SetColor(color.RGBA{uint8(i), uint8(7 * i), 90, 0xff})
		c.Stroke(through(vg.Point{X: -20, Y: vg.Length(i)}, vg.Point{X: 220, Y: vg.Length(200 - i)}))
	}
	if len(m.Palette) != 16 {
		t.Errorf("%d colours", len(m.Palette))
	}
}
