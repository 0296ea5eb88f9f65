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
	box      *box           // of Phase in three dimensions
	framing  *branchFraming // of Branches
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
	if s.Model != p.scenario.Model || !o.ReadBy(p.Kind).Equal(p.options.ReadBy(p.Kind)) {
		return false
	}
	for _, axis := range p.sweeps() {
		if axis.axis(s, axis.Param) != axis.axis(p.scenario, axis.Param) {
			return false
		}
		s = s.WithParam(axis.Param, p.scenario.Params[axis.Param])
	}
	return s.Equal(p.scenario)
}

func (p Picture) sweeps() []Swept {
	if len(p.Scene.Panels) == 0 {
		return nil
	}
	return p.options.Swept(p.Kind, p.scenario.Model)
}

// Overlay is what marks the current values of s, to be drawn over every
// panel: the crosshair of a Plane, the rule of Branches, or nothing.
func (p Picture) Overlay(s model.Scenario) []scene.Layer {
	if s.Model != p.scenario.Model {
		return nil
	}
	switch axes := p.sweeps(); len(axes) {
	case 1:
		return []scene.Layer{scene.Moment{At: s.Params[axes[0].Param], Color: cell.Accent, Tag: "current " + s.Model.Params[axes[0].Param].Symbol}}
	case 2:
		return []scene.Layer{scene.Crosshair{X: s.Params[axes[0].Param], Y: s.Params[axes[1].Param]}}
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
