package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/lists"
	"trophic/sim/internal/system"
)

// Method is a scheme for noisy paths.
type Method string

// The methods.
const (
	Auto     Method = "auto"
	LogEuler Method = "log-euler"
	Euler    Method = "euler"
	Milstein Method = "milstein"
	// Individuals follows reactions as a Markov chain of whole numbers.
	Individuals Method = "individuals"
)

// Methods lists the methods' names.
func Methods() []string {
	return []string{string(Auto), string(LogEuler), string(Euler), string(Milstein), string(Individuals)}
}

// DefaultSeed is the seed of a new Scenario. Its path is an ordinary one, where seed
// 1 has W₂(40) at −3.5 standard deviations, and would give a false first impression.
const DefaultSeed = 2

// Scenario is everything that fixes a path. Copies share their slices, so change
// one through With, never in place.
type Scenario struct {
	Model  *Model
	Preset string // the preset that it started from, if any
	Params []float64
	Init   []float64
	TEnd   float64
	Dt     float64 // 0 leaves the step to the solver
	Seed   uint64
	Method Method
}

// Default is the scenario of the first preset, or of the file's own values if it has none.
func (m *Model) Default() Scenario {
	if len(m.Presets) == 0 {
		return m.scenarioOf(Preset{})
	}
	return m.scenarioOf(m.Presets[0])
}

// Scenario is the scenario of the named preset, or the default one for "".
func (m *Model) Scenario(preset string) (Scenario, error) {
	if m == nil || m.system == nil {
		return Scenario{}, errNoModel
	}
	if preset == "" {
		return m.Default(), nil
	}
	var names []string
	for _, p := range m.Presets {
		if p.Name == preset {
			return m.scenarioOf(p), nil
		}
		names = append(names, p.Name)
	}
	return Scenario{}, Unknown("preset", preset, names)
}

func (m *Model) scenarioOf(p Preset) Scenario {
	s := Scenario{Model: m, Preset: p.Name, Params: values(m.Params), Init: values(m.States), Dt: m.Dt, Seed: DefaultSeed, Method: Auto}
	s.TEnd = cmp.Or(max(p.TEnd, 0), m.TEnd)
	return s.Apply(p.Set)
}

func values(variables []Variable) []float64 {
	return lists.Convert(variables, func(v Variable) float64 { return v.Value })
}

// Origin is the preset that the scenario started from, or the zero Preset.
func (s Scenario) Origin() Preset {
	for _, p := range s.Model.Presets {
		if p.Name == s.Preset {
			return p
		}
	}
	return Preset{}
}

// With returns a copy with the named parameter or start changed, after checking
// the name and the value.
func (s Scenario) With(name string, value float64) (Scenario, error) {
	m := s.Model
	if i := m.ParamIndex(name); i >= 0 {
		if err := m.Params[i].Check(value); err != nil {
			return s, err
		}
		return s.WithParam(i, value), nil
	}
	if i := m.StateIndex(name); i >= 0 {
		if err := m.States[i].Check(value); err != nil {
			return s, fmt.Errorf("the start of %w", err)
		}
		return s.WithInit(i, value), nil
	}
	return s, Unknown("parameter", name, Names(slices.Concat(m.Params, m.States)))
}

// WithParam returns a copy with the i-th parameter changed, unchecked.
func (s Scenario) WithParam(i int, value float64) Scenario {
	s.Params = slices.Clone(s.Params)
	s.Params[i] = value
	return s
}

// WithInit returns a copy with the i-th state's start changed, unchecked.
func (s Scenario) WithInit(i int, value float64) Scenario {
	s.Init = slices.Clone(s.Init)
	s.Init[i] = value
	return s
}

// Apply returns a copy with those settings made that With accepts. It accepts
// all that stand in the model's own file.
func (s Scenario) Apply(settings []Setting) Scenario {
	for _, setting := range settings {
		s, _ = s.With(setting.Name, setting.Value)
	}
	return s
}

// Equal reports whether two scenarios are the same in everything.
func (s Scenario) Equal(o Scenario) bool {
	return s.Model == o.Model && s.Preset == o.Preset && slices.Equal(s.Params, o.Params) && slices.Equal(s.Init, o.Init) &&
		s.TEnd == o.TEnd && s.Dt == o.Dt && s.Seed == o.Seed && s.Method == o.Method
}

