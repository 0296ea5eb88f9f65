package model

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/lists"
)

const factKeys = "preset set fates holds fails wrong conditions"

func (r *reader) examples(root *document.Value, names *scope) {
	m := r.model
	presets := r.tables(root.Get("presets"), "name about ours set t_end overlays printed")
	for _, table := range presets {
		m.Presets = append(m.Presets, r.preset(table))
	}
	var corrections []string
	for _, table := range r.tables(root.Get("corrections"), "id text facts") {
		id := r.unique(r.need(table, "id"), corrections)
		corrections = append(corrections, id)
		m.Corrections = append(m.Corrections, Correction{id, r.text(r.need(table, "text")), r.facts(table.Get("facts"), Fact{}, names)})
	}
	for i, table := range presets {
		for _, printed := range r.tables(table.Get("printed"), "value formula condition holds fates correction") {
			m.Presets[i].Printed = append(m.Presets[i].Printed, r.printed(printed, corrections, names))
		}
	}
	for _, table := range r.tables(root.Get("lessons"), "title text try preset set focus view x y log theorems facts") {
		m.Lessons = append(m.Lessons, r.lesson(table, names))
	}
}

func (r *reader) presetNames() []string {
	return lists.Convert(r.model.Presets, func(p Preset) string { return p.Name })
}

func (r *reader) preset(table *document.Value) Preset {
	p := Preset{
		Name:  r.unique(r.need(table, "name"), r.presetNames()),
		About: r.text(table.Get("about")),
		Ours:  r.text(table.Get("ours")),
		Set:   r.settings(table.Get("set")),
		TEnd:  r.duration(table.Get("t_end"), 0),
	}
	if strings.ContainsAny(p.Name, `/\`) {
		r.fail(table.Get("name").Offset, "a preset's name cannot have a slash")
	}
	for _, overlay := range r.tables(table.Get("overlays"), "label set") {
		p.Overlays = append(p.Overlays, Overlay{r.text(r.need(overlay, "label")), r.settings(r.need(overlay, "set"))})
	}
	return p
}

func (r *reader) settings(table *document.Value) []Setting {
	var settings []Setting
	for _, entry := range r.items(table, document.Table) {
		setting := Setting{entry.Key, r.number(entry, 0)}
		if _, err := r.model.scenarioOf(Preset{}).With(setting.Name, setting.Value); err != nil {
			r.fail(entry.KeyOffset, "%v", err)
		}
		settings = append(settings, setting)
	}
	return settings
}

func (r *reader) printed(table *document.Value, corrections []string, names *scope) Printed {
	p := Printed{
		Holds:      r.choice(table.Get("holds"), "theorem", r.theoremIDs()),
		Fates:      r.claims(table.Get("fates"), Persists, Extinct),
		Correction: r.choice(table.Get("correction"), "correction", corrections),
	}
	if value := table.Get("value"); r.is(value, document.Number) {
		p.Number = &PrintedNumber{r.number(value, 0), halfUnit(value.Text), r.formula(r.need(table, "formula"), names)}
	}
	conditions := r.conditions(table.Get("condition"), names)
	if len(conditions) > 0 {
		p.Condition = &conditions[0]
	}
	given := len(conditions)
	for _, key := range []string{"value", "holds", "fates"} {
		if table.Get(key) != nil {
			given++
		}
	}
	if given != 1 {
		r.fail(table.Offset, "give exactly one value, condition, holds or fates here")
	}
	return p
}

// halfUnit is half a unit in the last digit of a number as written.
func halfUnit(number string) float64 {
	digits, exponent, _ := strings.Cut(strings.ToLower(number), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power-len(decimals)) / 2
}

// facts reads a list of facts, each of which starts from base's preset and settings.
func (r *reader) facts(list *document.Value, base Fact, names *scope) []Fact {
	theorems := func(list *document.Value) (ids []string) {
		for _, id := range r.items(list, document.List) {
			ids = append(ids, r.choice(id, "theorem", r.theoremIDs()))
		}
		return ids
	}
	var facts []Fact
	for _, table := range r.tables(list, factKeys) {
		f := base
		if preset := table.Get("preset"); preset != nil {
			f = Fact{Preset: r.choice(preset, "preset", r.presetNames())}
		}
		f.Set = slices.Concat(f.Set, r.settings(table.Get("set")))
		f.Fates = r.claims(table.Get("fates"), Persists, Extinct, DependsOnStart, Undecided)
		f.Holds, f.Fails, f.Wrong = theorems(table.Get("holds")), theorems(table.Get("fails")), theorems(table.Get("wrong"))
		f.Conditions = r.conditions(table.Get("conditions"), names)
		facts = append(facts, f)
	}
	return facts
}

func (r *reader) lesson(table *document.Value, names *scope) Lesson {
	m := r.model
	l := Lesson{
		Title:    r.text(r.need(table, "title")),
		Text:     r.text(r.need(table, "text")),
		Try:      r.text(table.Get("try")),
		Preset:   r.choice(table.Get("preset"), "preset", r.presetNames()),
		Set:      r.settings(table.Get("set")),
		Focus:    r.choice(table.Get("focus"), "slider", Names(slices.Concat(m.Params, m.States))),
		View:     r.choice(table.Get("view"), "view", Views()),
		Log:      r.flag(table.Get("log")),
		Theorems: r.flag(table.Get("theorems")),
	}
	l.View = cmp.Or(l.View, Views()[0])
	across, up := m.States, m.States
	switch l.View {
	case "map":
		across, up = m.Params, m.Params
	case "branches":
		across = m.Params
	}
	l.X, l.Y = r.choice(table.Get("x"), "axis", Names(across)), r.choice(table.Get("y"), "axis", Names(up))
	l.Facts = r.facts(table.Get("facts"), Fact{Preset: l.Preset, Set: l.Set}, names)
	return l
}
