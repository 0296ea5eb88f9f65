package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"trophic/sim/analyze"
	"trophic/ui/internal/cell"
)

const (
	pageWidth = 100 // columns, for a file or a pipe; longer lines are hard to read
	digits    = 4   // for reading; JSON and CSV have them all
	indent    = "  "
)

// page writes text for people to read. Its writer is buffered, and reports errors later.
type page struct {
	w     io.Writer
	theme *cell.Theme
	width int
}

func newPage(cmd *cobra.Command, w io.Writer) page {
	return page{w, cell.NewTheme(colorprofile.NoTTY, true, asciiOnly(cmd)), widthOf(cmd)}
}

// widthOf is narrower than a page in a narrow terminal, which would break lines within words.
func widthOf(cmd *cobra.Command) int {
	const narrowest = 40 // below this, indented text is a word to a line
	file, ok := cmd.OutOrStdout().(*os.File)
	if !ok || cmd.Flags().Changed("output") {
		return pageWidth
	}
	if width, _, err := term.GetSize(file.Fd()); err == nil && width >= narrowest {
		return min(width, pageWidth)
	}
	return pageWidth
}

func asciiOnly(cmd *cobra.Command) bool {
	ascii, _ := cmd.Flags().GetBool("ascii") // every command inherits it
	return ascii
}

// say writes a wrapped paragraph, indented by so many levels.
func (p page) say(level int, text string) {
	margin := strings.Repeat(indent, level)
	for _, line := range p.theme.Wrap(p.theme.Spell(text), p.width-len(margin)) {
		fmt.Fprintln(p.w, strings.TrimRight(margin+line, " "))
	}
}

func (p page) heading(text string) {
	fmt.Fprintln(p.w)
	p.say(0, text)
}

// section writes a table under a heading, or nothing if it has no rows.
func (p page) section(heading string, rows [][]string) {
	if len(rows) > 0 {
		p.heading(heading)
		p.table(1, rows)
	}
}

// table writes rows in aligned columns. A row's last cell may be of any width.
func (p page) table(level int, rows [][]string) {
	var columns []lipgloss.Style
	shown := func(text string) string { return p.theme.Spell(cell.Plain(text)) }
	for _, row := range rows {
		for i, text := range row[:len(row)-1] {
			if i == len(columns) {
				columns = append(columns, lipgloss.NewStyle())
			}
			if width := lipgloss.Width(shown(text)); width > columns[i].GetWidth() { // an empty column takes no room
				columns[i] = columns[i].Width(width).MarginRight(len(indent))
			}
		}
	}
	for _, row := range rows {
		cells := []string{strings.Repeat(indent, level)}
		for i, text := range row[:len(row)-1] {
			cells = append(cells, columns[i].Render(shown(text)))
		}
		fmt.Fprintln(p.w, strings.TrimRight(lipgloss.JoinHorizontal(lipgloss.Top, append(cells, shown(row[len(row)-1]))...), " "))
	}
}

// wrapped breaks rows of equal length into more, so that their table fits the page. The widest column gives way first.
func (p page) wrapped(level int, rows [][]string) (lines [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, text := range row {
			widths[i] = max(widths[i], lipgloss.Width(p.theme.Spell(text)))
		}
	}
	excess := (level+len(widths)-1)*len(indent) - p.width
	for _, width := range widths {
		excess += width
	}
	for range excess {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	for _, row := range rows {
		first := len(lines)
		for i, text := range row {
			for k, part := range p.hanging(p.theme.Spell(text), widths[i]) {
				if first+k == len(lines) {
					lines = append(lines, make([]string, len(row)))
				}
				lines[first+k][i] = part
			}
		}
	}
	return lines
}

// hanging wraps a text, and indents all its lines but the first.
func (p page) hanging(text string, width int) []string {
	if lipgloss.Width(text) <= width {
		return []string{text}
	}
	lines := p.theme.Wrap(text, width-len(indent))
	for k := 1; k < len(lines); k++ {
		lines[k] = indent + lines[k]
	}
	return lines
}

func estimateText(e analyze.Estimate) string {
	switch {
	case !e.Known():
		return "unknown"
	case e.Error > 0:
		return cell.Number(e.Value, digits) + " ± " + cell.Number(e.Error, 1)
	}
	return cell.Number(e.Value, digits)
}
