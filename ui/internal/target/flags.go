package target

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"trophic/sim/model"
)

// Flags are the command-line options that change a scenario. They are kept as
// text until the model is known.
type Flags struct {
	set, init                  []string
	tEnd, dt, seed, methodName string
	given                      *pflag.FlagSet
}

// Register adds the flags.
func (f *Flags) Register(flags *pflag.FlagSet) {
	f.given = flags
	flags.StringArrayVar(&f.set, "set", nil, "set a parameter, as `NAME=VALUE` (repeatable)")
	flags.StringArrayVar(&f.init, "init", nil, "set a starting value, as `STATE=VALUE` (repeatable)")
	flags.StringVar(&f.seed, "seed", "", fmt.Sprintf("seed `N` of the noise (default %d)", model.DefaultSeed))
	flags.StringVar(&f.tEnd, "t-end", "", "`TIME` to run for (default: the model's)")
	flags.StringVar(&f.dt, "dt", "", "`STEP` of a noisy path (default: chosen to suit the model)")
	flags.StringVar(&f.methodName, "method", "", "`NAME` of the scheme: "+strings.Join(model.Methods(), ", ")+" (default auto)")
}

// Apply returns s with the changes that the flags ask for.
func (f *Flags) Apply(s model.Scenario) (_ model.Scenario, err error) {
	m := s.Model
	for _, text := range f.set {
		s, err = assign(s, text, m.FindParam)
		if err != nil {
			return s, fmt.Errorf("--set %s: %w", text, err)
		}
	}
	for _, text := range f.init {
		s, err = assign(s, text, m.FindState)
		if err != nil {
			return s, fmt.Errorf("--init %s: %w", text, err)
		}
	}
	if f.given.Changed("t-end") {
		s.TEnd, err = Positive("t-end", f.tEnd)
		if err != nil {
			return s, err
		}
	}
	if f.given.Changed("dt") {
		s.Dt, err = Positive("dt", f.dt)
		if err != nil {
			return s, err
		}
	}
	if f.given.Changed("seed") {
		s.Seed, err = Seed("--seed", f.seed)
		if err != nil {
			return s, err
		}
	}
	if f.given.Changed("method") {
		s.Method = model.Method(strings.ToLower(f.methodName))
	}
	return s, s.Check()
}

func assign(s model.Scenario, text string, find func(string) (int, error)) (model.Scenario, error) {
	name, value, err := assignment(text)
	if err != nil {
		return s, err
	}
	if _, err := find(name); err != nil {
		switch {
		case s.Model.StateIndex(name) >= 0:
			err = fmt.Errorf("%s is a state; set its start with --init", name)
		case s.Model.ParamIndex(name) >= 0:
			err = fmt.Errorf("%s is a parameter; set it with --set", name)
		}
		return s, err
	}
	return s.With(name, value)
}

func assignment(text string) (name string, value float64, err error) {
	name, number, ok := strings.Cut(strings.ReplaceAll(text, "＝", "="), "=")
	if !ok || strings.Contains(number, "=") {
		return "", 0, fmt.Errorf("write one NAME=VALUE, not %q", text)
	}
	value, err = model.ParseNumber(number)
	return strings.TrimSpace(name), value, err
}

// Positive reads a flag's number, which must be above 0.
func Positive(flag, text string) (float64, error) {
	value, err := model.ParseNumber(text)
	switch {
	case err != nil:
		return 0, fmt.Errorf("--%s: %w", flag, err)
	case value <= 0:
		return 0, fmt.Errorf("--%s must be above 0, not %g", flag, value)
	}
	return value, nil
}

// Seed reads a seed of up to 63 bits, as a settings file holds no more. An error
// calls it by the given name.
func Seed(name, text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return 0, fmt.Errorf("%s must be a whole number from 0 to %d, not %q", name, int64(math.MaxInt64), text)
	}
	return seed, nil
}
