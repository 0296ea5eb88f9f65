package explorer

import (
	"fmt"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

// goToLesson sets the view and the sliders for a step of the tour, counted from 1.
func (a *app) goToLesson(step int) {
	lessons := a.model.Lessons
	switch {
	case len(lessons) == 0:
		a.say(cell.Dim, "This model has no tour.")
		return
	case step > len(lessons):
		a.endTour()
		a.say(cell.Accent, "That was the last step. Press p for other presets and models.")
		return
	}
	lesson := lessons[step-1]
	scenario, err := a.model.Scenario(lesson.Preset)
	if err != nil {
		a.say(cell.Bad, err.Error())
		return
	}
	a.remember()
	a.focus = onSliders
	a.edit(func(s *engine.Setup) {
		show(s, view.ForLesson(lesson))
		begin(s, scenario.Apply(lesson.Set))
		s.Lesson, s.Chosen, s.Paused = step, max(a.sliders.Find(lesson.Focus), 0), false
	})
}

func (a *app) endTour() { a.edit(func(s *engine.Setup) { s.Lesson = 0 }) }

func (a *app) lessonText(width int) prose.Page {
	lesson := a.model.Lessons[a.setup.Lesson-1]
	page := prose.Page{Theme: a.theme, Width: width}
	page.Paragraph(prose.Plain(lesson.Text))
	if lesson.Try != "" {
		page.Hanging(prose.Line{prose.Bold(cell.Accent, "Try: ")}, prose.In(cell.Accent, lesson.Try))
	}
	return page
}

func (a *app) drawLesson(g cell.Grid) {
	step, lessons := a.setup.Lesson, a.model.Lessons
	next := either(step == len(lessons), "finish", "next")
	inside := prose.Frame{
		Title:      prose.Line{prose.Bold(cell.Accent, lessons[step-1].Title)},
		Corner:     prose.Line{prose.Dim(fmt.Sprintf("step %d of %d", step, len(lessons)))},
		FootCorner: prose.Hints("g", next, "G", "back", "esc", "leave"),
		Color:      cell.Accent.Muted(),
	}.Draw(g)
	page := a.layout.lessonText
	page.Lines = page.Cut(inside.Height())
	page.Draw(prose.Margins(inside))
}
