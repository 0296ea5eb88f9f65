package explorer

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf8"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/view"
)

func (u user) fits() {
	u.t.Helper()
	lines := strings.Split(u.screen(), "\n")
	for _, line := range lines {
		if len(lines) > max(u.size.H, 1) || ansi.StringWidth(line) > u.size.W || u.theme.ASCII() && utf8.RuneCountInString(line) != len(line) {
			u.t.Fatalf("the screen does not suit %v:\n%s", u.size, u.screen())
		}
	}
}

func TestNoSizePanicsOrOverflows(t *testing.T) {
	for _, keys := range []string{"1", "2 tab", "3", "4", "5 tab", "6", "7", "g", "?", "a", "p", "c", "s", "enter"} {
		synctest.Test(t, func(t *testing.T) {
			u := sit(t, "amensalism/figure-2").press("space " + keys).wait(0)
			for _, w := range []int{0, 1, 2, 9, 23, 24, 25, 40, 59, 60, 80, 110, 150} {
				for _, h := range []int{0, 1, 2, 7, 8, 9, 10, 13, 17, 24, 41} {
					// Without telling the engine, whose pictures must fit any size, as a follower's do.
					u.size = terminal.Size{W: w, H: h}
					u.fits()
				}
			}
		})
	}
}

func TestRandomInputBreaksNothing(t *testing.T) {
	keys := strings.Fields("up down left right shift+left shift+up > ( enter esc esc tab [ ] d D u U space . + - r n m g G " +
		"1 2 3 4 5 6 7 v V l w x y z Z o a p ? f b pgup pgdown home end backspace")
	bare := modelFileOf(t, "t_end = 5\nequations = \"x' = 1 - x\"\n[initial]\nx = -1\n")
	for seed, name := range []string{"amensalism", bare, modelFileOf(t, logistic)} {
		synctest.Test(t, func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			u := sit(t, name, func(c *Config) {
				c.Guest, c.Theme, c.Models = true, cell.NewTheme(colorprofile.ANSI, true, seed == 0), []*model.Model{}
			})
			for range 400 {
				switch n := random.IntN(20); {
				case n == 0:
					u.resize(random.IntN(170), random.IntN(50))
				case n < 5:
					u.mouseAt(random.IntN(u.size.W+1), random.IntN(u.size.H+1), terminal.MouseAction(random.IntN(5)))
				default:
					u.press(keys[random.IntN(len(keys))])
				}
				if u.fits(); u.setup.Scenario.Check() != nil || u.setup.Options.Check(u.model) != nil {
					t.Fatalf("the settings have become impossible: %+v", u.setup)
				}
			}
		})
	}
}

// BenchmarkFrame builds and encodes a frame of each view and dialog at 120x40, with a full window of path.
func BenchmarkFrame(b *testing.B) {
	screens := [][2]string{{"together", "w"}, {"box", "2 w"}, {"joint", "4 w"}, {"picker", "p"}, {"answers", "a"}, {"help", "?"}, {"prompt", "enter"}}
	for i, kind := range view.Kinds() {
		screens = append(screens, [2]string{kind.String(), strconv.Itoa(i + 1)})
	}
	for _, screen := range screens {
		b.Run(screen[0], func(b *testing.B) {
			u := sit(b, "food-chain", func(c *Config) { c.Theme = cell.NewTheme(colorprofile.TrueColor, true, false) })
			u.resize(120, 40).press("m " + screen[1])
			for quiet := false; !quiet; {
				select {
				case <-u.wake:
				case <-time.After(time.Second):
					quiet = true
				}
			}
			g := u.blank()
			for b.Loop() {
				g.Clear()
				u.Draw(g)
				_ = g.String()
			}
		})
	}
}

// BenchmarkRunningFrame is what a server does for each frame of a student who only watches, without the path and the network.
func BenchmarkRunningFrame(b *testing.B) {
	for _, m := range presets.Papers() {
		b.Run(m.Name, func(b *testing.B) {
			u := sit(b, m.Name, func(c *Config) { c.Theme, c.Remote = cell.NewTheme(colorprofile.TrueColor, true, false), &Remote{} }).resize(120, 40)
			time.Sleep(time.Second)
			g, shown, out := u.blank(), u.blank(), []byte(nil)
			for frame := 0; b.Loop(); frame++ {
				u.still.valid = frame%10 > 0 // as at 20 frames a second
				u.Handle(terminal.Woken{})
				g.Clear()
				u.Draw(g)
				out, g, shown = g.Diff(out[:0], shown), shown, g
			}
		})
	}
}
