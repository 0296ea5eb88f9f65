package dialog

import (
	"slices"
	"strings"
	"unicode/utf8"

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
		p.field.selected = true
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

const longestEntry = 1024 // characters: room for a file's path, and a bound on a paste

// A field is one line of typing.
type field struct {
	text     []rune
	cursor   int
	selected bool // the text is a suggestion, which typing replaces
}

func (f *field) String() string { return string(f.text) }

func (f *field) suggest(text string) {
	f.text = []rune(text)
	f.cursor, f.selected = len(f.text), true
}

func (f *field) handle(input terminal.Input) {
	switch e := input.(type) {
	case terminal.Paste:
		f.insert(string(e))
	case terminal.Key:
		f.key(string(e))
		f.selected = false
	}
}

func (f *field) key(key string) {
	switch key {
	case "left":
		f.cursor = max(f.cursor-1, 0)
	case "right":
		f.cursor = min(f.cursor+1, len(f.text))
	case "home", "ctrl+a":
		f.cursor = 0
	case "end", "ctrl+e":
		f.cursor = len(f.text)
	case "backspace":
		f.cut(max(f.cursor-1, 0), f.cursor)
	case "delete":
		f.cut(f.cursor, min(f.cursor+1, len(f.text)))
	case "ctrl+u", "ctrl+w":
		f.cut(0, f.cursor)
	case "space":
		f.insert(" ")
	default:
		if utf8.RuneCountInString(key) == 1 {
			f.insert(key)
		}
	}
}

func (f *field) cut(from, to int) { f.text, f.cursor = slices.Delete(f.text, from, to), from }

func (f *field) insert(text string) {
	if f.selected {
		*f = field{}
	}
	typed := []rune(cell.Plain(text))
	typed = typed[:min(len(typed), max(longestEntry-len(f.text), 0))]
	f.text = slices.Insert(f.text, f.cursor, typed...)
	f.cursor += len(typed)
}

func (f *field) draw(g cell.Grid) {
	style := cell.Text.Bold()
	if f.selected {
		style = g.Theme().Selected()
	}
	before := g.Theme().Width(string(f.text[:f.cursor]))
	left := min(g.Width()-1-before, 0)
	g.Text(left, 0, f.String(), style)
	g.Sub(cell.Rect{X: left + before, W: 1, H: 1}).Highlight(cell.Style{Attr: cell.Reverse})
}
