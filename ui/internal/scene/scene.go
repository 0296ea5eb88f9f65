// Package scene describes a picture without drawing it: panels of axes and
// layers, in the data's own coordinates. Package chart draws a scene in a
// terminal, and package figure draws the same scene for print.
//
// A point with a NaN or infinite coordinate is left out and breaks a line.
package scene

import (
	"cmp"
	"slices"
)

// Scene is a whole picture.
type Scene struct {
	Title    string   // heads a figure; a terminal has its own frame for it
	Panels   []Panel  // row by row
	Columns  int      // panels in a row; 0 means 1
	Notes    []string // what a reader must know, the most important first
	Urgent   bool     // the first note must show, even if the data loses a row to it
	Strips   bool     // the panels are one chart, cut by species, and stand close
	NoLegend bool     // a terminal has it outside the picture
	Message  string   // stands in for the panels when there are none, and says why
}

// Panel is a pair of axes with layers, drawn in order. Panels in one column
// with equal X axes share its labels.
type Panel struct {
	X, Y   Axis
	Layers []Layer
	Title  string  // a short remark written inside the top of the panel
	Bare   bool    // it draws its own axes, as a picture in three dimensions does
	Height float64 // of its row, relative to the others; 0 means 1
}

// Shape is the number of columns and rows of panels.
func (s Scene) Shape() (columns, rows int) {
	columns = max(min(s.Columns, len(s.Panels)), 1)
	return columns, (len(s.Panels) + columns - 1) / columns
}

// RowHeights is each row's share of the height.
func (s Scene) RowHeights() []float64 {
	columns, rows := s.Shape()
	shares, total := make([]float64, rows), 0.0
	for row := range shares {
		shares[row] = s.Panels[row*columns].Height
		if !(shares[row] > 0) {
			shares[row] = 1
		}
		total += shares[row]
	}
	for row := range shares {
		shares[row] /= total
	}
	return shares
}

// SharesX reports whether panel i leaves its X labels to the panel below it.
func (s Scene) SharesX(i int) bool {
	columns, _ := s.Shape()
	return i+columns < len(s.Panels) && s.Panels[i+columns].X == s.Panels[i].X
}

// Entry is a line of the legend: a label and the layer that it names.
type Entry struct {
	Label string
	Layer Layer
	Class int // which class, if Layer is a Regions
}

// Legend lists each label of the scene's layers once, in order of appearance.
func (s Scene) Legend() []Entry {
	var entries []Entry
	add := func(e Entry) {
		if e.Label != "" && !slices.ContainsFunc(entries, func(have Entry) bool { return have.Label == e.Label }) {
			entries = append(entries, e)
		}
	}
	for _, panel := range s.Panels {
		for _, layer := range panel.Layers {
			add(Entry{Label: layer.label(), Layer: layer})
			if regions, ok := layer.(Regions); ok {
				for i, class := range regions.Classes {
					add(Entry{cmp.Or(class.Key, class.Label), layer, i})
				}
			}
		}
	}
	return entries
}
