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
	if options.Kind == s.Beside || !options.Kind.Spec().Live && s.Options.Kind.Spec().Live && s.Split == engine.SplitIfWide {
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
	if a.spec(kind).Space == view.Text && len(a.layout.panes) > 0 {
		a.focus = 0
	}
}

func (a *app) editOptions(change func(*view.Options)) {
	options := a.setup.Options
	change(&options)
	a.setOptions(options)
}

func (a *app) setOptions(options view.Options) {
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
	a.edit(func(s *engine.Setup) { s.Split = either(len(a.layout.panes) > 1, engine.SplitOff, engine.SplitOn) })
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

// A viewAction is a key of one view.
type viewAction struct {
	key, words string // no words: the hint before it covers this key too
	do         func()
}

// viewActions lists a view's keys, the most useful first.
func (a *app) viewActions(kind view.Kind) (actions []viewAction) {
	for _, control := range a.spec(kind).Keys {
		actions = append(actions, a.bind(kind, control)...)
	}
	return actions
}

// bind gives a control its keys, or none while it would do nothing.
func (a *app) bind(kind view.Kind, control view.Control) []viewAction {
	o, several := a.setup.Options, len(a.model.States) > 1
	toggle := func(key string, option *bool, ifOn, ifOff string) []viewAction {
		return []viewAction{{key, either(*option, ifOn, ifOff), func() { *option = !*option; a.setOptions(o) }}}
	}
	pair := func(pick func(vertical bool)) []viewAction {
		return []viewAction{{"x", "axes", func() { pick(false) }}, {"y", "", func() { pick(true) }}}
	}
	if control == view.PickStatesIfJoint {
		control = either(o.Joint, view.PickStates, view.PickSpecies)
	}
	switch control {
	case view.LogScale:
		return toggle("l", &o.Log, "linear", "log")
	case view.ArrangeCurves:
		strips := a.inStrips()
		o.Curves = either(strips, view.Together, view.Strips)
		return either(several, []viewAction{{"w", either(strips, "together", "strips"), func() { a.setOptions(o) }}}, nil)
	case view.ThreeDimensions:
		if len(a.model.States) < 3 {
			return nil
		}
		flat := o.Z == ""
		o.Z = either(flat, a.model.States[o.Triple(a.model)[2]].Name, "")
		return []viewAction{{"w", either(flat, "3D", "plane"), func() { a.setOptions(o) }}}
	case view.PickThird:
		return either(len(a.model.States) > 3, []viewAction{{"z", "", a.pickThird}}, nil)
	case view.JointDensity:
		return toggle("w", &o.Joint, "each", "joint")
	case view.ByTheorem:
		return toggle("w", &o.Theorems, "fates", "theorems")
	case view.WholePath:
		return []viewAction{{"m", either(a.setup.Whole, "live", "whole path"), a.toggleMode}}
	case view.Zoom:
		words := either(a.spec(kind).Space == view.TimeSpan, "span", "zoom")
		return []viewAction{{"z", words, func() { a.zoom(kind, zoomStep) }}, {"Z", "", func() { a.zoom(kind, 1/zoomStep) }}}
	case view.Reset:
		if scenario, options := a.fitted(kind); !scenario.Equal(a.setup.Scenario) || !options.Equal(o) {
			return []viewAction{{"o", "reset", func() { a.change(scenario); a.setOptions(options) }}}
		}
	case view.PickSpecies:
		return either(several, []viewAction{{"y", "species", a.pickSpecies}}, nil)
	case view.PickStates:
		return either(several, pair(a.pickPair), nil)
	case view.PickParam:
		return []viewAction{{"x", "parameter", a.pickBranch}}
	case view.PickParams:
		return pair(a.pickPlaneAxis)
	}
	return nil
}

func either[T any](on bool, ifOn, ifOff T) T {
	if on {
		return ifOn
	}
	return ifOff
}

func (a *app) viewKey(key string) bool {
	kind := a.active().kind
	if a.spec(kind).Space == view.Text && (a.focus != onSliders || key == "pgup" || key == "pgdown") && a.pane(kind).scroll.Key(key) {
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
	if a.focus == onSliders && kind.TakesArrows() {
		pairs = []string{"tab", a.spec(kind).Tab}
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
