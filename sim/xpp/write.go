package xpp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"trophic/sim/internal/lists"
	"trophic/sim/model"
)

// The comments at the top of a file describe the model, up to so many lines.
const aboutLines = 6

var (
	bareKey = regexp.MustCompile(`^\w+$`)
	escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

func quote(s string) string { return `"` + escapes.Replace(model.Printable(s)) + `"` }

func tomlKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return quote(name)
}

// translation is a model file, with the place in the .ode file that each line comes from.
type translation struct {
	printer
	origins []place
}

// line ends the line that has been begun, after adding to it.
func (t *translation) line(from place, format string, args ...any) {
	fmt.Fprintf(t, format+"\n", args...)
	t.origins = append(t.origins, from)
}

func (t *translation) heading(name string) {
	t.line(top, "")
	t.line(top, "%s", name)
}

func (f *file) translate(r run) *translation {
	t := &translation{}
	t.line(top, "# Translated from an XPPAUT file.")
	if len(f.comments) > 0 {
		t.line(top, "about = %s", quote(strings.Join(f.comments[:min(len(f.comments), aboutLines)], " ")))
	}
	t.line(f.optionAt("total"), "t_end = %s", formatNumber(r.total))
	if len(f.withRole(roleWiener)) > 0 {
		t.line(f.optionAt("dt"), "dt = %s", formatNumber(r.dt))
		t.line(top, "calculus = %q", r.calculus)
	}
	if r.plot != nil {
		t.line(top, "plot = [%s, %s]", quote(r.plot[0].spelled), quote(r.plot[1].spelled))
	}
	if w := r.window; w != nil {
		t.line(f.optionAt("xlo"), "window = [%g, %g, %g, %g]", w[0], w[1], w[2], w[3])
	}
	t.heading(`equations = """`)
	f.writeEquations(t)
	t.line(top, `"""`)
	t.settings("[initial]", f.withRole(roleState))
	t.settings("[parameters]", f.withRole(roleParameter))
	t.histories(f.withRole(roleState))
	t.series(f.withRole(roleFunction))
	for _, e := range f.events {
		t.event(e)
	}
	t.outputs(slices.DeleteFunc(f.withRole(roleAux), func(s *symbol) bool { return !s.written() }))
	f.writePresets(t)
	return t
}

func (f *file) writeEquations(t *translation) {
	wieners := f.withRole(roleWiener)
	for _, r := range []role{roleNumber, roleDerived, roleFunction, roleFixed, roleState} {
		for _, s := range f.withRole(r) {
			switch {
			case !s.written() || s.table != nil:
				continue
			case r == roleNumber:
				fmt.Fprintf(t, "%s = %s", s.spelled, formatNumber(s.value))
			case r == roleState && s.parts != nil:
				t.stochastic(s, wieners)
			case r == roleState && f.discrete:
				t.WriteString(s.spelled + "(t+1) = ")
				t.formula(s.formula, bindsLogic)
			default:
				t.WriteString(leftSide(s) + " = ")
				t.formula(s.formula, bindsLogic)
			}
			t.line(s.at, "")
		}
	}
}

func leftSide(s *symbol) string {
	switch s.role {
	case roleState:
		return "d" + s.spelled + "/dt"
	case roleFunction:
		args := lists.Convert(s.args, func(arg *symbol) string { return arg.spelled })
		return s.spelled + "(" + strings.Join(args, ", ") + ")"
	}
	return s.spelled
}

func (t *translation) stochastic(s *symbol, wieners []*symbol) {
	fmt.Fprintf(t, "d%s = ", s.spelled)
	t.formula(orZero(s.parts[nil]), bindsAtom)
	t.WriteString(" dt")
	for _, w := range wieners {
		if coefficient := s.parts[w]; coefficient != nil {
			t.WriteString(" + ")
			t.formula(coefficient, bindsAtom)
			t.WriteString(" " + w.spelled)
		}
	}
}

func (t *translation) settings(table string, symbols []*symbol) {
	if len(symbols) == 0 {
		return
	}
	t.line(top, "")
	t.line(symbols[len(symbols)-1].at, "%s", table)
	for _, s := range symbols {
		value := formatNumber(s.value)
		low := s.min
		if s.signed && low >= 0 { // which lets an event take it below 0
			low = -max(1, s.value, s.max)
		}
		switch {
		case s.min < s.max:
			value = fmt.Sprintf("{ value = %s, min = %s, max = %s }", value, formatNumber(low), formatNumber(s.max))
		case s.signed && s.value >= 0:
			value = fmt.Sprintf("{ value = %s, min = %s }", value, formatNumber(low))
		}
		t.line(s.at, "%s = %s", tomlKey(s.spelled), value)
	}
}

func (t *translation) outputs(symbols []*symbol) {
	if len(symbols) > 0 {
		t.heading("[outputs]")
	}
	for _, s := range symbols {
		t.line(s.at, "%s = %s", tomlKey(s.spelled), quote(s.formula.String()))
	}
}

// writePresets puts the file's own values first, since the first preset is the default.
func (f *file) writePresets(t *translation) {
	if len(f.sets) == 0 {
		return
	}
	taken := map[string]bool{}
	for _, set := range append([]parameterSet{{name: "default", at: top}}, f.sets...) {
		name := strings.NewReplacer("/", "-", " ", "-").Replace(set.name)
		for taken[name] {
			name += "+"
		}
		taken[name] = true
		t.heading("[[presets]]")
		t.line(set.at, "name = %s", quote(name))
		values, total := f.presetValues(set)
		if total > 0 {
			t.line(set.at, "t_end = %s", formatNumber(total))
		}
		if len(values) > 0 {
			t.line(set.at, "set = { %s }", strings.Join(values, ", "))
		}
	}
}

func (f *file) presetValues(set parameterSet) (values []string, total float64) {
	position := map[*symbol]int{}
	var left []string
	for _, it := range set.items {
		s := f.byName[key(it.name)]
		settable := s != nil && (s.role == roleState || s.role == roleParameter)
		if !settable && key(it.name) != "total" {
			left = append(left, it.name)
			continue
		}
		value, err := f.readSetting(it)
		switch _, repeated := position[s]; {
		case err != nil:
			left = append(left, it.name)
		case !settable:
			total = value.value
		default:
			if !repeated {
				position[s], values = len(values), append(values, "")
			}
			values[position[s]] = tomlKey(s.spelled) + " = " + formatNumber(value.value)
		}
	}
	if len(left) > 0 {
		f.warn(set.at, "set %s leaves out %s: a preset holds parameters, initial values and total", set.name, abridge(strings.Join(left, ", ")))
	}
	return values, total
}
