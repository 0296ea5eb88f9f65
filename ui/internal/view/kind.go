package view

import (
	"context"
	"slices"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/lists"
)

// Kind is one of the views.
type Kind int

// The views, in the order of their number keys and of model.Views.
const (
	Time Kind = iota
	Phase
	Ensemble
	Density
	Plane // of two parameters; users know it as the Map
	Branches
	Paper
)

// specs is all that the explorer and the commands know of each view.
var specs = [...]Spec{
	Time: {
		Title: "Time", Space: TimeSpan, Live: true, compute: computeTime,
		Keys:  []Control{ArrangeCurves, LogScale, Zoom, WholePath, Reset},
		reads: func(o Options) Options { return Options{Log: o.Log, Curves: o.Curves, Data: o.Data} },
	},
	Phase: {
		Title: "Phase", Space: StateSpace, compute: computePhase, axes: phaseAxes, setAxes: setPhaseAxes,
		Keys: []Control{ThreeDimensions, PickStates, Zoom, Reset}, Tab: "new path",
		Hints: []Hint{{"←↑↓→", "cursor", "", 0}, {"enter", "start a path", "enter", 0}, {"shift+arrows", "pan", "", 2}},
		reads: func(o Options) Options {
			return Options{X: o.X, Y: o.Y, Z: o.Z, Held: o.Held, Window: o.Window, Starts: o.Starts, Data: o.Data}
		},
	},
	Ensemble: {
		Title: "Ensemble", Space: TimeSpan, compute: computeEnsemble, bySpecies: true,
		Keys: []Control{LogScale, PickSpecies, Zoom, Reset},
		reads: func(o Options) Options {
			return Options{Log: o.Log, Species: o.Species, Paths: o.Paths, LostBelow: o.LostBelow}
		},
	},
	Density: {
		Title: "Density", Space: Fixed, compute: computeDensity, axes: densityAxes, setAxes: setDensityAxes, bySpecies: true,
		Keys: []Control{JointDensity, LogScale, PickStatesIfJoint},
		reads: func(o Options) Options {
			return Options{Log: o.Log, Species: o.Species, Joint: o.Joint, X: o.X, Y: o.Y}
		},
	},
	Plane: {
		Title: "Map", Space: ParamSpace, compute: computePlane, swept: planeSwept, setAxes: setPlaneAxes,
		Keys: []Control{ByTheorem, PickParams, Zoom, Reset}, Tab: "move", Hints: []Hint{{"←↑↓→", "move the crosshair", "", 0}},
		reads: func(o Options) Options { return Options{PlaneX: o.PlaneX, PlaneY: o.PlaneY, Theorems: o.Theorems} },
	},
	Branches: {
		Title: "Branches", Space: ParamSpace, compute: computeBranches, swept: branchSwept, setAxes: setBranchAxes,
		Keys: []Control{PickParam, PickSpecies, Zoom, Reset, LogScale}, Tab: "move", Hints: []Hint{{"←→", "move the parameter", "", 0}},
		reads: func(o Options) Options { return Options{Log: o.Log, Branch: o.Branch, Species: o.Species} },
	},
	Paper: {Title: "Paper", Space: Text, Tab: "scroll", Hints: []Hint{{"↑↓", "scroll", "", 0}, {"←→", "adjust", "", 3}}},
}

// Spec describes a view.
type Spec struct {
	Title string // on its tab; in lower case, its name in files and commands
	Space Space
	Live  bool      // the explorer draws it from the running path; compute serves only for files
	Keys  []Control // the most useful first
	Tab   string    // what the arrows do once tab has passed them to the view; empty if it takes none
	Hints []Hint    // the footer while it has the arrows

	compute   func(context.Context, job) error
	reads     func(Options) Options                    // keeps the options that the picture depends on
	swept     func(*Options, *model.Model) []Swept     // in ParamSpace, the parameters along its axes
	axes      func(Options, *model.Model) (x, y Sweep) // elsewhere, the --x and --y that give its axes
	setAxes   func(o *Options, x, y Sweep) error       // takes --x and --y, or a lesson's axes
	bySpecies bool                                     // a lesson's axis, unless it is one of a pair for setAxes, names a species
}

// Space is what a view's axes span. It decides what zooming, the arrows and the mouse do.
type Space int

// The spaces.
const (
	Fixed      Space = iota // the view chooses its ranges itself
	TimeSpan                // zooming changes the scenario's end
	StateSpace              // a cursor or a click starts a path, and the window pans and zooms
	Box                     // the arrows or a drag turn it
	ParamSpace              // the arrows or a click move the parameters, and zooming narrows their ranges
	Text                    // no picture: the explorer sets a page, which scrolls
)

// Control is a key, or a pair of keys, that views may offer. The explorer binds each one.
type Control int

// The controls.
const (
	LogScale Control = iota
	ArrangeCurves
	ThreeDimensions
	PickThird
	JointDensity
	ByTheorem
	WholePath
	Zoom
	Reset
	PickSpecies
	PickStates
	PickStatesIfJoint // and otherwise PickSpecies
	PickParam
	PickParams
)

// Hint is a key in the footer. A click on it presses Key. Those of the highest Rank go first when room is short.
type Hint struct {
	Label, Words, Key string
	Rank              int
}

// ByKind holds a value for each view.
type ByKind[T any] [len(specs)]T

// Kinds lists the views.
func Kinds() []Kind {
	return lists.Convert(lists.Indices(len(specs)), func(i int) Kind { return Kind(i) })
}

// Spec is the view's entry in the table.
func (k Kind) Spec() Spec { return specs[k] }

// Spec is a view's entry as the options shape it: with a third state, Phase is a box.
func (o Options) Spec(kind Kind) Spec {
	spec := specs[kind]
	if spec.Space == StateSpace && o.Z != "" {
		spec.Space, spec.Tab, spec.Hints = Box, "turn", []Hint{{"←↑↓→", "turn", "", 0}}
		spec.Keys = []Control{ThreeDimensions, PickStates, PickThird, Reset}
	}
	return spec
}

// Computed reports whether the view is painted in the background. The explorer draws the others itself.
func (k Kind) Computed() bool { return !specs[k].Live && specs[k].Space != Text }

// TakesArrows reports whether tab can pass the arrow keys to the view.
func (k Kind) TakesArrows() bool { return specs[k].Tab != "" }

// ParseKind finds a view by name, in any case.
func ParseKind(name string) (Kind, error) {
	if i := slices.Index(model.Views(), strings.ToLower(name)); i >= 0 {
		return Kind(i), nil
	}
	return Time, model.Unknown("view", name, model.Views())
}

// String is the view's name in files and commands.
func (k Kind) String() string { return strings.ToLower(specs[k].Title) }

// MarshalText writes the view's name.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText reads a view's name.
func (k *Kind) UnmarshalText(text []byte) (err error) {
	*k, err = ParseKind(string(text))
	return err
}
