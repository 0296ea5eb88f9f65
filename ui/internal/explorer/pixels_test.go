package explorer

import (
	"image"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/charmbracelet/colorprofile"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/explorer/terminal"
)

func withPixels(t *testing.T, test func(user)) {
	synctest.Test(t, func(t *testing.T) {
		u := sit(t, "food-chain", func(c *Config) { c.Theme = cell.NewTheme(colorprofile.TrueColor, true, false) })
		u.resize(120, 40).Handle(terminal.Abilities{Kitty: true, Cell: image.Pt(10, 20)})
		test(u.wait(0))
	})
}

func TestEveryViewHasPixelsAndSendsNothingWhilePaused(t *testing.T) {
	withPixels(t, func(u user) {
		var (
			screen graphics.Screen
			shown  cell.Grid
		)
		draw := func() (out []byte, update graphics.Update) {
			frame := graphics.Frame{Cells: u.blank()}
			u.Draw(frame.Cells)
			frame.Medium, frame.Plots = u.Plots()
			out, update = screen.Draw(nil, frame, shown, time.Now())
			shown = frame.Cells
			return out, update
		}
		u.press("space")
		for _, key := range "123456" {
			u.press(string(key)).wait(time.Second).wait(0)
			if _, update := draw(); update.PictureBytes == 0 {
				t.Errorf("view %c has no picture", key)
			}
			if slices.ContainsFunc([]rune(shown.String()), func(r rune) bool { return r >= '⠁' && r <= '⣿' }) {
				t.Errorf("view %c has dots under its picture", key)
			}
			u.wait(time.Second)
			if out, _ := draw(); len(out) > 0 {
				t.Errorf("view %c sent %d bytes while paused", key, len(out))
			}
		}
	})
}

func TestThePickerChoosesHowToDraw(t *testing.T) {
	withPixels(t, func(u user) {
		for _, want := range []graphics.Mode{graphics.Cells, graphics.Sixel} {
			u.press("c").sees("Here: kitty", "Background")
			for _, letter := range want.String() {
				u.press(string(letter))
			}
			u.press("enter").screen()
			if medium, plots := u.Plots(); medium.Mode != want || (len(plots) == 0) != (want == graphics.Cells) {
				t.Errorf("%v gave %v, with %d plots", want, medium.Mode, len(plots))
			}
		}
	})
}
