package graphics

import (
	"hash/maphash"
	"slices"
	"time"

	"github.com/charmbracelet/x/ansi"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
)

const (
	// RestTime is how long a distant plot must stand still to be worth its pixels: longer than between repeats of a key.
	RestTime = 400 * time.Millisecond

	distantBytes  = 180_000 // in one frame: two seconds of a link's budget. A larger picture stays in cells
	distantPixels = 4 << 20 // in one plot; bounds a guest's share of the server's memory
	localPixels   = 32 << 20
	firstID       = 7400 // of kitty's pictures: any number that other programs are unlikely to use
)

// Screen is what a terminal shows, in cells and in pixels.
type Screen struct {
	Distant bool // pixels only for a plot at rest

	medium Medium
	slots  []slot
}

// A slot is one plot's place on the screen.
type slot struct {
	plot     Plot
	covered  []bool
	backdrop pixel.Image
	moved    time.Time
	current  bool   // the picture on the screen is of this plot, with these cells covered
	tooLarge bool   // for the link
	shown    uint64 // a hash of the picture on the screen, or 0
	id       int    // kitty's name for it, or 0
}

// Frame is what to show next.
type Frame struct {
	Cells  cell.Grid
	Medium Medium
	Plots  []Plot
	Frugal bool // the link has no bytes to spare
}

// Update is what Draw did.
type Update struct {
	PictureBytes int
	Waiting      bool // a plot is in cells for the moment, so draw again after RestTime
}

// Draw appends the escapes that turn a screen of the cells prev, as Draw left them, into f.
// It settles f.Cells, and spoils prev.
func (s *Screen) Draw(out []byte, f Frame, prev cell.Grid, now time.Time) ([]byte, Update) {
	var (
		pictures []byte
		update   Update
		painted  []cell.Rect
	)
	fresh := prev.Bounds() != f.Cells.Bounds() || prev.Theme() != f.Cells.Theme() || f.Medium != s.medium && len(s.slots) > 0
	if fresh {
		pictures, prev, s.slots = s.Erase(nil), cell.Grid{}, nil
	}
	s.medium = f.Medium
	for len(s.slots) > len(f.Plots) {
		last := len(s.slots) - 1
		pictures, s.slots = s.slots[last].erase(pictures), slices.Delete(s.slots, last, last+1)
	}
	for i, plot := range f.Plots {
		if i == len(s.slots) {
			s.slots = append(s.slots, slot{})
		}
		at, cells := &s.slots[i], f.Cells.Sub(plot.Area)
		at.take(plot, coveredCells(cells), now)
		switch before := len(pictures); {
		case at.current:
		case at.tooLarge || !anyShown(at.covered) || !plot.drawable(f.Cells, f.Medium, s.mostPixels()):
			pictures = at.erase(pictures)
		case s.Distant && (now.Sub(at.moved) < RestTime || f.Frugal || before > distantBytes/2):
			pictures, update.Waiting = at.erase(pictures), true
		default:
			pictures = s.show(pictures, i)
			if len(pictures) > before {
				update.PictureBytes += len(pictures) - before
				painted = append(painted, plot.Area)
			}
		}
		cells.Settle(at.current)
	}
	if len(pictures) == 0 {
		return f.Cells.Diff(out, prev), update
	}
	out = append(f.Cells.Diff(append(out, ansi.SetModeSynchronizedOutput...), prev), pictures...)
	if f.Medium.Mode == Sixel {
		out = rewriteWords(out, f.Cells, prev, painted)
	}
	return append(out, ansi.ResetModeSynchronizedOutput...), update
}

func (s *Screen) mostPixels() int {
	if s.Distant {
		return distantPixels
	}
	return localPixels
}

// Erase appends what takes all the pictures away. Sixels need nothing: they go with their cells.
func (s *Screen) Erase(out []byte) []byte {
	for i := range s.slots {
		out = s.slots[i].erase(out)
	}
	return out
}

func (at *slot) erase(out []byte) []byte {
	if at.id != 0 {
		out = append(out, kittyDelete(at.id)...)
	}
	at.id, at.shown, at.current = 0, 0, false
	return out
}

// take notes how a plot differs from the last.
func (at *slot) take(p Plot, covered []bool, now time.Time) {
	old := at.plot
	sameBackdrop := p.Area == old.Area && p.X == old.X && p.Y == old.Y && sameLayers(p.Layers, old.Layers)
	if !sameBackdrop {
		at.backdrop.W = 0
	}
	if !sameBackdrop || !sameLayers(p.Overlay, old.Overlay) {
		at.moved, at.current, at.tooLarge = now, false, false
	}
	if p.Area != old.Area || !slices.Equal(covered, at.covered) {
		at.current, at.shown = false, 0
	}
	at.plot, at.covered = p, covered
}

var hashSeed = maphash.MakeSeed()

// show appends the picture of slot i, unless the screen has the very same.
func (s *Screen) show(out []byte, i int) []byte {
	at, studio := &s.slots[i], studios.Get().(*studio)
	defer studios.Put(studio)
	studio.paint(at.plot, &at.backdrop, at.covered, s.medium)
	if s.Distant { // where nothing moves in pixels, it is not worth its memory
		at.backdrop = pixel.Image{}
	}
	hash := maphash.Bytes(hashSeed, studio.image.Pix)
	for _, c := range studio.image.Palette {
		hash = hash*31 + maphash.Comparable(hashSeed, c)
	}
	if hash == at.shown {
		at.current = true
		return out
	}
	before, id := len(out), 0
	if s.medium.Mode == Kitty {
		// Two names take turns, so that the new picture is up before the old one goes.
		id = firstID + 2*i
		if id == at.id {
			id++
		}
		out = studio.kitty.encode(out, &studio.image, at.plot.Area, id)
	} else {
		out = studio.sixel.encode(out, &studio.image, at.plot.Area)
	}
	if s.Distant && len(out)-before > distantBytes {
		at.tooLarge = true
		return at.erase(out[:before])
	}
	out = at.erase(out)
	at.id, at.shown, at.current = id, hash, true
	return out
}

// rewriteWords writes the text within new sixel pictures again, as some terminals
// drop it even where the picture is clear.
func rewriteWords(out []byte, cells, scratch cell.Grid, painted []cell.Rect) []byte {
	if scratch.Bounds() != cells.Bounds() {
		scratch = cell.NewGrid(cells.Width(), cells.Height(), cells.Theme())
	}
	scratch.Blit(0, 0, cells)
	for _, area := range painted {
		lost := scratch.Sub(area)
		for y := range area.H {
			for x := range area.W {
				if !lost.At(x, y).Offered() {
					lost.Set(x, y, '\ufffd', cell.Style{Attr: cell.Reverse}) // unlike any cell that is drawn
				}
			}
		}
	}
	return cells.Diff(out, scratch)
}
