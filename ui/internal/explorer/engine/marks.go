package engine

import (
	"context"
	"fmt"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/explorer/sliders"
)

const furtherRanges = 7 // how far past its slider a critical noise strength is sought

// A quick mark whose error passes this share of its slider is sought again with simulation.
const roughShare = 1e-4

// Marks are the values of one parameter at which a fate or a theorem flips.
type Marks struct {
	List    []analyze.Mark
	Beyond  []analyze.Mark // past the slider's end, for a noise strength along which no fate flips
	Current bool           // they are those of the present settings
	Partial bool           // some need simulation, which awaits the slider's being chosen
	Err     error

	scenario model.Scenario
}

// Marks is what has been found along a parameter's slider.
func (r *Results) Marks(param int) Marks {
	m, s := r.marks[param], r.Setup.Scenario
	if m.scenario.Model == s.Model {
		// Marks stay where they are when their own slider moves, or the path changes.
		s = s.WithParam(param, m.scenario.Params[param])
		s.TEnd = m.scenario.TEnd
		m.Current = s.Equal(m.scenario)
	}
	return m
}

// mark searches the chosen slider first, then the others from the top. A search
// that needs simulation takes seconds, so only the chosen slider gets one.
func (e *Engine) mark() {
	known := e.results
	s := known.Setup.Scenario
	all := sliders.Of(s.Model)
	chosen := all[known.Setup.Chosen]
	e.marking.start(e.ctx, func(ctx context.Context) {
		scan := func(slider sliders.Slider) (partial bool) {
			if slider.Start || ctx.Err() != nil {
				return false
			}
			if found := known.Marks(slider.Index); found.Current {
				return found.Partial
			}
			return e.search(ctx, s, slider, analyze.Quick)
		}
		partial := scan(chosen)
		if !rest(ctx, stillFor) {
			return
		}
		for _, slider := range all {
			if slider != chosen {
				scan(slider)
			}
		}
		if partial {
			e.search(ctx, s, chosen, analyze.Rough)
		}
	})
}

func (e *Engine) search(ctx context.Context, s model.Scenario, slider sliders.Slider, effort analyze.Effort) (partial bool) {
	found, err := fetch(ctx, e, &e.Commons.marks, keyAlong(s, slider, fmt.Sprint(effort)), func(ctx context.Context) (Marks, error) {
		return marksAlong(ctx, s, slider, effort)
	})
	found.Err, found.scenario = err, s
	e.publish(ctx, func(r *Results) {
		r.marks = slices.Clone(r.marks)
		r.marks[slider.Index] = found
	})
	return found.Partial
}

// keyAlong is for what holds along a whole slider, wherever that stands.
func keyAlong(s model.Scenario, slider sliders.Slider, besides string) key {
	return keyOf(s.WithParam(slider.Index, 0), fmt.Sprint(slider.Index, " ", besides))
}

func marksAlong(ctx context.Context, s model.Scenario, slider sliders.Slider, effort analyze.Effort) (found Marks, err error) {
	if effort == analyze.Quick {
		var slow bool
		found.Partial, slow = probe(ctx, s, slider)
		if slow {
			return found, nil
		}
	}
	found.List, err = analyze.Marks(ctx, s, slider.Index, slider.Min, slider.Max, effort)
	if effort == analyze.Quick && slices.ContainsFunc(found.List, func(m analyze.Mark) bool { return m.Error > roughShare*(slider.Max-slider.Min) }) {
		found.Partial = true
	}
	if slider.Noise && err == nil && !found.Partial && !slices.ContainsFunc(found.List, func(m analyze.Mark) bool { return m.State >= 0 }) {
		found.Beyond, err = analyze.Marks(ctx, s, slider.Index, slider.Max, slider.Max+furtherRanges*(slider.Max-slider.Min), effort)
	}
	return found, err
}

// probe tries some points along a slider, and reports whether a quick search
// would leave any of them open, and whether it would be slow as well.
func probe(ctx context.Context, s model.Scenario, slider sliders.Slider) (open, slow bool) {
	const points = 12 // a small part of the cost of the search that it may spare
	for i := range points + 1 {
		value := slider.Snap(slider.Min + (slider.Max-slider.Min)*float64(i)/points)
		outcome, err := analyze.Classify(ctx, slider.Set(s, value), analyze.Quick)
		open = open || outcome.Pending || err != nil
		if open && outcome.Sampled {
			return true, true
		}
	}
	return open, false
}
