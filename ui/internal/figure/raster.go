package figure

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	hatchSpacing = 4.5
	seamOverlap  = 0.2 // neighbours overlap by this much, or viewers show hairlines between them
)

// corner is a corner of a raster's cell, or the nearest point of the area.
func (a *area) corner(r scene.Raster, col, row int) vg.Point {
	p := a.at(r.Corner(float64(col), float64(row)))
	if math.IsNaN(float64(p.X + p.Y)) {
		return a.Min
	}
	return vg.Point{X: min(max(p.X, a.Min.X), a.Max.X), Y: min(max(p.Y, a.Min.Y), a.Max.Y)}
}

// runs merges the cells of each row into rectangles, by key. A negative key is left out.
func (a *area) runs(r scene.Raster, key func(i int) int) map[int][]vg.Rectangle {
	byKey := map[int][]vg.Rectangle{}
	for row := range r.Rows {
		for start, col := 0, 1; col <= r.Cols; col++ {
			k := key(row*r.Cols + start)
			if col < r.Cols && key(row*r.Cols+col) == k {
				continue
			}
			if k >= 0 {
				byKey[k] = append(byKey[k], vg.Rectangle{Min: a.corner(r, start, row), Max: a.corner(r, col, row+1)})
			}
			start = col
		}
	}
	return byKey
}

func fillBoxes(c draw.Canvas, boxes []vg.Rectangle, color cell.Color) {
	if len(boxes) == 0 {
		return
	}
	var path vg.Path
	for _, box := range boxes {
		overlap := vg.Point{X: seamOverlap, Y: seamOverlap}
		path = append(path, vg.Rectangle{Min: box.Min.Sub(overlap), Max: box.Max.Add(overlap)}.Path()...)
	}
	c.SetColor(ink(color))
	c.Fill(path)
}

func (a *area) heat(h scene.Heat) {
	runs := a.runs(h.Raster, func(i int) int {
		if !(h.Levels[i] > 0) {
			return -1
		}
		return int(cell.Heat(h.Levels[i]))
	})
	for _, color := range slices.Sorted(maps.Keys(runs)) {
		fillBoxes(a.Canvas, runs[color], cell.Color(color))
	}
}

func (a *area) regions(r scene.Regions) {
	runs := a.runs(r.Raster, func(i int) int { return r.Cells[i] })
	for i, class := range r.Classes {
		fillClass(a.Canvas, runs[i], class, r.Pale)
	}
	// Borders keep regions apart in a grey print.
	var borders vg.Path
	border := func(col0, row0, col1, row1 int) {
		borders.Move(a.corner(r.Raster, col0, row0))
		borders.Line(a.corner(r.Raster, col1, row1))
	}
	for i, class := range r.Cells {
		col, row := i%r.Cols, i/r.Cols
		if col > 0 && r.Cells[i-1] != class {
			border(col, row, col, row+1)
		}
		if row > 0 && r.Cells[i-r.Cols] != class {
			border(col, row, col+1, row)
		}
	}
	if len(borders) > 0 && !r.Pale {
		a.SetLineStyle(draw.LineStyle{Color: ink(cell.Dim), Width: hairWidth})
		a.Stroke(borders)
	}
}

func fillClass(c draw.Canvas, boxes []vg.Rectangle, class scene.Class, pale bool) {
	if pale {
		fillBoxes(c, boxes, class.Color.Tint())
		return
	}
	if !class.Hatched {
		fillBoxes(c, boxes, class.Color.Soft())
		return
	}
	fillBoxes(c, boxes, class.Color.Tint())
	// The lines x − y = k·hatchSpacing run on unbroken from box to box.
	var path vg.Path
	for _, b := range boxes {
		first := vg.Length(math.Ceil(float64(b.Min.X-b.Max.Y)/hatchSpacing)) * hatchSpacing
		for offset := first; offset < b.Max.X-b.Min.Y; offset += hatchSpacing {
			from, to := max(b.Min.X, b.Min.Y+offset), min(b.Max.X, b.Max.Y+offset)
			path.Move(vg.Point{X: from, Y: from - offset})
			path.Line(vg.Point{X: to, Y: to - offset})
		}
	}
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: ink(class.Color), Width: hairWidth})
		c.Stroke(path)
	}
}
