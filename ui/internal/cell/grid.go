// Package cell is the surface that all terminal drawing goes into: a clipped
// grid of styled cells, the themes that colour it, and the helpers that fit
// text and numbers to it. No control character gets through it.
package cell

// Rect is a rectangle of cells; X and Y are its top left corner.
type Rect struct{ X, Y, W, H int }

// Empty reports whether r has no cells.
func (r Rect) Empty() bool { return r.W <= 0 || r.H <= 0 }

// Contains reports whether the cell (x, y) is in r.
func (r Rect) Contains(x, y int) bool {
	return x >= r.X && x < r.X+r.W && y >= r.Y && y < r.Y+r.H
}

// Inset is r without dx columns at each side and dy rows at top and bottom.
func (r Rect) Inset(dx, dy int) Rect {
	return Rect{r.X + dx, r.Y + dy, max(r.W-2*dx, 0), max(r.H-2*dy, 0)}
}

// Cell is one column of one row. The zero Cell is blank.
type Cell struct {
	Rune  rune // 0 for a blank
	mark  rune // a combining mark over Rune
	Style Style
	part  part
}

// A wide character takes two cells, which are only ever replaced together.
type part uint8

const (
	whole part = iota
	leftHalf
	rightHalf

	// offered, to a picture in pixels, is a flag among them, so that a Cell takes 12 bytes and not 16.
	offered part = 4
)

func (c Cell) half() part { return c.part &^ offered }

// Grid is a window onto cells. Like a slice, a copy shares them. Drawing
// outside it does nothing.
type Grid struct {
	cells  []Cell
	stride int
	bounds Rect
	theme  *Theme
}

// NewGrid makes a blank grid of w columns and h rows.
func NewGrid(w, h int, theme *Theme) Grid { return Grid{}.Reuse(w, h, theme) }

// Reuse is NewGrid in the cells of g, if it has enough and not far too many. Nothing may use g afterwards.
func (g Grid) Reuse(w, h int, theme *Theme) Grid {
	w, h = max(w, 0), max(h, 0)
	if n := w * h; n <= cap(g.cells) && cap(g.cells) <= 2*n {
		g.cells = g.cells[:n]
		clear(g.cells)
	} else {
		g.cells = make([]Cell, n)
	}
	return Grid{g.cells, w, Rect{W: w, H: h}, theme}
}

// Width is the number of columns.
func (g Grid) Width() int { return g.bounds.W }

// Height is the number of rows.
func (g Grid) Height() int { return g.bounds.H }

// Bounds is where g lies in the grid that NewGrid made: on the screen.
func (g Grid) Bounds() Rect { return g.bounds }

// Theme is the theme that g is drawn in.
func (g Grid) Theme() *Theme { return g.theme }

// Sub is the part of g inside r, with its own origin.
func (g Grid) Sub(r Rect) Grid {
	left, top := min(max(r.X, 0), g.bounds.W), min(max(r.Y, 0), g.bounds.H)
	right, bottom := min(r.X+r.W, g.bounds.W), min(r.Y+r.H, g.bounds.H)
	g.bounds = Rect{g.bounds.X + left, g.bounds.Y + top, max(right-left, 0), max(bottom-top, 0)}
	return g
}

// Inset is g without dx columns at each side and dy rows at top and bottom.
func (g Grid) Inset(dx, dy int) Grid { return g.Sub(Rect{W: g.bounds.W, H: g.bounds.H}.Inset(dx, dy)) }

// Row is row y of g.
func (g Grid) Row(y int) Grid { return g.Sub(Rect{0, y, g.bounds.W, 1}) }

func (g *Grid) has(x, y int) bool {
	return uint(x) < uint(g.bounds.W) && uint(y) < uint(g.bounds.H)
}

func (g *Grid) index(x, y int) int { return (g.bounds.Y+y)*g.stride + g.bounds.X + x }

func (g *Grid) row(y int) []Cell { return g.cells[g.index(0, y):][:g.bounds.W] }

// At is the cell at (x, y), or a blank outside g.
func (g Grid) At(x, y int) Cell {
	if !g.has(x, y) {
		return Cell{}
	}
	return g.cells[g.index(x, y)]
}

// Set puts a glyph one column wide at (x, y); any other becomes a blank. An
// ASCII theme shows the one character most like it.
func (g Grid) Set(x, y int, r rune, s Style) {
	if !g.has(x, y) {
		return
	}
	if r == ' ' || runeWidth(r) != 1 {
		r = 0
	}
	g.put(g.index(x, y), Cell{Rune: r, Style: s})
}

func (g *Grid) put(i int, c Cell) {
	g.split(i)
	g.cells[i] = c
}

// split blanks the wide character that covers cell i, if there is one.
func (g *Grid) split(i int) {
	switch g.cells[i].half() {
	case whole:
		return
	case rightHalf:
		i--
	}
	blank := Cell{Style: g.cells[i].Style}
	g.cells[i], g.cells[i+1] = blank, blank
}

// Clear blanks all of g.
func (g Grid) Clear() { g.Fill(' ', Style{}) }

// Fill sets every cell of g.
func (g Grid) Fill(r rune, s Style) {
	if g.bounds.Empty() {
		return
	}
	g.Set(0, 0, r, s)
	c, top := g.At(0, 0), g.row(0)
	for y := range g.bounds.H {
		g.split(g.index(0, y))
		g.split(g.index(g.bounds.W-1, y))
		if y > 0 {
			copy(g.row(y), top)
			continue
		}
		for x := range top {
			top[x] = c
		}
	}
}

// Highlight gives every cell of g the background of s and adds its
// attributes, keeping text and foregrounds.
func (g Grid) Highlight(s Style) {
	for y := range g.bounds.H {
		row := g.row(y)
		for x := range row {
			row[x].Style.Bg = s.Bg
			row[x].Style.Attr |= s.Attr
		}
	}
}

// Blit copies src into g with its top left corner at (x, y).
func (g Grid) Blit(x, y int, src Grid) {
	src = src.Sub(Rect{-x, -y, g.bounds.W, g.bounds.H})
	g = g.Sub(Rect{max(x, 0), max(y, 0), src.bounds.W, src.bounds.H})
	if g.bounds.Empty() {
		return
	}
	last := g.bounds.W - 1
	for y := range g.bounds.H {
		g.split(g.index(0, y))
		g.split(g.index(last, y))
		row := g.row(y)
		copy(row, src.row(y))
		if row[0].half() == rightHalf {
			row[0] = Cell{Style: row[0].Style}
		}
		if row[last].half() == leftHalf {
			row[last] = Cell{Style: row[last].Style}
		}
	}
}
