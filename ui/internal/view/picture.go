package view

import (
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Picture is a view of one scenario. It never changes once emitted.
type Picture struct {
	Kind     Kind
	Scene    scene.Scene
	Table    Table
	Warnings []string // what may make it wrong; the scene shows them before its other notes
	Refining bool     // a finer picture will follow

	scenario model.Scenario
	options  Options
}

// Window is what the first panel shows: the start for Zoom and Pan.
func (p Picture) Window() Window {
	if len(p.Scene.Panels) == 0 {
		return Window{}
	}
	panel := p.Scene.Panels[0]
	return Window{panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max}
}

// Suits reports whether computing the view again for s and o would give the
// same picture. In particular, moving a parameter that lies along an axis of
// a Plane or of Branches only moves the Overlay.
func (p Picture) Suits(s model.Scenario, o Options) bool {
	if s.Model != p.scenario.Model || !o.only(p.Kind).Equal(p.options.only(p.Kind)) {
		return false
	}
	for _, axis := range p.sweeps() {
		if axis.axis(s, axis.param) != axis.axis(p.scenario, axis.param) {
			return false
		}
		s = s.WithParam(axis.param, p.scenario.Params[axis.param])
	}
	return s.Equal(p.scenario)
}

// only keeps the options that a view reads.
func (o Options) only(kind Kind) Options {
	switch kind {
	case Time:
		return Options{Log: o.Log}
	case Phase:
		return Options{X: o.X, Y: o.Y, Held: o.Held, Window: o.Window, Starts: o.Starts}
	case Ensemble:
		return Options{Log: o.Log, Species: o.Species, Paths: o.Paths, LostBelow: o.LostBelow}
	case Density:
		return Options{Log: o.Log, Species: o.Species, Joint: o.Joint, X: o.X, Y: o.Y}
	case Plane:
		return Options{PlaneX: o.PlaneX, PlaneY: o.PlaneY, Theorems: o.Theorems}
	case Branches:
		return Options{Log: o.Log, Branch: o.Branch, Species: o.Species}
	}
	return Options{}
}

// A sweptParam is a parameter along an axis.
type sweptParam struct {
	Sweep
	param int
}

func (p Picture) sweeps() []sweptParam {
	switch m := p.scenario.Model; {
	case len(p.Scene.Panels) == 0:
	case p.Kind == Plane:
		x, y := p.options.PlanePair(m)
		return []sweptParam{{p.options.PlaneX, x}, {p.options.PlaneY, y}}
	case p.Kind == Branches:
		return []sweptParam{{p.options.Branch, p.options.BranchParam(m)}}
	}
	return nil
}

// Overlay is what marks the current values of s, to be drawn over every
// panel: the crosshair of a Plane, the rule of Branches, or nothing.
func (p Picture) Overlay(s model.Scenario) []scene.Layer {
	if s.Model != p.scenario.Model {
		return nil
	}
	switch axes := p.sweeps(); len(axes) {
	case 1:
		return []scene.Layer{scene.Moment{At: s.Params[axes[0].param], Color: cell.Accent, Tag: "current " + s.Model.Params[axes[0].param].Symbol}}
	case 2:
		return []scene.Layer{scene.Crosshair{X: s.Params[axes[0].param], Y: s.Params[axes[1].param]}}
	}
	return nil
}

// withOverlay is the scene with the overlay of s in it.
func (p Picture) withOverlay(s model.Scenario) scene.Scene {
	whole := p.Scene
	whole.Panels = slices.Clone(whole.Panels)
	for i, panel := range whole.Panels {
		whole.Panels[i].Layers = slices.Concat(panel.Layers, p.Overlay(s))
	}
	return whole
}
