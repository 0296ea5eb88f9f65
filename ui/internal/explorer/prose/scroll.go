package prose

import "trophic/ui/internal/cell"

// Scroll is a window onto rows that may not all fit.
type Scroll struct {
	Top          int
	rows, height int
}

// Fit tells the window how many rows there are, and how many it shows.
func (s *Scroll) Fit(rows, height int) {
	s.rows, s.height = rows, height
	s.By(0)
}

// By moves the window down, or up if rows is negative.
func (s *Scroll) By(rows int) { s.Top = max(min(s.Top+rows, s.rows-s.height), 0) }

// Reveal moves the window as little as it takes to show a row with its neighbours.
func (s *Scroll) Reveal(row int) {
	margin := min(1, max(s.height-1, 0)/2)
	s.Top = max(min(s.Top, row-margin), row+margin+1-s.height)
	s.By(0)
}

// Overflows reports whether some rows are out of sight.
func (s *Scroll) Overflows() bool { return s.rows > s.height }

// DrawBar marks the window's place on the right edge of a framed grid.
func (s *Scroll) DrawBar(framed cell.Grid) {
	if !s.Overflows() || s.height <= 0 {
		return
	}
	length := max(s.height*s.height/s.rows, 1)
	start := s.Top * (s.height - length) / (s.rows - s.height)
	framed.Sub(cell.Rect{X: framed.Width() - 1, Y: 1 + start, W: 1, H: length}).Fill('┃', cell.Dim.Style())
}
