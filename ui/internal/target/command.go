package target

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/view"
)

// Command is the shell command that opens the explorer on t.
func Command(t Target) string { return "trophic " + Quote(Arguments(t)) }

// Arguments names t's model, and lists the flags that differ from what that name opens.
func Arguments(t Target) []string {
	name, base := baseOf(t)
	if d := t.View.Data; d.For(t.Scenario.Model) != nil && d.Flags != nil && d.End() > 0 {
		base.Scenario.TEnd = d.End()
	}
	return append(scenarioArguments(name, t.Scenario, base.Scenario), viewArguments(t, base.View)...)
}

// ScenarioArguments is Arguments without the view, for commands that have none.
func ScenarioArguments(t Target) []string {
	name, base := baseOf(t)
	return scenarioArguments(name, t.Scenario, base.Scenario)
}

func baseOf(t Target) (name string, base Target) {
	s, m := t.Scenario, t.Scenario.Model
	base.Scenario, _ = m.Scenario(s.Preset) // s came from this preset
	name = m.Name
	if !IsBuiltIn(m) || t.Path != "" {
		name = cmp.Or(t.Path, m.Name+".toml")
		if strings.HasPrefix(name, "-") {
			name = "./" + name
		}
	}
	if t.Path != "" {
		// A settings file starts from its own values, not from the preset's.
		if opened, err := openFile(t.Path); err == nil && opened.Scenario.Model.Source == m.Source {
			base.View = opened.View
			if opened.Scenario.Preset == s.Preset {
				return name, opened
			}
		}
	}
	if s.Preset != "" {
		name += "/" + s.Preset
	}
	return name, base
}

func scenarioArguments(name string, s, base model.Scenario) []string {
	args := []string{name}
	for i, p := range s.Model.Params {
		if s.Params[i] != base.Params[i] {
			args = append(args, "--set", p.Name+"="+number(s.Params[i]))
		}
	}
	for i, state := range s.Model.States {
		if s.Init[i] != base.Init[i] {
			args = append(args, "--init", state.Name+"="+number(s.Init[i]))
		}
	}
	args = appendIf(args, s.Seed != base.Seed, "--seed", strconv.FormatUint(s.Seed, 10))
	args = appendIf(args, s.TEnd != base.TEnd, "--t-end", number(s.TEnd))
	args = appendIf(args, s.Dt != base.Dt && s.Dt > 0, "--dt", number(s.Dt))
	return appendIf(args, s.Method != base.Method, "--method", string(s.Method))
}

// viewArguments lists the options of the view that is showing.
func viewArguments(t Target, base view.Options) []string {
	o := t.View
	args := appendIf(nil, o.Kind != view.Time || !base.Equal(view.Options{Data: base.Data}), "--view", o.Kind.String())
	if o.Data.For(t.Scenario.Model) != nil {
		args = append(args, o.Data.Flags...)
	}
	args = appendIf(args, o.Log, "--log")
	read := o.ReadBy(o.Kind)
	args = appendIf(args, read.Curves != "", "--curves", string(read.Curves))
	args = appendIf(args, len(read.Held) > 0, "--hold", pointText(read.Held))
	for _, start := range read.Starts {
		args = append(args, "--start", pointText(start))
	}
	args = appendIf(args, read.Paths != 0, "--paths", strconv.Itoa(read.Paths))
	args = appendIf(args, read.Joint, "--joint")
	args = appendIf(args, read.Theorems, "--theorems")
	x, y := o.Axes(t.Scenario.Model)
	args = appendIf(args, o.Species != "", "--species", o.Species)
	args = appendIf(args, x.Name != "", "--x", x.String())
	args = appendIf(args, y.Name != "", "--y", y.String())
	if read.Z == "" {
		return args
	}
	m := t.Scenario.Model
	args = append(args, "--z", m.States[o.Triple(m)[2]].Name)
	args = appendIf(args, o.Angle.Turn != 0, "--turn", number(o.Angle.Turn))
	return appendIf(args, o.Angle.Tilt != 0, "--tilt", number(o.Angle.Tilt))
}

func appendIf(args []string, wanted bool, more ...string) []string {
	if wanted {
		return append(args, more...)
	}
	return args
}

func pointText(values map[string]float64) string {
	parts := lists.Convert(slices.Sorted(maps.Keys(values)), func(name string) string { return name + "=" + number(values[name]) })
	return strings.Join(parts, ",")
}

func number(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
