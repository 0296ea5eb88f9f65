package terminal

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"trophic/sim/work"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/graphics"
)

const testFPS = 10

// A visit is an app on a remote terminal, with both ends in view.
type visit struct {
	keys  *io.PipeWriter
	wake  work.Latest[struct{}]
	sizes chan Size
	stop  context.CancelFunc
	ended chan error
	theme *cell.Theme

	mutex  sync.Mutex
	inputs []Input
	paint  func(cell.Grid)
	medium graphics.Medium
	plots  []graphics.Plot
	sent   []string
	frozen chan struct{}
}

func connect(t *testing.T) *visit {
	return connectBy(t, func(ctx context.Context, s *visit, in io.Reader, options Options) error {
		return RunRemote(ctx, s, Remote{In: in, Out: s, Size: Size{W: 120, H: 40}, Sizes: s.sizes}, options)
	})
}

func connectBy(t *testing.T, run func(context.Context, *visit, io.Reader, Options) error) *visit {
	in, keys := io.Pipe()
	s := &visit{
		keys: keys, wake: work.NewLatest[struct{}](), sizes: make(chan Size), ended: make(chan error, 1),
		theme: cell.NewTheme(colorprofile.TrueColor, true, false), paint: func(cell.Grid) {},
	}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(t.Context())
	go func() {
		s.ended <- run(ctx, s, in, Options{Wake: s.wake, FPS: testFPS})
		_ = in.Close() // cannot fail
	}()
	t.Cleanup(s.stop)
	settle()
	return s
}

func settle() {
	time.Sleep(time.Second)
	synctest.Wait()
}

func (s *visit) Theme() *cell.Theme { return s.theme }
func (s *visit) Draw(g cell.Grid)   { s.with(func() { s.paint(g) }) }

func (s *visit) Plots() (medium graphics.Medium, plots []graphics.Plot) {
	s.with(func() { medium, plots = s.medium, s.plots })
	return medium, plots
}

func (s *visit) Handle(e Input) Reply {
	if e == Key("!") {
		panic("in a key")
	}
	if e != (Woken{}) {
		s.with(func() { s.inputs = append(s.inputs, e) })
	}
	return map[Input]Reply{Key("q"): {Quit: true}, Key("s"): {Copy: "text"}}[e]
}

func (s *visit) Write(p []byte) (int, error) {
	var frozen chan struct{}
	s.with(func() { s.sent, frozen = append(s.sent, string(p)), s.frozen })
	if frozen != nil {
		<-frozen
	}
	return len(p), nil
}

func (s *visit) with(f func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	f()
}

func (s *visit) writes() (sent []string) {
	s.with(func() { sent = s.sent })
	return sent
}

func (s *visit) typeIn(text string) {
	_, _ = io.WriteString(s.keys, text) // fails once the session has ended
	synctest.Wait()
}

// animate asks for a different frame a hundred times a second, and returns what was sent.
func (s *visit) animate(seconds int, paint func(g cell.Grid, frame int)) []string {
	s.with(func() { s.sent = nil })
	for frame := range 100 * seconds {
		s.with(func() { s.paint = func(g cell.Grid) { paint(g, frame) } })
		s.wake.Put(struct{}{})
		time.Sleep(10 * time.Millisecond)
	}
	synctest.Wait()
	return s.writes()
}

func counter(g cell.Grid, frame int) { g.Text(0, 0, fmt.Sprint(frame), cell.Style{}) }

func TestEveryEndRestoresTheTerminal(t *testing.T) {
	for name, end := range map[string]func(*visit){
		"quit":          func(s *visit) { s.typeIn("q") },
		"context":       func(s *visit) { s.stop() },
		"end of input":  func(s *visit) { _ = s.keys.Close() },
		"fails in key":  func(s *visit) { s.typeIn("!") },
		"fails in draw": func(s *visit) { s.animate(1, func(cell.Grid, int) { panic("in a frame") }) },
	} {
		synctest.Test(t, func(t *testing.T) {
			s := connect(t)
			if !strings.HasPrefix(s.writes()[0], enterScreen) {
				t.Errorf("it began with %q", s.writes()[0])
			}
			end(s)
			if err := <-s.ended; (err != nil) != strings.HasPrefix(name, "fails") || s.writes()[len(s.writes())-1] != Restore {
				t.Errorf("%s: error %v, after %q", name, err, s.writes())
			}
		})
	}
}

func TestFramesKeepToTheRateAndTheBandwidth(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := connect(t)
		const seconds = 10
		if n := len(s.animate(seconds, counter)); n < testFPS*seconds-1 || n > testFPS*seconds+2 {
			t.Errorf("%d frames in %d s", n, seconds)
		}
		before := len(s.writes())
		if s.typeIn("s"); len(s.writes()) != before+1 || !strings.HasSuffix(s.writes()[before], ansi.SetSystemClipboard("text")) {
			t.Errorf("a key had to wait for its frame: %q", s.writes()[before:])
		}
		busy := s.animate(seconds, func(g cell.Grid, frame int) { g.Fill(rune(0x2801+frame%200), cell.Style{}) })
		if rate := len(strings.Join(busy, "")) / seconds; rate > 100_000 || rate < 80_000 {
			t.Errorf("%d bytes a second", rate)
		}
		s.animate(1, func(cell.Grid, int) {})
		if still := s.animate(1, func(cell.Grid, int) {}); len(still) > 0 {
			t.Errorf("a still screen sent %q", still)
		}
	})
}

func TestAFrozenLinkDropsFramesAndHoldsUpNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := connect(t)
		s.sizes <- Size{W: 2000, H: 1000}
		close(s.sizes)
		settle()
		if got := s.inputs[1]; got != (Size{W: widest, H: tallest}) {
			t.Errorf("the size became %v", got)
		}
		s.with(func() { s.frozen = make(chan struct{}) })
		defer close(s.frozen)
		if n := len(s.animate(2, counter)); n != 1 {
			t.Errorf("%d frames went to a frozen link", n)
		}
		s.typeIn("q")
		if err := <-s.ended; err != nil {
			t.Error(err)
		}
	})
}
