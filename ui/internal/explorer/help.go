package explorer

import (
	"slices"
	"strconv"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

type helpSection struct {
	title string
	keys  [][2]string
}

var (
	sliderHelp = helpSection{"Sliders", [][2]string{
		{"↑↓", "choose one"}, {"←→", "adjust it"}, {"< >", "coarsely; or shift+arrow"}, {"( )", "finely; or alt+arrow"},
		{"enter", "type an exact value"}, {"[ ]", "jump past the next mark"}, {"d D", "reset this one, or all"}, {"u U", "undo, redo"},
	}}
	pathHelp = helpSection{"The path", [][2]string{
		{"space", "pause or run"}, {".", "one step"}, {"+ -", "faster, slower"}, {"r", "restart from t = 0"},
		{"n N", "next seed, type a seed"}, {"m", "live, or redraw it whole"}, {"i", "individuals, or equations"}, {"e E", "start that lasts, is lost"},
	}}
	signHelp = helpSection{"Marks on a slider", [][2]string{{"×", "a fate flips here"}, {"┊", "a theorem flips here"}, {"◆", "a bifurcation, without noise"}, {"*", "moved from the preset"}}}
	viewHelp = helpSection{"Views", [][2]string{
		{"1 to " + strconv.Itoa(len(view.Kinds())), "choose a view"}, {"v V", "two views, change the second"}, {"tab", "arrows move in the view"}, {"l", "log scale"},
		{"x y", "choose the axes or species"}, {"z Z o", "zoom in, out, and reset"}, {"w", "strips, 3D, theorems, joint"},
	}}
	moreHelp = helpSection{"More", [][2]string{
		{"p", "models and presets"}, {"g G", "guided tour: next, back"}, {"a", "all answers and warnings"}, {"t", "show or hide the table"},
		{"s", "save figure, data, settings"}, {"c", "pixels, colours, characters"}, {"q", "quit, print the command"},
	}}
	mouseHelp = helpSection{"Mouse", [][2]string{
		{"click", "slider, tab, Map; new path"}, {"drag", "a slider; pan in Phase"}, {"wheel", "adjust, scroll or zoom"},
	}}
	classHelp = helpSection{"Class", [][2]string{{"f", "follow the presenter"}, {"b", "presenter: bring all back"}}}
)

const helpWidth = 74 // fits 80 columns with its frame

func (a *app) openHelp() {
	left, right := []helpSection{sliderHelp, pathHelp, signHelp}, []helpSection{viewHelp, moreHelp, mouseHelp}
	if a.config.Seat != nil {
		right = append(right, classHelp)
	}
	a.dialog = &dialog.Reader{Title: "Keys", Width: helpWidth, Write: func(p *prose.Page) {
		if a.config.Greeting != "" {
			p.Paragraph(prose.In(cell.Accent, a.config.Greeting))
		}
		if p.Width < helpWidth {
			writeHelp(p, slices.Concat(left, right))
			return
		}
		p.Gap()
		const leftWidth = 36 // the longest line on the left, and a gap
		first, second := prose.Page{Theme: p.Theme, Width: leftWidth - 1}, prose.Page{Theme: p.Theme, Width: p.Width - leftWidth}
		writeHelp(&first, left)
		writeHelp(&second, right)
		lines := make([]prose.Line, max(len(first.Lines), len(second.Lines)))
		copy(lines, first.Lines)
		for i, line := range second.Lines {
			lines[i] = append(lines[i].Pad(p.Theme, leftWidth), line...)
		}
		p.Lines = append(p.Lines, lines...)
	}}
}

func writeHelp(p *prose.Page, sections []helpSection) {
	const keyWidth = 8 // the longest key, and a gap
	for _, section := range sections {
		p.Heading(section.title)
		for _, key := range section.keys {
			p.Hanging(prose.Line{prose.Bold(cell.Text, keyLabel(p.Theme, key[0])+" ")}.Pad(p.Theme, keyWidth), prose.Plain(key[1]))
		}
	}
}

var arrowWords = strings.NewReplacer("←↑↓→", "arrows", "↑↓", "up/down", "←→", "left/right")

// keyLabel spells out arrows in ASCII, where they would pass for the keys < and >.
func keyLabel(theme *cell.Theme, label string) string {
	if theme.ASCII() {
		return arrowWords.Replace(label)
	}
	return label
}
