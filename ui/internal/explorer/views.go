package explorer

import (
	"fmt"
	"slices"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/view"
)

// show sets the options. If their view was the second, the two change places.
func show(s *engine.Setup, options view.Options) {
	if options.Kind == s.Beside || options.Kind != view.Time && s.Options.Kind == view.Time && s.Split == engine.SplitIfWide {
		s.Beside = s.Options.Kind
	}
	s.Options = options
}

func (a *app) showView(kind view.Kind) {
	a.edit(func(s *engine.Setup) {
		options := s.Options
		options.Kind = kind
		show(s, options)
	})
	a.focus = onSliders
	if kind == view.Paper && len(a.layout.panes) > 0 {
		a.focus = 0
	}
}

func (a *app) editOptions(change func(*view.Options)) {
	options := a.setup.Options
	change(&options)
	if err := options.Check(a.model); err != nil {
		a.say(cell.Warn, err.Error())
		return
	}
	a.edit(func(s *engine.Setup) { s.Options = options })
}

func (a *app) toggleSplit() {
	if a.size.W < leastSplit {
		a.say(cell.Dim, fmt.Sprintf("Two views need a window at least %d columns wide.", leastSplit))
		return
	}
	split := engine.SplitOn
	if len(a.layout.panes) > 1 {
		split = engine.SplitOff
	}
	a.edit(func(s *engine.Setup) { s.Split = split })
}

func (a *app) nextBeside() {
	if len(a.layout.panes) < 2 {
		a.toggleSplit()
		return
	}
	a.edit(func(s *engine.Setup) {
		others := slices.DeleteFunc(view.Kinds(), func(k view.Kind) bool { return k == s.Options.Kind })
		s.Beside, s.Split = others[(slices.Index(others, s.Beside)+1)%len(others)], engine.SplitOn
	})
}

func takesArrows(kind view.Kind) bool {
	return slices.Contains([]view.Kind{view.Phase, view.Plane, view.Branches, view.Paper}, kind)
}

// A viewAction is a key of one view.
type viewAction struct {
	key, words string // no words: the hint before it covers this key too
	do         func()
}

// viewActions lists a view's keys, the most useful first.
func (a *app) viewActions(kind view.Kind) []viewAction {
	o := a.setup.Options
	either := func(on bool, ifOn, ifOff string) string {
		if on {
			return ifOn
		}
		return ifOff
	}
	toggle := func(key, words string, field func(*view.Options) *bool) []viewAction {
		return []viewAction{{key, words, func() { a.editOptions(func(o *view.Options) { *field(o) = !*field(o) }) }}}
	}
	log := toggle("l", either(o.Log, "linear", "log scale"), func(o *view.Options) *bool { return &o.Log })
	joint := toggle("w", either(o.Joint, "each", "joint"), func(o *view.Options) *bool { return &o.Joint })
	theorems := toggle("w", either(o.Theorems, "fates", "theorems"), func(o *view.Options) *bool { return &o.Theorems })
	zoom := []viewAction{
		{"z", either(kind == view.Time || kind == view.Ensemble, "time span", "zoom"), func() { a.zoom(kind, zoomStep) }},
		{"Z", "", func() { a.zoom(kind, 1/zoomStep) }},
	}
	var fit, pair, species []viewAction
	if scenario, options := a.fitted(kind); !scenario.Equal(a.setup.Scenario) || !options.Equal(o) {
		fit = []viewAction{{"o", "reset", func() {
			a.change(scenario)
			a.editOptions(func(o *view.Options) { *o = options })
		}}}
	}
	if len(a.model.States) > 1 {
		pair = []viewAction{{"x", "axes", func() { a.pickPair(false) }}, {"y", "", func() { a.pickPair(true) }}}
		species = []viewAction{{"y", "species", a.pickSpecies}}
	}
	switch kind {
	case view.Time:
		return slices.Concat(log, zoom, []viewAction{{"m", either(a.setup.Whole, "live", "whole path"), a.toggleMode}}, fit)
	case view.Phase:
		return slices.Concat(pair, zoom, fit)
	case view.Ensemble:
		return slices.Concat(log, species, zoom, fit)
	case view.Density:
		if o.Joint {
			return slices.Concat(joint, log, pair)
		}
		return slices.Concat(joint, log, species)
	case view.Plane:
		return slices.Concat(theorems, []viewAction{{"x", "axes", func() { a.pickPlaneAxis(false) }}, {"y", "", func() { a.pickPlaneAxis(true) }}}, zoom, fit)
	case view.Branches:
		return slices.Concat([]viewAction{{"x", "parameter", a.pickBranch}}, species, zoom, fit, log)
	}
	return nil
}

func (a *app) viewKey(key string) bool {
	kind := a.active().kind
	if kind == view.Paper && (a.focus != onSliders || key == "pgup" || key == "pgdown") && a.pane(kind).scroll.Key(key) {
		return true
	}
	if a.focus != onSliders && a.cursorKey(kind, key) {
		return true
	}
	// A key that the active view has no use for may serve the other.
	for _, p := range append([]place{a.active()}, a.layout.panes...) {
		for _, action := range a.viewActions(p.kind) {
			if action.key == key {
				action.do()
				return true
			}
		}
	}
	return false
}

// viewHints is as many of a view's keys as fit a width.
func (a *app) viewHints(kind view.Kind, width int) prose.Line {
	var pairs []string
	if a.focus == onSliders && takesArrows(kind) {
		pairs = []string{"tab", map[view.Kind]string{view.Phase: "new path", view.Plane: "move", view.Branches: "move", view.Paper: "scroll"}[kind]}
	}
	for _, action := range a.viewActions(kind) {
		if action.words == "" {
			pairs[len(pairs)-2] += " " + action.key
		} else {
			pairs = append(pairs, action.key, action.words)
		}
	}
	for len(pairs) > 0 && prose.Hints(pairs...).Width(a.theme) > width {
		pairs = pairs[:len(pairs)-2]
	}
	return prose.Hints(pairs...)
}
