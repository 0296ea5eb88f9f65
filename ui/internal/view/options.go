package view

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

// Limits on what Options may ask for.
const (
	mostStarts = 32      // each is a path to solve for every picture
	mostPaths  = 100_000 // far more than it takes for the bands to stop changing visibly
)

// Options are the choices of all the views, by name, so that they outlive a
// reload of the model. Every zero value means a sensible default. Copies share
// their maps and slices: replace those, never change them.
type Options struct {
	Kind Kind `toml:"name"`
	Log  bool `toml:"log,omitempty"` // Time, Ensemble, Density, Branches: populations on a log scale

	Data *Data `toml:"-"` // Time, Phase

	Curves Curves `toml:"curves,omitempty"` // Time

	X      string               `toml:"x,omitempty"` // Phase and joint Density: the pair of states
	Y      string               `toml:"y,omitempty"`
	Z      string               `toml:"z,omitempty"`      // Phase: a third state, which makes it a box
	Angle  Angle                `toml:"angle,omitempty"`  // of the box
	Held   map[string]float64   `toml:"held,omitempty"`   // Phase: the other states' values
	Window Window               `toml:"window,omitempty"` // Phase
	Starts []map[string]float64 `toml:"starts,omitempty"` // Phase: more paths; a state left out starts as usual

	Species   string  `toml:"species,omitempty"`    // Ensemble, Density, Branches: only this state
	Paths     int     `toml:"paths,omitempty"`      // Ensemble
	LostBelow float64 `toml:"lost_below,omitempty"` // Ensemble: the size below which a path counts as lost
	Joint     bool    `toml:"joint,omitempty"`      // Density: the pair's joint density

	PlaneX   Sweep `toml:"map_x,omitempty"`
	PlaneY   Sweep `toml:"map_y,omitempty"`
	Theorems bool  `toml:"theorems,omitempty"` // Plane: colour by theorem, not by fate

	Branch Sweep `toml:"branch,omitempty"`
}

// Equal reports whether two sets of options are the same.
func (o Options) Equal(other Options) bool { return reflect.DeepEqual(o, other) }

// ReadBy keeps the options that a view reads.
func (o Options) ReadBy(kind Kind) Options {
	if specs[kind].reads == nil {
		return Options{}
	}
	return specs[kind].reads(o)
}

// Check returns an error if the options make no sense for m.
func (o Options) Check(m *model.Model) error {
	for _, name := range []string{o.X, o.Y, o.Z, o.Species} {
		if _, err := m.FindState(name); name != "" && err != nil {
			return err
		}
	}
	switch {
	case o.X != "" && m.StateIndex(o.X) == m.StateIndex(o.Y):
		return fmt.Errorf("both axes are the state %s: choose two different states", o.X)
	case o.PlaneX.Name != "" && m.ParamIndex(o.PlaneX.Name) >= 0 && m.ParamIndex(o.PlaneX.Name) == m.ParamIndex(o.PlaneY.Name):
		return fmt.Errorf("both axes of the map are %s: choose two different parameters", o.PlaneX.Name)
	case o.Z != "" && len(m.States) < 3:
		return fmt.Errorf("three dimensions need three states, and this model has %d", len(m.States))
	case len(o.Starts) > mostStarts:
		return fmt.Errorf("%d extra starts are too many: the limit is %d", len(o.Starts), mostStarts)
	case !(o.LostBelow >= 0 && scene.Finite(o.LostBelow)):
		return fmt.Errorf("the size below which a path is lost must be a positive number, not %v", o.LostBelow)
	case o.Paths < 0 || o.Paths > mostPaths:
		return fmt.Errorf("the Ensemble view takes from 1 to %d paths, not %d", mostPaths, o.Paths)
	}
	for _, point := range append([]map[string]float64{o.Held}, o.Starts...) {
		for _, name := range slices.Sorted(maps.Keys(point)) {
			i, err := m.FindState(name)
			if err != nil {
				return err
			}
			if err := m.States[i].Check(point[name]); err != nil {
				return err
			}
		}
	}
	return cmp.Or(o.Curves.check(), o.Angle.check(), o.Window.check(), o.PlaneX.check(m), o.PlaneY.check(m), o.Branch.check(m))
}

// Pair is the states on the axes of the phase plane and the joint density.
// With only one state, y is -1.
func (o Options) Pair(m *model.Model) (x, y int) {
	preferred := lists.Convert(m.Plot, m.StateIndex)
	return fillPair(m.StateIndex(o.X), m.StateIndex(o.Y), append(preferred, 0, 1), len(m.States))
}

// PlanePair is the parameters on the axes of the plane, or -1 for want of one.
// Noise strengths come first, except on a plane of theorems that all assume no noise.
func (o Options) PlanePair(m *model.Model) (x, y int) {
	var noisy []int
	plain := []int{m.ParamIndex(m.Branch)}
	for i, p := range m.Params {
		if p.Noise {
			noisy = append(noisy, i)
		} else {
			plain = append(plain, i)
		}
	}
	preferred := slices.Concat(noisy, plain)
	if o.Theorems && !slices.ContainsFunc(m.Theorems, func(t model.Theorem) bool { return !t.NoiseFree }) {
		preferred = slices.Concat(plain, noisy)
	}
	return fillPair(m.ParamIndex(o.PlaneX.Name), m.ParamIndex(o.PlaneY.Name), preferred, len(m.Params))
}

// BranchParam is the parameter of the branch diagram, or -1 if there is none.
func (o Options) BranchParam(m *model.Model) int {
	plain := slices.IndexFunc(m.Params, func(p model.Variable) bool { return !p.Noise })
	i, _ := fillPair(m.ParamIndex(o.Branch.Name), -1, []int{m.ParamIndex(m.Branch), plain, 0}, len(m.Params))
	return i
}

// fillPair replaces a negative x or y by the first preferred index below n that is free.
func fillPair(x, y int, preferred []int, n int) (int, int) {
	for _, i := range preferred {
		switch {
		case i < 0 || i >= n || i == x || i == y:
		case x < 0:
			x = i
		case y < 0:
			y = i
		}
	}
	if x < 0 {
		return y, x
	}
	return x, y
}
