package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Lengths in points: a marker is about as high as a tag's letters.
const (
	markerRadius = 3.6
	circleSides  = 32 // looks round at a marker's size
	tagDistance  = 4
	speckSide    = 0.8 // about a line's width
)

// markerShapes gives each marker as a regular polygon, turned by a share of a circle.
var markerShapes = [...]struct {
	sides int
	turn  float64
	solid bool
}{
	scene.Disc: {circleSides, 0, true}, scene.Ring: {circleSides, 0, false},
	scene.Bullseye: {circleSides, 0, false}, scene.DoubleRing: {circleSides, 0, false},
	scene.Cross: {4, 0.125, false}, scene.Plus: {4, 0, false}, scene.Dot: {circleSides, 0, true}, scene.Query: {circleSides, 0, false},
	scene.Diamond: {4, 0, true}, scene.OpenDiamond: {4, 0, false},
	scene.Square: {4, 0.125, true}, scene.OpenSquare: {4, 0.125, false},
	scene.Triangle: {3, 0.25, true}, scene.OpenTriangle: {3, 0.25, false},
}

func drawMarker(c draw.Canvas, at vg.Point, marker scene.Marker, hue cell.Color) {
	shape := markerShapes[marker]
	corners := func(radius float64) []vg.Point {
		points := make([]vg.Point, shape.sides+2) // the ends overlap, which closes the outline
		for i := range points {
			points[i] = polar(at, radius, 2*math.Pi*(shape.turn+float64(i)/float64(shape.sides)))
		}
		return points
	}
	outline := func(radius float64, solid bool) {
		var inside color.Color = color.White
		if solid {
			inside = ink(hue)
		}
		c.FillPolygon(inside, corners(radius))
		c.StrokeLines(lineStyle(hue, scene.Solid), corners(radius))
	}
	switch marker {
	case scene.Cross, scene.Plus:
		ends := corners(1.2 * markerRadius)
		c.StrokeLines(draw.LineStyle{Color: ink(hue), Width: 1.6 * lineWidth}, []vg.Point{ends[0], ends[2]}, []vg.Point{ends[1], ends[3]})
	case scene.Bullseye, scene.DoubleRing:
		outline(1.15*markerRadius, false)
		outline(markerRadius/2, marker == scene.Bullseye)
	case scene.Query:
		outline(1.3*markerRadius, false)
		style := textStyle(tickSize, ink(hue))
		style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
		c.FillText(style, at, "?")
	case scene.Dot:
		outline(markerRadius/2, true)
	default:
		outline(markerRadius, shape.solid)
	}
}

// speck is one dot of a scatter.
func speck(at vg.Point) vg.Rectangle {
	half := vg.Point{X: speckSide / 2, Y: speckSide / 2}
	return vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}
}

func (a *area) scatter(s scene.Scatter) {
	var specks []vg.Rectangle
	for i := range min(len(s.X), len(s.Y)) {
		if a.x.Holds(s.X[i]) && a.y.Holds(s.Y[i]) {
			specks = append(specks, speck(a.at(s.X[i], s.Y[i])))
		}
	}
	fillBoxes(a.Canvas, specks, s.Color)
}

func drawCrosshair(c draw.Canvas, at vg.Point) {
	const arm = 1.7 * markerRadius
	c.StrokeLine2(lineStyle(cell.Text, scene.Solid), at.X-arm, at.Y, at.X+arm, at.Y)
	c.StrokeLine2(lineStyle(cell.Text, scene.Solid), at.X, at.Y-arm, at.X, at.Y+arm)
	drawMarker(c, at, scene.Ring, cell.Text)
}

// point marks (x, y), if it is in view, and keeps tags off it.
func (a *area) point(x, y float64, mark func(at vg.Point)) {
	if a.x.Holds(x) && a.y.Holds(y) {
		at, reach := a.at(x, y), vg.Point{X: markerRadius, Y: markerRadius}
		mark(at)
		a.taken = append(a.taken, vg.Rectangle{Min: at.Sub(reach), Max: at.Add(reach)})
	}
}

// tag writes a layer's short name beside it.
func (a *area) tag(layer scene.Layer) {
	if regions, ok := layer.(scene.Regions); ok {
		a.tagRegions(regions)
	} else if tag, ok := scene.TagOf(layer, a.x, a.y); ok {
		sides := [][2]vg.Length{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}, {1, 3}, {-1, 3}, {1, -3}, {-1, -3}}
		a.write(tag.Text, a.at(tag.X, tag.Y), cell.Style{Fg: tag.Color}, sides)
	}
}

// tagRegions names each region at its heart, by its label or else its tag, if that fits inside it.
func (a *area) tagRegions(r scene.Regions) {
	for i, heart := range r.Hearts() {
		if heart < 0 {
			continue
		}
		class := r.Classes[i]
		x, y := r.Center(heart)
		fits := func(name string) bool {
			reach := float64(textStyle(tickSize, nil).Width(printable(name))/a.Size().X) / 2 * (a.x.Max - a.x.Min)
			left, right := r.Index(x-reach, y), r.Index(x+reach, y)
			return left >= 0 && right >= 0 && r.Cells[left] == i && r.Cells[right] == i
		}
		var look cell.Style
		if class.Hatched {
			look.Bg = class.Color.Tint()
		}
		names := []string{class.Label, class.Tag}
		if k := slices.IndexFunc(names, fits); k >= 0 {
			a.write(names[k], a.at(x, y), look, [][2]vg.Length{{0, 0}, {0, 1}, {0, -1}, {0, 3}})
		}
	}
}

// write puts text on a side of a point, counted in half its own width and
// height: the first that is inside the area and clear of other text, and if
// possible of curves.
func (a *area) write(text string, at vg.Point, look cell.Style, sides [][2]vg.Length) {
	text = printable(text)
	style := textStyle(tickSize, ink(look.Fg))
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	half := vg.Point{X: style.Width(text) / 2, Y: tickSize * 0.6}
	var free []draw.Canvas
	for _, side := range sides {
		middle := at.Add(vg.Point{X: side[0] * (half.X + tagDistance), Y: side[1] * (half.Y + tagDistance)})
		box := vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}
		overlaps := func(b vg.Rectangle) bool {
			return b.Min.X < box.Max.X && box.Min.X < b.Max.X && b.Min.Y < box.Max.Y && box.Min.Y < b.Max.Y
		}
		if a.Contains(box.Min) && a.Contains(box.Max) && !slices.ContainsFunc(a.taken, overlaps) {
			free = append(free, draw.Canvas{Rectangle: box})
		}
	}
	if len(free) == 0 {
		return
	}
	box := free[max(slices.IndexFunc(free, func(c draw.Canvas) bool { return len(c.ClipLinesXY(a.curves...)) == 0 }), 0)]
	if look.Bg != cell.Text {
		fillBoxes(a.Canvas, []vg.Rectangle{box.Rectangle}, look.Bg)
	}
	a.FillText(style, box.Center(), text)
	a.taken = append(a.taken, box.Rectangle)
}
