package prose

import (
	"reflect"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"trophic/ui/internal/cell"
)

func render(p Page) string {
	g := cell.NewGrid(p.Width, len(p.Lines), p.Theme)
	p.Draw(g)
	return g.String()
}

func TestWrappingKeepsEveryCharacterWithinTheWidth(t *testing.T) {
	theme := cell.NewTheme(colorprofile.NoTTY, true, false)
	for width := 2; width < 50; width++ {
		p := Page{Theme: theme, Width: width}
		p.Hanging(Line{Plain("Try: ")}, Plain("raise σ₃ "), Dim("until 捕食者 dies"), Plain(" incomprehensibly"))
		if got := strings.Join(strings.Fields(render(p)), ""); got != "Try:raiseσ₃until捕食者diesincomprehensibly" {
			t.Errorf("at width %d:\n%s", width, render(p))
		}
	}
}

func TestTablesAlignAndCutShowsAnEllipsis(t *testing.T) {
	p := Page{Theme: cell.NewTheme(colorprofile.NoTTY, true, false), Width: 16}
	p.Table([][]Line{{{Plain("a")}, {Plain("one two three")}}, {{Plain("long")}, {Plain("x")}}})
	if want := "a     one two\n      three\nlong  x"; render(p) != want {
		t.Errorf("got\n%s\nwant\n%s", render(p), want)
	}
	if p.Lines = p.Cut(1); !strings.HasSuffix(render(p), "…") {
		t.Errorf("cut to %q", render(p))
	}
}

func TestStylesSurviveLipGlossAndTextCannotForgeThem(t *testing.T) {
	theme := cell.NewTheme(colorprofile.TrueColor, true, false)
	left := Line{Bold(cell.Species(7).Tint(), "a"), {"b", theme.Selected()}, Plain("\x1b[1mc")}
	got := Beside(theme, Column{[]Line{left}, 8}, Column{Lines: []Line{{Dim("d")}, {Dim("e")}}})
	want := []Line{{left[0], left[1], Plain("[1mc  "), Dim("d")}, {Plain("        "), Dim("e")}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
