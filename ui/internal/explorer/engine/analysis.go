package engine

import (
	"context"
	"fmt"
	"time"

	"trophic/sim/analyze"
)

// stillFor is how long the sliders must rest before slow work begins.
const stillFor = 120 * time.Millisecond

// Analysis is the best report so far.
type Analysis struct {
	Report   *analyze.Report // nil at first, and after an error
	Stale    bool            // it is about earlier settings
	Refining bool            // a fuller report will follow
	Err      error
}

// analyze asks for ever fuller reports, for as long as they leave something open.
func (e *Engine) analyze() {
	s, answered := e.results.Setup.Scenario, make(chan struct{})
	e.results.Analysis.Stale, e.answered = true, answered
	e.analysis.start(e.ctx, func(ctx context.Context) {
		check := func(effort analyze.Effort) (report analyze.Report, more bool) {
			o := order[analyze.Report]{key: keyOf(s, fmt.Sprint(effort)), run: e.Commons.pool.Run, notice: e.noteWait}
			o.compute = once(func(ctx context.Context) (analyze.Report, error) { return analyze.Check(ctx, s, effort) })
			if effort == analyze.Quick {
				o.run = e.Commons.hurry
			}
			report, err := e.Commons.reports.get(ctx, o)
			found := Analysis{Err: err}
			if err == nil {
				found = Analysis{Report: &report, Refining: effort < analyze.Thorough && (report.Pending || report.MeansWait)}
			}
			e.publish(ctx, func(r *Results) { r.Analysis = found })
			return report, found.Refining
		}
		report, more := check(analyze.Quick)
		close(answered)
		if !more || !rest(ctx, stillFor) {
			return
		}
		if report.Pending {
			_, more = check(analyze.Full)
		}
		if more {
			check(analyze.Thorough)
		}
	})
}

// Settle gives the first analysis of new settings a moment to arrive, so that
// the panel need not flicker through being stale while a slider is dragged.
func (e *Engine) Settle() {
	const patience = 4 * time.Millisecond // a small part of a frame
	e.mutex.Lock()
	answered := e.answered
	e.answered = nil
	e.mutex.Unlock()
	if answered != nil {
		select {
		case <-answered:
		case <-time.After(patience):
		}
	}
}
