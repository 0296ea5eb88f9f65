package explorer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/bubbles/help"
	"github.com/charmbracelet/bubbles/key"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/view"
)

type helpSection struct {
	title string
	keys  [][2]string
}

// With a greeting and the class's keys, the help must still fit 24 rows.
var (
	sliderHelp = helpSection{"Sliders", [][2]string{
		{"↑↓", "choose one"}, {"←→", "adjust it"}, {"< > ( )", "in large steps, in small"}, {"enter", "type a value"},
		{"[ ]", "go past the next mark"}, {"d D", "reset this one, or all"}, {"u U", "undo, redo"}, {"F", "fit them to --data"},
	}}
	pathHelp = helpSection{"The path", [][2]string{
		{"space .", "pause or run; one step"}, {"+ -", "faster, slower"}, {"r", "restart from t = 0"}, {"n N", "other noise; type a seed"},
		{"m", "live path, or whole path"}, {"i", "individuals, or equations"}, {"e E", "a start that lives, dies"},
	}}
	viewHelp = helpSection{"Views", [][2]string{
		{"1 to " + strconv.Itoa(len(view.Kinds())), "choose a view"}, {"w", "its other form, such as 3D"}, {"l", "log scale"},
		{"x y", "choose the axes or species"}, {"z Z o", "zoom in, out, and reset"}, {"tab", "give it the arrow keys"},
		{"v V", "two views; change the second"},
	}}
	moreHelp = helpSection{"More", [][2]string{
		{"p", "models and presets"}, {"g G", "guided tour: next, back"}, {"a", "all answers and warnings"}, {"t", "show or hide the table"},
		{"s", "save figure, data, settings"}, {"c", "pixels, colours, characters"}, {"q", "quit, and print the command"},
		{"mouse", "click, drag or scroll"},
	}}
	classKeys = [][2]string{{"f", "follow the presenter"}, {"b", "presenter: bring all back"}}
)

const helpWidth = 76 // fits 80 columns with its frame

func (a *app) openHelp() {
	more := moreHelp
	if a.config.Seat != nil {
		more.keys = slices.Concat(more.keys, classKeys)
	}
	left, right := []helpSection{sliderHelp, pathHelp}, []helpSection{viewHelp, more}
	var page prose.Page // it stands still, so it is set once for each shape
	a.dialog = &dialog.Reader{Title: "Keys", Width: helpWidth, Write: func(p *prose.Page) {
		if page.Theme != p.Theme || page.Width != p.Width {
			page = *p
			a.writeHelp(&page, left, right)
		}
		*p = page
	}}
}

func (a *app) writeHelp(p *prose.Page, left, right []helpSection) {
	const leftWidth = 38 // the longest line on the left, and a gap
	if a.config.Greeting != "" {
		p.Paragraph(prose.In(cell.Accent, a.config.Greeting))
	}
	p.Gap()
	if p.Width < helpWidth {
		p.Lines = append(p.Lines, helpLines(p.Theme, slices.Concat(left, right))...)
		return
	}
	p.Lines = append(p.Lines, prose.Beside(p.Theme,
		prose.Column{Lines: helpLines(p.Theme, left), Width: leftWidth}, prose.Column{Lines: helpLines(p.Theme, right)})...)
}

func helpLines(theme *cell.Theme, sections []helpSection) []prose.Line {
	const keyWidth = 7 // the longest key, so that the sections line up
	keys := help.Model{Styles: help.Styles{FullKey: prose.Gloss(cell.Text.Bold()), FullDesc: prose.Gloss(cell.Style{})}}
	page := prose.Page{Theme: theme, Width: helpWidth}
	for _, section := range sections {
		page.Heading(section.title)
		bindings := lists.Convert(section.keys, func(k [2]string) key.Binding {
			label := fmt.Sprintf("%-*s", keyWidth, theme.Spell(keyLabel(theme, k[0])))
			return key.NewBinding(key.WithKeys(k[0]), key.WithHelp(label, theme.Spell(k[1])))
		})
		page.Lines = append(page.Lines, prose.Read(keys.FullHelpView([][]key.Binding{bindings}))...)
	}
	return page.Lines
}

var arrowWords = strings.NewReplacer("←↑↓→", "arrows", "↑↓", "up/down", "←→", "left/right")

// keyLabel spells out arrows in ASCII, where they would pass for the keys < and >.
func keyLabel(theme *cell.Theme, label string) string {
	if theme.ASCII() {
		return arrowWords.Replace(label)
	}
	return label
}
