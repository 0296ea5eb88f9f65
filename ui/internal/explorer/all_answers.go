package explorer

import (
	"fmt"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/answers"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/prose"
)

// openAnswers shows everything that is known. The chosen slider stays live.
func (a *app) openAnswers() {
	const width = 116 // with its frame, fills a window of 120 columns
	var details answers.Details
	write := func(p *prose.Page) { a.writeAnswers(p, &details) }
	a.dialog = &dialog.Reader{Title: "All answers", Width: width, Write: write, Key: func(key string) bool {
		adjusts := arrows[key].right != 0 || key == "[" || key == "]"
		if adjusts {
			a.screenKey(key)
		}
		return adjusts
	}}
}

func (a *app) writeAnswers(p *prose.Page, details *answers.Details) {
	s := a.chosen()
	p.Paragraph(prose.Bold(cell.Accent, s.Label()+" = "+cell.Number(s.In(a.setup.Scenario), 6)), prose.Dim("  left and right still adjust it"))
	for _, warning := range a.warnings() {
		p.Hanging(prose.Line{prose.Bold(cell.Warn, "! ")}, prose.In(cell.Warn, warning))
	}
	p.Gap()
	var critical []string
	for _, slider := range a.sliders.Sliders {
		if text, _ := a.critical(slider); slider.Noise && text != "" {
			critical = append(critical, text)
		}
	}
	a.answers().WriteAll(p, critical, details)
	p.Heading("The path")
	if a.showsIndividuals() {
		p.Paragraph(prose.Dim(fmt.Sprintf("Whole individuals, seed %d.", a.setup.Scenario.Seed)))
	} else if a.model.IsMap() {
		p.Paragraph(prose.Dim(fmt.Sprintf("A map, in steps of 1, seed %d.", a.setup.Scenario.Seed)))
	} else if scenario, path := a.setup.Scenario, a.path(); scenario.Random() && path != nil {
		p.Paragraph(prose.Dim(fmt.Sprintf("%s noise, method %s, step %s, seed %d.",
			a.model.Calculus.Title(), scenario.Method, cell.Number(path.Step, 3), scenario.Seed)))
	} else {
		p.Paragraph(prose.Dim("There is no noise, so the solver chooses its own steps."))
	}
}