// Noisy reports whether any white noise is left at these parameters.
func (s Scenario) Noisy() bool { return s.Traits().Has(system.Diffusive) }

// Random reports whether paths differ from seed to seed.
func (s Scenario) Random() bool { return s.Method == Individuals || s.RandomEquations() }

// RandomEquations is Random, whatever the method. Fates and branches are those of the equations.
func (s Scenario) RandomEquations() bool { return s.Traits().Has(system.Random) }

// Traits say what sort of process the model is at these parameters.
func (s Scenario) Traits() system.Traits { return s.Model.system.Traits(s.Params) }

// System is the model's equations, with the kinds of state that hold at these
// parameters: a threshold below 0 can keep a rate from vanishing at 0.
func (s Scenario) System() *system.System { return s.Model.system.At(s.Params, s.Init) }

// Skeleton is the scenario of the equations without noise or jumps, in the first regime, and with only the events of the given triggers.
func (s Scenario) Skeleton(kept ...system.Trigger) Scenario {
	type key struct {
		model *Model
		kept  string
	}
	s.Model = system.Cached(s.Model.system, key{s.Model, string(kept)}, func() *Model {
		m, e := *s.Model, s.Model.system.Quiet().Equations
		e.Events = slices.DeleteFunc(slices.Clone(e.Events), func(v system.Event) bool { return !slices.Contains(kept, v.Trigger) })
		m.system = e.System()
		return &m
	})
	return s
}

// IsPopulation reports whether state i has a fate: it cannot change sign, and
// does not start below 0.
func (s Scenario) IsPopulation(i int) bool { return s.Init[i] >= 0 && s.System().KeepsSign(i) }

// LongestTime is the largest TEnd.
const LongestTime = 1e12

var errNoModel = errors.New("the model is empty; get one from model.Parse")

// CheckValues returns an error unless the scenario has a parsed model, a value for each of
// its parameters and states, and a known Method or none. An analysis needs no more.
func (s Scenario) CheckValues() error {
	switch {
	case s.Model == nil || s.Model.system == nil:
		return errNoModel
	case len(s.Params) != len(s.Model.Params):
		return fmt.Errorf("the scenario's Params has length %d, and its model needs %d", len(s.Params), len(s.Model.Params))
	case len(s.Init) != len(s.Model.States):
		return fmt.Errorf("the scenario's Init has length %d, and its model needs %d", len(s.Init), len(s.Model.States))
	case s.Method != "" && !slices.Contains(Methods(), string(s.Method)):
		return Unknown("method", string(s.Method), Methods())
	}
	return s.checkLags()
}

// checkMethod refuses a method that the model has no use for.
func (s Scenario) checkMethod() error {
	switch {
	case s.Method == Individuals && !s.Model.Reacts():
		return errors.New("the method individuals needs reactions, such as X -> 2 X : b*X, and this model has none")
	case s.Method == Individuals && s.Model.system.Delays != nil:
		return errors.New("the method individuals has no delays: add a stage through which individuals pass")
	case (s.Method == Individuals || s.Model.IsMap()) && slices.ContainsFunc(s.Model.system.Events, func(v system.Event) bool { return v.Compensator != nil }):
		return errors.New("a compensated jump changes a drift, which neither a map nor individuals have")
	case s.Model.IsMap() && (s.Method != Auto || s.Dt != 0 && s.Dt != 1):
		return errors.New("a map moves in steps of 1, so it takes no method and no dt")
	}
	return nil
}

// Check is CheckValues, and also asks for a TEnd, Dt and Method that make sense.
func (s Scenario) Check() error {
	switch {
	case !(s.TEnd > 0 && s.TEnd <= LongestTime):
		return cmp.Or(s.CheckValues(), fmt.Errorf("t-end must be above 0 and at most %g, not %g", LongestTime, s.TEnd))
	case !(s.Dt >= 0) || math.IsInf(s.Dt, 0):
		return fmt.Errorf("dt must be above 0, not %g", s.Dt)
	case s.Method == "":
		return Unknown("method", "", Methods())
	}
	if err := s.CheckValues(); err != nil {
		return err
	}
	return cmp.Or(s.checkMethod(), s.Model.system.CheckEvents(s.Params))
}
