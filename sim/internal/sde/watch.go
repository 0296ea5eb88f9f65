package sde

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/expr"
)

const (
	// An explicit method is warned of when dt × rate passes this: the variance that it
	// gives a state that decays at that rate is then 11% too large.
	coarseExplicitStep = 0.2
	// Each costs an evaluation of the rate. Their median is judged, so one odd path gives no warning.
	watchedPaths = 5
	// A radicand below this is more than a step's overshoot. It only picks when to warn, and any share of that order would do.
	negativeRadicand = -1e-2
)

// watch looks now and then at a block's first paths, for what makes results doubtful.
type watch struct {
	diagnostics *expr.Machine
	rows        []float64
	last        int64
	seen        int

	warnings Warnings
}

func (w *watch) due(step int64) bool {
	return w.seen == 0 || step != w.last && (w.seen < watchInterval || step%watchInterval == 0)
}

func (s *block) inspect(t float64) {
	w, top := &s.watch, s.levels[0]
	w.last, w.seen = s.at.step, w.seen+1
	if s.adapts() && len(s.radicands) == 0 {
		return
	}
	if !s.adapts() && w.warnings[spikeWarning] == "" && s.spikes.areBrief(t+s.dt/2) {
		w.warnings[spikeWarning] = fmt.Sprintf("soon after t = %.4g the equations change within a few steps of dt = %g, which %s cannot follow: use a smaller dt, or the auto method",
			t, s.dt, s.config.Method)
	}
	if w.diagnostics == nil {
		// At a length of 0, which is below the minimum step, the infinite slope of a root is not taken for a fast rate.
		w.diagnostics, w.rows = s.diagnostics.Machine(s.paramsFor(nil, 0)), make([]float64, s.rows())
	}
	var buffer [watchedPaths]float64
	rates := buffer[:min(watchedPaths, len(top.paths))]
	for lane := range rates {
		top.read(w.rows, lane)
		diagnostics := w.diagnostics.Eval(t, w.rows, nil)
		rates[lane] = math.Sqrt(diagnostics[0])
		if w.warnings[negativeWarning] == "" && len(diagnostics) > 1 && slices.Min(diagnostics[1:]) < negativeRadicand {
			w.warnings[negativeWarning] = fmt.Sprintf("at t = %.4g the noise has a root of a negative number, which is taken as 0", t)
		}
	}
	if s.adapts() || w.warnings[coarseWarning] != "" {
		return
	}
	slices.Sort(rates)
	if rate := rates[len(rates)/2]; rate*s.dt > coarseExplicitStep {
		w.warnings[coarseWarning] = fmt.Sprintf("dt = %g is too coarse for %s at t = %.4g, so the results may be wrong: use a dt below %.2g, or the auto method",
			s.dt, s.config.Method, t, coarseExplicitStep/rate)
	}
}

// Warnings are the doubts about a run, at most one of each kind.
type Warnings [warningKinds]string

const (
	refinedWarning = iota
	coarseWarning
	spikeWarning
	negativeWarning
	biasWarning
	fastWarning
	warningKinds
)

// Merge takes from other the kinds that w lacks.
func (w *Warnings) Merge(other Warnings) {
	for kind, text := range other {
		w[kind] = cmp.Or(w[kind], text)
	}
}

// List gives the warnings' texts.
func (w Warnings) List() (texts []string) {
	for _, text := range w {
		if text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

func (p *Plan) warnings() (w Warnings) {
	w[biasWarning], w[fastWarning] = p.biasWarning, p.fastWarning
	if p.dt < p.config.Dt {
		w[refinedWarning] = fmt.Sprintf("dt = %g is too coarse for these parameters, so it was refined to %.3g", p.config.Dt, p.dt)
	}
	return w
}
