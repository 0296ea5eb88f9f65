package explorer

import (
	"fmt"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

// warnings are what the solver and the model's reader want known.
func (a *app) warnings() []string {
	var all []string
	if path := a.path(); path != nil {
		all = append(all, path.Warnings...)
	}
	for _, w := range a.model.Warnings {
		all = append(all, fmt.Sprintf("line %d: %s", w.Line, w.Message))
	}
	return all
}

// drawTrouble lays what has gone wrong over the top of the picture.
func (a *app) drawTrouble(g cell.Grid) {
	page := prose.Page{Theme: a.theme, Width: g.Width() - 4}
	var title string
	switch path := a.path(); {
	case a.file != nil && a.file.err != nil:
		title = "The file has an error"
		page.Paragraph(prose.Plain(a.file.err.Error()))
		page.Paragraph(prose.Dim("The last good model keeps running."))
	case path != nil && path.Err != nil && path.Scenario.Equal(a.setup.Scenario):
		title = "The path stopped"
		page.Paragraph(prose.Plain(sentence(path.Err.Error())))
		page.Paragraph(prose.Dim("Any change starts it again; u undoes the last."))
	default:
		return
	}
	box := g.Sub(cell.Rect{Y: min(1, g.Height()/8), W: g.Width(), H: len(page.Lines) + 2})
	box.Clear()
	page.Draw(prose.Margins(prose.Frame{Title: prose.Line{prose.Bold(cell.Bad, title)}, Color: cell.Bad}.Draw(box)))
}

// warningLine is the first warning, which the page of all answers shows with the others.
func (a *app) warningLine() prose.Line {
	all := a.warnings()
	if len(all) == 0 {
		return nil
	}
	count := either(len(all) > 1, fmt.Sprintf("! %d warnings: ", len(all)), "! ")
	return prose.Line{prose.Bold(cell.Warn, count), prose.In(cell.Warn, all[0])}
}

// sentence is a solver's message as a sentence. Only "at" is capitalised, as
// another first word may be a state's name.
func sentence(text string) string {
	if rest, ok := strings.CutPrefix(text, "at "); ok {
		text = "At " + rest
	}
	return text + "."
}
