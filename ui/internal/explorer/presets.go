package explorer

import (
	"cmp"
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/answers"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

func (a *app) openPresets() {
	var items []dialog.Item
	models := a.config.Models
	if !slices.Contains(models, a.model) { // the presenter's own
		models = append(slices.Clip(models), a.model)
	}
	for _, m := range target.Shelved(models) {
		group := cmp.Or(m.Title, m.Name)
		if !target.IsBuiltIn(m) { // two files may well share a title
			group = m.Name
		}
		choices := m.Presets
		if len(choices) == 0 {
			choices = []model.Preset{{About: m.About}}
		}
		for _, p := range choices {
			items = append(items, dialog.Item{
				Section: target.Shelf(m), Group: group, Credit: answers.Credit(m.Paper),
				Name: cmp.Or(p.Name, m.Name), About: p.About, Detail: answers.Provenance(p), Keywords: m.Name + "/" + p.Name,
				Current: m == a.model && p.Name == a.setup.Scenario.Preset, Pick: func() { a.open(m, p.Name) },
			})
		}
	}
	a.dialog = dialog.NewPicker("Models and presets", items)
}

func (a *app) open(m *model.Model, preset string) {
	scenario, err := m.Scenario(preset)
	if err != nil {
		a.say(cell.Bad, err.Error())
		return
	}
	a.remember()
	a.edit(func(s *engine.Setup) {
		if m != s.Scenario.Model {
			s.Options, s.Chosen, s.Path = view.Options{Kind: s.Options.Kind}, 0, ""
		}
		if a.file != nil && m == a.file.model {
			s.Path = a.file.path
		}
		s.Options.Window, s.Options.Starts = view.Window{}, nil
		s.Lesson = 0
		begin(s, scenario)
	})
	if about := scenario.Origin().About; about != "" {
		a.say(cell.Accent, about)
	}
}

// begin starts a scenario afresh. If it is the present one, its path runs on
// rather than leave an empty chart, but in the phase plane the way is the point.
func begin(s *engine.Setup, scenario model.Scenario) {
	if !scenario.Equal(s.Scenario) || s.Options.Kind.Spec().Space == view.StateSpace {
		s.Scenario, s.Restarts = scenario, s.Restarts+1
	}
}
