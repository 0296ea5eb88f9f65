package graphics

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi/sixel"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/scene/scenetest"
)

var (
	theme = cell.NewTheme(colorprofile.TrueColor, true, false)
	wide  = cell.Rect{W: 120, H: 40} // two tiles of sixels
)

func medium(mode Mode) Medium {
	return Medium{Mode: mode, Cell: image.Pt(10, 20), Colors: pixel.MostColors, Paper: theme.Paper(), Dark: true}
}

func everyLayer(t *testing.T, check func(*studio)) {
	covered := make([]bool, wide.W*wide.H)
	covered[500], covered[len(covered)-1] = true, true
	var s studio
	for _, panel := range scenetest.Everything(rand.New(rand.NewPCG(1, 0)).Float64, "text").Panels {
		s.paint(Plot{Area: wide, X: panel.X.Usable(), Y: panel.Y.Usable(), Layers: panel.Layers}, new(pixel.Image), covered, medium(Kitty))
		if len(panel.Layers) > 0 && len(s.image.Palette) < 4 {
			t.Errorf("only %d colours were drawn", len(s.image.Palette))
		}
		check(&s)
	}
}

// compare allows each channel an error, and takes the paper for a given colour.
func compare(t *testing.T, got image.Image, want *pixel.Image, paper color.RGBA, tolerance float64) {
	t.Helper()
	flat := image.NewRGBA(image.Rect(0, 0, want.W, want.H))
	draw.Draw(flat, flat.Rect, got, image.Point{}, draw.Src)
	for i, entry := range want.Pix {
		c := want.Palette[entry]
		if entry == pixel.Paper {
			c = paper
		}
		for k, channel := range [...]uint8{c.R, c.G, c.B, c.A} {
			if math.Abs(float64(flat.Pix[4*i+k])-float64(channel)) > tolerance {
				t.Fatalf("pixel %d, %d is %v, want %v", i%want.W, i/want.W, flat.Pix[4*i:4*i+4], c)
			}
		}
	}
}

func TestKittyPicturesDecodeToTheirPixels(t *testing.T) {
	everyLayer(t, func(s *studio) {
		var text []byte
		chunks := regexp.MustCompile("m=([01]);([^\x1b]*)").FindAllSubmatch(s.kitty.encode(nil, &s.image, wide, 1), -1)
		for i, chunk := range chunks {
			if len(chunk[2]) > 4096 || (chunk[1][0] == '0') != (i == len(chunks)-1) {
				t.Errorf("chunk %d has m=%s and %d bytes", i, chunk[1], len(chunk[2]))
			}
			text = append(text, chunk[2]...)
		}
		got, err := png.Decode(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(text)))
		if err != nil {
			t.Fatal(err)
		}
		compare(t, got, &s.image, color.RGBA{}, 0)
	})
}

func TestSixelsDecodeToTheirPixels(t *testing.T) {
	everyLayer(t, func(s *studio) {
		whole := image.NewRGBA(image.Rect(0, 0, s.image.W, s.image.H))
		for i, tile := range regexp.MustCompile("\x1bP0;1q([^\x1b]*)").FindAllSubmatch(s.sixel.encode(nil, &s.image, wide), -1) {
			// This decoder drops the sixels that follow a repeat, unless something that it ignores comes between.
			spaced := regexp.MustCompile(`!\d+.`).ReplaceAll(tile[1], []byte("$0\n"))
			part, err := new(sixel.Decoder).Decode(bytes.NewReader(spaced))
			if err != nil {
				t.Fatal(err)
			}
			draw.Draw(whole, part.Bounds().Add(image.Pt(i*widestSixel, 0)), part, image.Point{}, draw.Src)
		}
		compare(t, whole, &s.image, theme.Paper(), 2) // sixel's colours are in percent
	})
}

// walks is a plot of three random walks, each broken once.
func walks(area cell.Rect, seed uint64) Plot {
	const points = 3000
	random := rand.New(rand.NewPCG(seed, 0))
	p := Plot{Area: area, X: scene.Axis{Max: points}, Y: scene.Axis{Min: -2, Max: 2}}
	for k := range 3 {
		line, y := scene.Line{Color: cell.Species(k)}, 0.0
		for i := range points {
			y = 0.98*y + 0.06*random.NormFloat64()
			line.X, line.Y = append(line.X, float64(i)), append(line.Y, y+float64(k-1))
		}
		line.Y[points/2] = math.NaN()
		p.Overlay = append(p.Overlay, line)
	}
	return p
}

func TestNothingIsLeftBehind(t *testing.T) {
	area := cell.Rect{X: 2, Y: 2, W: 6, H: 1}
	for _, mode := range []Mode{Kitty, Sixel} {
		var (
			screen Screen
			shown  cell.Grid
		)
		show := func(width int, dialog string, plots ...Plot) string {
			g := cell.NewGrid(width, 5, theme)
			for _, p := range plots {
				g.Sub(p.Area).Offer()
			}
			g.Text(3, 2, dialog, cell.Style{})
			out, _ := screen.Draw(nil, Frame{Cells: g, Medium: medium(mode), Plots: plots}, shown, time.Time{})
			shown = g
			return string(out)
		}
		expect := func(when, out string, wants map[Mode]string) {
			if !strings.Contains(out, wants[mode]) {
				t.Errorf("%v, %s: no %q in %.300q", mode, when, wants[mode], out)
			}
		}
		show(20, "", walks(area, 1))
		if out := show(20, "", walks(area, 1)); out != "" {
			t.Errorf("%v: the same plot sent %q", mode, out)
		}
		expect("a dialog", show(20, "  ", walks(area, 1)), map[Mode]string{Kitty: "\x1b\\" + kittyDelete(firstID), Sixel: "\x1b\\\x1b[3;4H  "})
		expect("a resize", show(30, "", walks(area, 1)), map[Mode]string{Kitty: kittyDelete(firstID + 1), Sixel: "\x1b[2J"})
		expect("no plot", show(30, ""), map[Mode]string{Kitty: kittyDelete(firstID), Sixel: "\x1b[3;3H      "})
	}
}

// BenchmarkPicture draws and encodes 1200 by 800 pixels.
func BenchmarkPicture(b *testing.B) {
	plots := [...]Plot{walks(wide, 1), walks(wide, 2)}
	for _, mode := range []Mode{Kitty, Sixel} {
		b.Run(fmt.Sprint(mode), func(b *testing.B) {
			var (
				screen Screen
				out    []byte
			)
			g, prev := cell.NewGrid(wide.W, wide.H, theme), cell.NewGrid(wide.W, wide.H, theme)
			for i := 0; b.Loop(); i++ {
				g.Offer()
				out, _ = screen.Draw(out[:0], Frame{Cells: g, Medium: medium(mode), Plots: plots[i%2:][:1]}, prev, time.Time{})
			}
			b.ReportMetric(float64(len(out))/1000, "kB/picture")
		})
	}
}
