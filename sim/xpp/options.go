package xpp

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"trophic/sim/model"
)

// XPPAUT's defaults.
const (
	defaultTotal = 20
	defaultDt    = 0.05
)

// run is what the @ options say about a run.
type run struct {
	total, dt, t0 float64
	calculus      model.Calculus
	plot          []*symbol // the phase pair, or nil
	window        []float64 // xlo, xhi, ylo and yhi for that pair, or nil
}

// readOptions reads an @ line. The last value of an option wins.
func (f *file) readOptions(line text) error {
	list := items(line[1:])
	if len(list) > 0 && len(list[0].value) > 0 && !isSeparator(line[1].r) {
		f.warn(line[0].at, "XPPAUT loses an option that follows @ without a space; here %s=%s is used, as written",
			list[0].name, list[0].value)
	}
	for _, it := range list {
		name := key(it.name)
		if strings.HasPrefix(name, "meth") {
			name = "meth"
		}
		if strings.HasPrefix(name, "dll_") {
			return f.refuse(it.at, name+" (compiled right-hand sides)")
		}
		if len(it.value) > 0 {
			f.options[name] = it
		}
	}
	return nil
}

func (f *file) optionAt(name string) place { return cmp.Or(f.options[name].at, top) }

// method returns the first letter of the method's name, which is all that XPPAUT reads.
func (f *file) method() byte {
	if it, ok := f.options["meth"]; ok {
		return key(it.value.String())[0]
	}
	return 'r'
}

func (f *file) numberOption(name string, fallback float64) float64 {
	it, ok := f.options[name]
	if !ok {
		return fallback
	}
	v, err := strconv.ParseFloat(leadingNumber.FindString(it.value.String()), 64)
	if err != nil || v == 0 && fallback != 0 {
		f.warn(it.at, "%s=%s is of no use; %g is taken", it.name, it.value, fallback)
		return fallback
	}
	return v
}

func (f *file) run() run {
	f.discrete = f.discrete || f.method() == 'd'
	r := run{
		total: math.Abs(f.numberOption("total", defaultTotal)),
		dt:    f.numberOption("dt", defaultDt),
		t0:    f.numberOption("t0", 0),
	}
	// XPPAUT holds the noise fixed through a step. Only Euler's method does not feel its change in x.
	r.calculus = model.Stratonovich
	if f.method() == 'e' {
		r.calculus = model.Ito
	}
	if r.dt < 0 {
		f.warn(f.options["dt"].at, "a negative dt makes XPPAUT run backwards; here time runs forwards")
		r.dt = -r.dt
	}
	if r.t0 != 0 {
		f.warn(f.options["t0"].at, "runs start at 0, so the equations get t + %g for t", r.t0)
	}
	if it, ok := f.options["fold"]; ok {
		f.warn(it.at, "fold is not used: angles keep growing instead of wrapping round")
	}
	if f.method() == 'b' && len(f.withRole(roleWiener)) > 0 {
		f.warn(f.options["meth"].at, "backward Euler gives neither Itô nor Stratonovich noise; Stratonovich is taken")
	}
	x, y := f.plotted("xp"), f.plotted("yp")
	if x != nil && y != nil && x != y {
		r.plot, r.window = []*symbol{x, y}, f.window()
	}
	return r
}

// window returns the plot's limits, if the file gives both upper ones. The lower ones default as in XPPAUT.
func (f *file) window() []float64 {
	limit := func(name string, fallback float64) float64 {
		if v, err := strconv.ParseFloat(f.options[name].value.String(), 64); err == nil {
			return v
		}
		return fallback
	}
	w := []float64{limit("xlo", 0), limit("xhi", math.NaN()), limit("ylo", -1), limit("yhi", math.NaN())}
	if width, height := w[1]-w[0], w[3]-w[2]; min(width, height) > 0 && max(width, height) <= math.MaxFloat64 {
		return w
	}
	return nil
}

// plotted returns the state that an option names, or nil.
func (f *file) plotted(option string) *symbol {
	if s := f.byName[key(f.options[option].value.String())]; s != nil && s.role == roleState {
		return s
	}
	return nil
}
