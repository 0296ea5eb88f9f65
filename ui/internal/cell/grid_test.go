package cell

import (
	"flag"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"pgregory.net/rapid"
)

// Property tests repeat exactly, unless -rapid.seed asks for other cases.
var _ = flag.Set("rapid.seed", "1")

var (
	plain     = NewTheme(colorprofile.NoTTY, true, false)
	plainOnly = NewTheme(colorprofile.NoTTY, true, true)
	trueColor = NewTheme(colorprofile.TrueColor, true, false)
)

func TestTextIsClippedAndWideCharactersStayWhole(t *testing.T) {
	for name, c := range map[string]struct {
		draw func(Grid)
		want string
	}{
		"right edge":        {func(g Grid) { g.Text(3, 0, "abcdef", Style{}) }, "   abc"},
		"left edge":         {func(g Grid) { g.Text(-2, 0, "abcd", Style{}) }, "cd"},
		"sub-grid":          {func(g Grid) { g.Sub(Rect{1, 0, 2, 1}).Text(0, 0, "abcd", Style{}) }, " ab"},
		"wide at the edge":  {func(g Grid) { g.Text(3, 0, "捕食", Style{}) }, "   捕"},
		"half overwritten":  {func(g Grid) { g.Text(0, 0, "捕食", Style{}); g.Set(1, 0, 'x', Style{}) }, " x食"},
		"wide across two":   {func(g Grid) { g.Text(0, 0, "捕食a", Style{}); g.Text(1, 0, "者", Style{}) }, " 者 a"},
		"combining mark":    {func(g Grid) { g.Text(0, 0, "x\u0304bcdefg", Style{}) }, "x\u0304bcdef"},
		"control and bidi":  {func(g Grid) { g.Text(0, 0, "a\x1b\a\u009b\u202eb\tc", Style{}) }, "ab c"},
		"ellipsis":          {func(g Grid) { g.TextFit(1, 0, "predator", Style{}) }, " pred…"},
		"aligned right":     {func(g Grid) { g.TextRight(6, 0, "σ₁", Style{}) }, "    σ₁"},
		"blit cuts a wide":  {func(g Grid) { s := NewGrid(4, 1, plain); s.Text(0, 0, "捕食", Style{}); g.Blit(-1, 0, s) }, " 食"},
		"control as a rune": {func(g Grid) { g.Fill('\x1b', Style{}) }, ""},
	} {
		g := NewGrid(6, 1, plain)
		c.draw(g)
		if got := g.String(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestOneEscapePerRun(t *testing.T) {
	g := NewGrid(20, 1, NewTheme(colorprofile.ANSI, true, false))
	g.Text(g.Text(0, 0, "a b c", Bad.Style()), 0, "de", Bad.Bold())
	if got, want := g.String(), "\x1b[91ma b c\x1b[1mde\x1b[0m"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func scribble(t *rapid.T, g Grid, texts *rapid.Generator[string]) {
	at := rapid.IntRange(-3, 14)
	for range rapid.IntRange(0, 12).Draw(t, "strokes") {
		part := g.Sub(Rect{at.Draw(t, "x"), at.Draw(t, "y") / 4, at.Draw(t, "w"), at.Draw(t, "h")})
		style := Style{Species(at.Draw(t, "fg")), rapid.SampledFrom([]Color{Text, Good.Tint()}).Draw(t, "bg"), Attr(at.Draw(t, "attr") & 7)}
		switch rapid.IntRange(0, 4).Draw(t, "tool") {
		case 0:
			part.Fill('─', style)
		case 1:
			other := NewGrid(6, 1, g.theme)
			other.Text(0, 0, texts.Draw(t, "text"), style)
			part.Blit(at.Draw(t, "x"), 0, other)
		default:
			part.Text(at.Draw(t, "x"), 0, texts.Draw(t, "text"), style)
		}
	}
}

func TestAnyTextStaysInsideAndHarmless(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theme := rapid.SampledFrom([]*Theme{plain, plainOnly}).Draw(t, "theme")
		g := NewGrid(rapid.IntRange(0, 12).Draw(t, "width"), 3, theme)
		scribble(t, g, rapid.String())
		for line := range strings.SplitSeq(g.String(), "\n") {
			if theme.Width(line) > g.Width() {
				t.Fatalf("%q is wider than %d", line, g.Width())
			}
			if strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) || theme.ascii && r > unicode.MaxASCII }) {
				t.Fatalf("%q holds a character that must not be written", line)
			}
		}
	})
}

func TestDiffTurnsOneScreenIntoTheNext(t *testing.T) {
	const w, h = 12, 3
	texts := rapid.StringOf(rapid.RuneFrom([]rune("ab σ捕食⠉")))
	rapid.Check(t, func(t *rapid.T) {
		before, after := NewGrid(w, h, trueColor), NewGrid(w, h, trueColor)
		scribble(t, before, texts)
		after.Blit(0, 0, before)
		if diff := after.Diff(nil, before); len(diff) > 0 {
			t.Fatalf("an unchanged screen gave %q", diff)
		}
		scribble(t, after, texts)
		screen := vt.NewEmulator(w, h)
		_, _ = screen.Write(after.Diff(before.Diff(nil, Grid{}), before))
		got := strings.Split(screen.String(), "\n")
		for y, want := range strings.Split(ansi.Strip(after.String()), "\n") {
			if strings.TrimRight(got[y], " \r") != strings.TrimRight(want, " ") {
				t.Fatalf("row %d is %q, want %q", y, got[y], want)
			}
		}
	})
}
