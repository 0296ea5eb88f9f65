// Package chart draws a scene in a grid of terminal cells: curves in braille
// dots, areas in block elements, and everything named in words as well as colour.
//
// Drawing is cheap enough for every frame. A still picture can also be drawn
// once into a grid of its own, copied with Blit, and overlaid by Frame.Draw.
package chart

import (
	"math"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	rowsPerTextRow = 4  // legend and notes take at most one row in this many
	rowsPerNote    = 9  // and notes alone one in this many
	roomyHeight    = 15 // below this, tick labels move onto the axis line
	ruledStrip     = 7  // rows, from which a strip can spare one for an axis
	panelGap       = 1  // columns between panels
	messageWidth   = 56 // columns; fits beside the sliders of most windows
)

// Layout says where Draw put each panel of a scene.
type Layout struct{ Frames []Frame }

// Find is the frame whose plot area holds the cell (col, row).
func (l Layout) Find(col, row int) (Frame, bool) {
	for _, f := range l.Frames {
		if f.Area.Contains(col, row) {
			return f, true
		}
	}
	return Frame{}, false
}

// Draw clears g and draws s in it, as much as fits. The layout has a frame
// for each panel, in g's own coordinates.
func Draw(g cell.Grid, s scene.Scene) Layout {
	g.Clear()
	if len(s.Panels) == 0 {
		drawMessage(g, s.Message)
		return Layout{}
	}
	textRows := g.Height() / rowsPerTextRow
	top := 0
	if !s.NoLegend {
		top = drawLegend(g.Sub(cell.Rect{W: g.Width(), H: textRows}), s.Legend())
	}
	noteRows := min(textRows-top, max(g.Height()/rowsPerNote, 1))
	if s.Urgent && textRows > 0 {
		noteRows = max(noteRows, 1)
	}
	notes := fitNotes(g.Theme(), s.Notes, g.Width(), noteRows)
	bottom := g.Height() - len(notes)
	for i, line := range notes {
		g.Text(0, bottom+i, line, cell.Dim.Style())
	}
	return drawPanels(g, s, top, bottom)
}

func drawMessage(g cell.Grid, message string) {
	lines := g.Theme().Wrap(message, min(g.Width(), messageWidth))
	top := max(g.Height()-len(lines), 0) / 2
	for i, line := range lines {
		g.Text((g.Width()-g.Theme().Width(line))/2, top+i, line, cell.Style{})
	}
}

// fitNotes is as many whole notes as fit, or else the start of the first.
func fitNotes(theme *cell.Theme, notes []string, width, rows int) []string {
	if len(notes) == 0 || rows <= 0 || width <= 0 {
		return nil
	}
	lines := theme.Wrap(notes[0], width)
	if len(lines) > rows {
		return append(lines[:rows-1], theme.Truncate(strings.Join(lines[rows-1:], " "), width))
	}
	for _, note := range notes[1:] {
		last := &lines[len(lines)-1]
		if both := *last + " " + note; theme.Width(both) <= width {
			*last = both
		} else if more := theme.Wrap(note, width); len(lines)+len(more) <= rows {
			lines = append(lines, more...)
		} else {
			break
		}
	}
	return lines
}

func drawPanels(g cell.Grid, s scene.Scene, top, bottom int) Layout {
	columns, rows := s.Shape()
	roomy := g.Height() >= roomyHeight
	// The numbers under a stack of panels come out of the height of all of them.
	height := float64(bottom - top)
	if roomy && rows > 1 && s.SharesX(0) {
		height--
	}
	tight := s.Strips && bottom-top < rows*ruledStrip
	if tight { // and so does the only axis
		height--
	}
	edges, share := []int{top}, 0.0
	for _, part := range s.RowHeights() {
		share += part
		edges = append(edges, top+int(math.Round(share*height)))
	}
	edges[rows] = bottom
	panels := make([]axes, len(s.Panels))
	gutters := make([]int, columns)
	for i, panel := range s.Panels {
		column, row := i%columns, i/columns
		left, right := column*(g.Width()+panelGap)/columns, (column+1)*(g.Width()+panelGap)/columns-panelGap
		panels[i] = axes{
			Panel: panel, box: cell.Rect{X: left, Y: edges[row], W: right - left, H: edges[row+1] - edges[row]},
			shared: s.SharesX(i), tight: tight, strip: s.Strips, roomy: roomy, headed: rows == 1 && roomy || columns > 1,
		}
		panels[i].plan(g.Theme())
		gutters[column] = max(gutters[column], panels[i].gutter)
	}
	layout := Layout{make([]Frame, len(panels))}
	for i, a := range panels {
		a.gutter = gutters[i%columns]
		frame := a.frame()
		frame.Draw(g, a.Layers...)
		a.draw(g, frame)
		layout.Frames[i] = frame
	}
	return layout
}
