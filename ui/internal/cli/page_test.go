package cli

import (
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/lipgloss"

	"trophic/ui/internal/cell"
)

func TestAWideTableIsWrappedAndLosesNoWord(t *testing.T) {
	var out strings.Builder
	p := page{&out, cell.NewTheme(colorprofile.NoTTY, true, false), 40}
	p.table(2, p.wrapped(2, [][]string{{"", "stated", "found"}, {strings.Repeat("σ₁ ", 20), "holds", strings.Repeat("word ", 30)}}))
	if text := out.String(); lipgloss.Width(text) > p.width || strings.Count(text, "σ₁") != 20 || strings.Count(text, "word") != 30 {
		t.Errorf("got\n%s", text)
	}
}
