package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Lengths in points, for a figure printed at full size: journals accept no line much finer than a hair.
const (
	lineWidth    = 1
	thickWidth   = 2.4
	hairWidth    = 0.5
	finestDetail = 0.15 // points of a curve closer than this are merged
	arrowSpacing = 20
	arrowLength  = 9
)

func lineStyle(c cell.Color, stroke scene.Stroke) draw.LineStyle {
	style := draw.LineStyle{Color: ink(c), Width: lineWidth}
	if c == cell.Faint {
		style.Width = hairWidth
	}
	switch stroke {
	case scene.Dashed:
		style.Dashes = []vg.Length{4.5, 2.5}
	case scene.Dotted:
		style.Dashes = []vg.Length{1, 2}
	case scene.Thick:
		style.Width = thickWidth
	}
	return style
}

func (a *area) line(l scene.Line) {
	if l.Points {
		a.steps(l)
		return
	}
	var piece []vg.Point
	flush := func() {
		if len(piece) > 1 {
			shown := a.ClipLinesXY(piece)
			a.StrokeLines(lineStyle(l.Color, l.Stroke), shown...)
			a.curves = append(a.curves, shown...)
		}
		piece = nil
	}
	for i := range min(len(l.X), len(l.Y)) {
		if !scene.Finite(l.X[i]) || !scene.Finite(l.Y[i]) {
			flush()
			continue
		}
		at := a.at(l.X[i], l.Y[i])
		if n := len(piece); n > 1 && distance(piece[n-1], piece[n-2]) < finestDetail {
			piece = piece[:n-1]
		}
		piece = append(piece, at)
	}
	flush()
}

// steps draws the points of a line: as discs, or as specks where those would merge.
func (a *area) steps(l scene.Line) {
	const mostDiscs = 1000
	if len(l.X) > mostDiscs {
		a.scatter(scene.Scatter{X: l.X, Y: l.Y, Color: l.Color})
		return
	}
	for i := range min(len(l.X), len(l.Y)) {
		if a.x.Holds(l.X[i]) && a.y.Holds(l.Y[i]) {
			drawMarker(a.Canvas, a.at(l.X[i], l.Y[i]), scene.Dot, l.Color)
		}
	}
}

func distance(p, q vg.Point) float64 { return math.Hypot(float64(p.X-q.X), float64(p.Y-q.Y)) }

func (a *area) polygon(corners []vg.Point, c cell.Color) {
	corners = slices.DeleteFunc(corners, func(p vg.Point) bool { return math.IsNaN(float64(p.X + p.Y)) })
	if len(corners) > 2 {
		a.FillPolygon(ink(c), a.ClipPolygonXY(corners))
	}
}

func (a *area) box(x0, y0, x1, y1 float64, c cell.Color) {
	a.polygon([]vg.Point{a.at(x0, y0), a.at(x1, y0), a.at(x1, y1), a.at(x0, y1)}, c)
}

func (a *area) band(b scene.Band) {
	var low, high []vg.Point
	flush := func() {
		slices.Reverse(high)
		a.polygon(append(low, high...), b.Fill())
		low, high = nil, nil
	}
	for i := range min(len(b.X), len(b.Low), len(b.High)) {
		if math.IsNaN(b.Low[i]) || math.IsNaN(b.High[i]) {
			flush()
			continue
		}
		low, high = append(low, a.at(b.X[i], b.Low[i])), append(high, a.at(b.X[i], b.High[i]))
	}
	flush()
}

func (a *area) bars(b scene.Bars) {
	bins := min(len(b.Heights), len(b.Edges)-1)
	if bins < 1 {
		return
	}
	outline := []vg.Point{a.at(b.Edges[bins], 0), a.at(b.Edges[0], 0)}
	for i, height := range b.Heights[:bins] {
		outline = append(outline, a.at(b.Edges[i], height), a.at(b.Edges[i+1], height))
	}
	a.polygon(outline, b.Color.Muted())
}

func (a *area) field(f scene.Field) {
	size := a.Size()
	cols, rows := int(size.X/arrowSpacing), int(size.Y/arrowSpacing)
	spots := scene.Raster{X0: a.x.Min, X1: a.x.Max, Y0: a.y.Min, Y1: a.y.Max, Cols: cols, Rows: rows}
	for spot := range cols * rows {
		x, y := spots.Center(spot)
		i := f.Index(x, y)
		if i < 0 {
			continue
		}
		dx, dy := f.DX[i]/(a.x.Max-a.x.Min)*float64(size.X), f.DY[i]/(a.y.Max-a.y.Min)*float64(size.Y)
		if angle := math.Atan2(dy, dx); !math.IsNaN(angle) && (dx != 0 || dy != 0) {
			const barbAngle, barbLength = 2.65, 3 // radians from the arrow's direction, and points
			middle := a.at(x, y)
			tail, tip := polar(middle, -arrowLength/2.0, angle), polar(middle, arrowLength/2.0, angle)
			a.StrokeLines(draw.LineStyle{Color: ink(cell.Faint), Width: hairWidth},
				[]vg.Point{tail, tip, polar(tip, barbLength, angle+barbAngle), tip, polar(tip, barbLength, angle-barbAngle)})
		}
	}
}

func polar(from vg.Point, radius, angle float64) vg.Point {
	return from.Add(vg.Point{X: vg.Length(radius * math.Cos(angle)), Y: vg.Length(radius * math.Sin(angle))})
}
