package terminal

import (
	"context"
	"image"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/charmbracelet/colorprofile"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/scene"
)

const pictureStart = "\x1b_Ga=T"

// noise paints a plot that differs with every seed.
func (s *visit) noise(g cell.Grid, seed int) {
	random, line := rand.New(rand.NewPCG(uint64(seed), 0)), scene.Line{}
	for i := range 200 {
		line.X, line.Y = append(line.X, float64(i)/200), append(line.Y, random.Float64())
	}
	area := g.Sub(cell.Rect{W: 60, H: 15})
	area.Fill(rune(0x2801+seed%200), cell.Style{})
	area.Offer()
	s.medium = graphics.Medium{Mode: graphics.Kitty, Cell: image.Pt(10, 20), Colors: 256}
	s.plots = []graphics.Plot{{Area: area.Bounds(), X: scene.Axis{Max: 1}, Y: scene.Axis{Max: 1}, Layers: []scene.Layer{line}}}
}

func pictures(writes []string) int { return strings.Count(strings.Join(writes, ""), pictureStart) }

func TestALinkHasPixelsOnlyAtRestAndWithinItsBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := connect(t)
		if n := pictures(s.animate(2, s.noise)); n > 0 {
			t.Errorf("%d pictures of a moving plot", n)
		}
		if settle(); pictures(s.writes()) != 1 {
			t.Errorf("%d pictures of a plot at rest", pictures(s.writes()))
		}
		// A dialog that changes all the time asks for a new picture with every frame.
		const seconds = 10
		sent := s.animate(seconds, func(g cell.Grid, frame int) {
			s.noise(g, 0)
			g.Text(frame%50, 3, "dialog", cell.Style{})
		})
		if rate := len(strings.Join(sent, "")) / seconds; rate > 100_000 || pictures(sent) == 0 {
			t.Errorf("%d bytes a second, with %d pictures", rate, pictures(sent))
		}
	})
}

func TestASlowTerminalIsSentNoBacklogAndItsKeysWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := connectBy(t, func(ctx context.Context, s *visit, in io.Reader, options Options) error {
			local := session{Remote: Remote{In: in, Out: s, Size: Size{W: 120, H: 40}}, options: options, app: s, farewell: localFarewell}
			return local.run(ctx)
		})
		s.typeIn(receiptText)
		if n := pictures(s.animate(1, s.noise)); n != 1 {
			t.Errorf("%d pictures before any receipt", n)
		}
		if s.typeIn("x"); pictures(s.writes()) != 2 {
			t.Error("a key had to wait for its frame")
		}
		s.typeIn("q")
		time.Sleep(receiptWait / 2)
		if last := s.writes()[len(s.writes())-1]; len(s.ended) > 0 || !strings.Contains(last, "a=d") || !strings.HasSuffix(last, Restore) {
			t.Errorf("it left a picture or a receipt behind: %q", last)
		}
		if s.typeIn(receiptText + receiptText); len(s.ended) == 0 {
			t.Error("it waits on after the last receipt")
		}
	})
}

func TestOnlyAClearAnswerMeansPixels(t *testing.T) {
	const (
		kitty  = "\x1b_Gi=31;OK\x1b\\\x1b[6;19;10t\x1b[4;798;1280t\x1b[8;42;128t\x1b[?62;c"
		sixel  = "\x1b[?63;1;2;4;6;9;15;16;22;28c"
		window = "\x1b[4;798;1280t\x1b[8;42;128t"
	)
	for _, c := range []struct {
		answers string
		environ map[string]string
		want    graphics.Mode
	}{
		{kitty, nil, graphics.Kitty},
		{"\x1b[?1;0;256S" + window + sixel, nil, graphics.Sixel},
		{"\x1b[?1;0;16S" + window + sixel, nil, graphics.Cells},
		{sixel, nil, graphics.Cells},
		{"\x1b[6;99999;99999t" + sixel, nil, graphics.Cells},
		{window + "\x1b[?4;64c", nil, graphics.Cells},
		{"\x1b_Gi=31;EINVAL\x1b\\" + window + "\x1b[?62c", nil, graphics.Cells},
		{window + sixel, map[string]string{"TERM": "tmux-256color"}, graphics.Cells},
		{kitty, map[string]string{"NO_COLOR": "1"}, graphics.Cells},
	} {
		inputs, theme := decode(bytewise(c.answers)...), cell.NewTheme(colorprofile.TrueColor, true, false)
		if c.environ["NO_COLOR"] != "" {
			theme = cell.NewTheme(colorprofile.ASCII, true, false)
		}
		if len(inputs) != 1 {
			t.Fatalf("%q gave %v", c.answers, inputs)
		}
		abilities, route := graphics.Abilities(inputs[0].(Abilities)), graphics.DetectRoute(func(name string) string { return c.environ[name] })
		if got := abilities.Choose(graphics.Auto, route, theme); got.Mode != c.want || c.want != graphics.Cells && got.Cell != image.Pt(10, 19) {
			t.Errorf("%q with %v gave %+v", c.answers, c.environ, got)
		}
		if got := abilities.Choose(graphics.Sixel, route, theme); got.Mode != graphics.Sixel {
			t.Errorf("%q overruled the user", c.answers)
		}
	}
}
