package dialog

import (
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/terminal"
)

const promptWidth = 58 // holds the table of file endings without wrapping

// Prompt asks for one line.
type Prompt struct {
	Title, Label string
	About        func(*prose.Page)
	Accept       func(string) error  // an error is shown, and the prompt stays open
	Cycle        func(string) string // optional: what tab turns the line into
	field        field
	refusal      error
}

// Suggest fills in the line, so that typing replaces it.
func (p *Prompt) Suggest(text string) *Prompt {
	p.field.suggest(text)
	return p
}

// Handle edits the line, or hands it in.
func (p *Prompt) Handle(input terminal.Input) bool {
	switch input {
	case terminal.Key("esc"):
		return true
	case terminal.Key("enter"):
		p.refusal = p.Accept(strings.TrimSpace(p.field.String()))
		p.field.suggest(p.field.String())
		return p.refusal == nil
	case terminal.Key("tab"):
		if p.Cycle != nil {
			p.field.suggest(p.Cycle(p.field.String()))
		}
	default:
		p.field.handle(input)
	}
	return false
}

// Draw draws the prompt.
func (p *Prompt) Draw(screen cell.Grid) {
	page := prose.Page{Theme: screen.Theme(), Width: min(promptWidth, screen.Width()-padding)}
	page.Add(prose.Bold(cell.Accent, p.Label))
	if p.refusal != nil {
		page.Paragraph(prose.In(cell.Bad, p.refusal.Error()))
	} else {
		page.Add()
	}
	p.About(&page)
	g := inside(open(screen, page.Width+padding, len(page.Lines)+2, p.Title, prose.Hints("enter", "accept", "esc", "cancel")))
	page.Draw(g)
	p.field.draw(g.Sub(cell.Rect{X: g.Theme().Width(p.Label) + 1, W: g.Width(), H: 1}))
}

// Question asks before something that cannot be undone.
type Question struct {
	Title, Text string
	Yes         string // what y does
	Answer      func(yes bool)
}

// Handle takes y for yes, and any other key for no.
func (q *Question) Handle(input terminal.Input) bool {
	key, ok := input.(terminal.Key)
	if ok {
		q.Answer(key == "y" || key == "Y")
	}
	return ok
}

// Draw draws the question.
func (q *Question) Draw(screen cell.Grid) {
	page := prose.Page{Theme: screen.Theme(), Width: min(promptWidth, screen.Width()-padding)}
	page.Paragraph(prose.In(cell.Warn, q.Text))
	page.Draw(inside(open(screen, page.Width+padding, len(page.Lines)+2, q.Title, prose.Hints("y", q.Yes, "n", "go back"))))
}
