package view

import (
	"cmp"
	"errors"
	"fmt"

	"trophic/sim/model"
)

// Swept is a parameter along an axis, with the option that holds its range.
type Swept struct {
	*Sweep
	Param int
}

// Swept lists the parameters along a view's axes, if it has any.
func (o *Options) Swept(kind Kind, m *model.Model) []Swept {
	if specs[kind].swept == nil {
		return nil
	}
	return specs[kind].swept(o, m)
}

// Axes is the --x and --y that give the axes of the view that is showing.
func (o Options) Axes(m *model.Model) (x, y Sweep) {
	if axes := specs[o.Kind].axes; axes != nil {
		return axes(o, m)
	}
	var sweeps [2]Sweep
	for i, axis := range o.Swept(o.Kind, m) {
		sweeps[i] = *axis.Sweep
	}
	return sweeps[0], sweeps[1]
}

// SetAxes takes --x and --y.
func (o *Options) SetAxes(x, y Sweep) error {
	if specs[o.Kind].setAxes == nil {
		return fmt.Errorf("--x and --y do not apply to the %s view; choose another with --view", o.Kind)
	}
	return specs[o.Kind].setAxes(o, x, y)
}

const ownRange = "the %s view chooses the range of a state itself; give only its name"

// ForLesson is the options that a lesson's step asks for.
func ForLesson(l model.Lesson) Options {
	o := Options{Log: l.Log, Theorems: l.Theorems}
	o.Kind, _ = ParseKind(l.View) // a step without a view is on Time
	if spec := specs[o.Kind]; spec.bySpecies && (spec.setAxes == nil || l.X == "" || l.Y == "") {
		o.Species = cmp.Or(l.X, l.Y)
	} else {
		_ = o.SetAxes(Sweep{Name: l.X}, Sweep{Name: l.Y}) // bare names fail only where there are no axes to set
	}
	return o
}

func phaseAxes(o Options, m *model.Model) (x, y Sweep) {
	i, j := o.Pair(m)
	if w := o.Window; w != (Window{}) && j >= 0 {
		return Sweep{m.States[i].Name, w.XMin, w.XMax}, Sweep{m.States[j].Name, w.YMin, w.YMax}
	}
	return Sweep{Name: o.X}, Sweep{Name: o.Y}
}

func setPhaseAxes(o *Options, x, y Sweep) error {
	if x.ranged() != y.ranged() {
		return errors.New("give a range for both --x and --y, or for neither")
	}
	o.X, o.Y, o.Window = x.Name, y.Name, Window{x.Min, x.Max, y.Min, y.Max}
	return nil
}

func densityAxes(o Options, _ *model.Model) (x, y Sweep) {
	if o.Joint {
		x.Name, y.Name = o.X, o.Y
	}
	return x, y
}

func setDensityAxes(o *Options, x, y Sweep) error {
	if x.ranged() || y.ranged() {
		return fmt.Errorf(ownRange, o.Kind)
	}
	o.X, o.Y, o.Joint = x.Name, y.Name, true
	return nil
}

func planeSwept(o *Options, m *model.Model) []Swept {
	x, y := o.PlanePair(m)
	return []Swept{{&o.PlaneX, x}, {&o.PlaneY, y}}
}

func setPlaneAxes(o *Options, x, y Sweep) error {
	o.PlaneX, o.PlaneY = x, y
	return nil
}

func branchSwept(o *Options, m *model.Model) []Swept { return []Swept{{&o.Branch, o.BranchParam(m)}} }

func setBranchAxes(o *Options, x, y Sweep) error {
	if y.ranged() {
		return fmt.Errorf(ownRange, o.Kind)
	}
	o.Branch, o.Species = x, cmp.Or(y.Name, o.Species)
	return nil
}
