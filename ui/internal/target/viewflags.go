package target

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"trophic/sim/model"
	"trophic/ui/internal/view"
)

// ViewFlags are the command-line options that choose a view and its axes.
type ViewFlags struct {
	kind, x, y, z, species, curves string
	hold, starts                   []string
	log, joint, theorems           bool
	angle                          view.Angle
	paths                          int
	given                          *pflag.FlagSet
}

// Register adds the flags.
func (f *ViewFlags) Register(flags *pflag.FlagSet) {
	f.given = flags
	flags.StringVar(&f.kind, "view", "", "`NAME` of the view: "+strings.Join(model.Views(), ", "))
	flags.StringVar(&f.x, "x", "", "`NAME[=MIN:MAX]` across: a state (phase, density) or a parameter (map, branches)")
	flags.StringVar(&f.y, "y", "", "`NAME[=MIN:MAX]` upwards: a state (phase, density, branches) or a parameter (map)")
	flags.StringVar(&f.z, "z", "", "a third `STATE`, to show the path in three dimensions (phase)")
	flags.Float64Var(&f.angle.Turn, "turn", 0, "with --z, `DEGREES` to turn the picture by")
	flags.Float64Var(&f.angle.Tilt, "tilt", 0, "with --z, `DEGREES` further from above, from -25 to 65")
	flags.BoolVar(&f.log, "log", false, "put populations on a log scale")
	flags.StringVar(&f.curves, "curves", "", "`HOW` to arrange the curves: strips or together (time)")
	flags.StringVar(&f.species, "species", "", "show only this `STATE` (ensemble, density, branches)")
	flags.IntVar(&f.paths, "paths", 0, "number `N` of paths (ensemble)")
	flags.BoolVar(&f.joint, "joint", false, "show the joint density of a pair (density)")
	flags.BoolVar(&f.theorems, "theorems", false, "colour by theorem, not by fate (map)")
	flags.StringArrayVar(&f.hold, "hold", nil, "hold another state, as `STATE=VALUE` (phase; repeatable)")
	flags.StringArrayVar(&f.starts, "start", nil, "add a path from `x=1,y=2` (phase; repeatable)")
}

// Apply returns o with the changes that the flags ask for.
func (f *ViewFlags) Apply(o view.Options, m *model.Model) (_ view.Options, err error) {
	if f.given.Changed("view") {
		// Naming a view starts it afresh, so that a command means the same after any file.
		o = view.Options{Data: o.Data}
		o.Kind, err = view.ParseKind(f.kind)
		if err != nil {
			return o, err
		}
	}
	o.Log, o.Joint, o.Theorems = o.Log || f.log, o.Joint || f.joint, o.Theorems || f.theorems
	if f.given.Changed("curves") {
		o.Curves = view.Curves(f.curves)
	}
	if f.given.Changed("species") {
		o.Species = f.species
	}
	if f.given.Changed("paths") {
		o.Paths = f.paths
	}
	if f.hold != nil {
		o.Held, err = point(strings.Join(f.hold, ","))
		if err != nil {
			return o, fmt.Errorf("--hold: %w", err)
		}
	}
	for _, text := range f.starts {
		start, err := point(text)
		if err != nil {
			return o, fmt.Errorf("--start: %w", err)
		}
		o.Starts = append(o.Starts, start)
	}
	if f.x != "" || f.y != "" {
		if err := f.setAxes(&o); err != nil {
			return o, err
		}
	}
	if err := f.setBox(&o, m); err != nil {
		return o, err
	}
	return o, o.Check(m)
}

func (f *ViewFlags) setBox(o *view.Options, m *model.Model) error {
	o.Z = cmp.Or(f.z, o.Z)
	if f.given.Changed("turn") {
		o.Angle.Turn = f.angle.Turn
	}
	if f.given.Changed("tilt") {
		o.Angle.Tilt = f.angle.Tilt
	}
	z := m.StateIndex(f.z)
	switch {
	case o.Spec(o.Kind).Space != view.Box && (f.z != "" || f.angle != view.Angle{}):
		return errors.New("--z, --turn and --tilt need --view phase, and the last two need --z")
	case z >= 0 && (z == m.StateIndex(o.X) || z == m.StateIndex(o.Y)):
		return fmt.Errorf("two axes are the state %s: choose three different states", f.z)
	}
	return nil
}

func (f *ViewFlags) setAxes(o *view.Options) (err error) {
	var axes [2]view.Sweep
	for i, text := range []string{f.x, f.y} {
		axes[i], err = view.ParseSweep(text)
		if err != nil {
			return fmt.Errorf("--%c: %w", "xy"[i], err)
		}
	}
	return o.SetAxes(axes[0], axes[1])
}

// A comma before a letter separates values; any other is a decimal comma.
var nextValue = regexp.MustCompile(`,\s*([\pL_])`)

func point(text string) (map[string]float64, error) {
	values := map[string]float64{}
	for part := range strings.SplitSeq(nextValue.ReplaceAllString(text, "\n$1"), "\n") {
		name, value, err := assignment(part)
		if err != nil {
			return nil, err
		}
		values[name] = value
	}
	return values, nil
}
