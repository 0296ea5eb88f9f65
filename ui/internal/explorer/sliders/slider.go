// Package sliders is the list of a model's parameters and starting values.
package sliders

import (
	"math"
	"strconv"

	"trophic/sim/model"
)

// Slider is a parameter, or the start of a state.
type Slider struct {
	model.Variable
	Index int // among the model's parameters, or its states
	Start bool
}

// Label is the slider's short name.
func (s Slider) Label() string {
	if s.Start {
		return s.Symbol + "(0)"
	}
	return s.Symbol
}

// In is the slider's value in a scenario.
func (s Slider) In(scenario model.Scenario) float64 {
	if s.Start {
		return scenario.Init[s.Index]
	}
	return scenario.Params[s.Index]
}

// Set is the scenario with the slider at a value, unchecked.
func (s Slider) Set(scenario model.Scenario, value float64) model.Scenario {
	if s.Start {
		return scenario.WithInit(s.Index, value)
	}
	return scenario.WithParam(s.Index, value)
}

// Pace is the size of a step, in ordinary steps.
type Pace float64

// The paces.
const (
	Fine   Pace = 0.1 // one more decimal
	Normal Pace = 1
	Coarse Pace = 5 // crosses a track in about ten presses
)

// leastSteps is how many ordinary steps a track has, at least.
const leastSteps = 40

// roundStep is the largest of 1, 2 and 5 times a power of ten that is at most x.
func roundStep(x float64) float64 {
	const slack = 1 + 1e-9 // so that 0.0999… counts as 0.1
	power := math.Pow(10, math.Floor(math.Log10(x*slack)))
	for _, m := range [...]float64{5, 2} {
		if m*power <= x*slack {
			return m * power
		}
	}
	return power
}

func (s Slider) step(pace Pace) float64 {
	return roundStep(s.Max/leastSteps-s.Min/leastSteps) * float64(pace)
}

// Nudge is the next round value above (direction 1) or below (−1) a value. It
// stops at the ends of the track, and never leaves the domain.
func (s Slider) Nudge(value float64, direction int, pace Pace) float64 {
	if pace == Normal && value != 0 && math.Abs(value) < s.step(Normal)*(1-1e-9) {
		pace = Fine // an ordinary step would be larger than the value itself
	}
	for _, pace := range [...]Pace{pace, Fine} {
		next := multipleBeyond(value, s.step(pace), direction)
		next = min(max(next, min(s.Min, value)), max(s.Max, value))
		if s.Check(next) == nil {
			return next
		}
	}
	return value
}

func multipleBeyond(value, step float64, direction int) float64 {
	const slack = 1e-6 // of a step, so that a value on a multiple moves on from it
	d := float64(direction)
	return tidy(d * (math.Floor(d*value/step+slack) + 1) * step)
}

// Snap is the round value on the track that is nearest to a value.
func (s Slider) Snap(value float64) float64 {
	value = min(max(Round(value, s.step(Normal)), s.Min), s.Max)
	switch {
	case s.Check(value) == nil:
		return value
	case value < s.Max:
		return s.Nudge(value, 1, Fine)
	}
	return s.Nudge(value, -1, Fine)
}

// Round is a value with no digits much finer than a grain.
func Round(value, grain float64) float64 {
	step := roundStep(grain)
	return tidy(math.Round(value/step) * step)
}

// tidy removes the rounding error that would print 0.3 as 0.30000000000000004.
func tidy(value float64) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
	return value + 0 // −0 becomes 0
}

// Of lists a model's sliders group by group: noise first, the starts last.
func Of(m *model.Model) []Slider {
	names, groups := []string{noiseGroup}, map[string][]Slider{noiseGroup: nil}
	for i, v := range m.Params {
		if v.Noise {
			v.Group = noiseGroup
		}
		if _, known := groups[v.Group]; !known {
			names = append(names, v.Group)
		}
		groups[v.Group] = append(groups[v.Group], Slider{Variable: v, Index: i})
	}
	var all []Slider
	for _, name := range names {
		all = append(all, groups[name]...)
	}
	for i, v := range m.States {
		v.Group = "Starting values"
		all = append(all, Slider{Variable: v, Index: i, Start: true})
	}
	return all
}

const noiseGroup = "Noise"
