package live

import (
	"context"
	"errors"
	"slices"

	"trophic/sim/internal/iterate"
	"trophic/sim/internal/quota"
	"trophic/sim/model"
	"trophic/sim/solve"
)

// A window, Scenario.TEnd long, is cut into buckets. Each is sampled several
// times, and only the samples that a picture would miss are kept.
const (
	bucketsPerWindow = 1024
	samplesPerBucket = 8
	windowsKept      = 2
	// More jumps than these in a bucket could not be told apart, and are thinned as any samples are.
	jumpsPerBucket = 2
	mostSamples    = windowsKept * bucketsPerWindow * samplesPerBucket
)

type sample struct {
	time         float64
	values, logs []float64
	sliding      bool
	regime       int
	jumped       bool // this is the far side of a jump, and the sample before is the near side
}

// A recorder advances one path and keeps its trace. The trace is only ever
// appended to, so snapshots share it without a copy.
type recorder struct {
	path   *solve.Path
	trace  Trace
	bucket []sample
	wanted []bool
	err    error
	steps  bool  // the path is a map's, of which every sample is a point to show
	room   int64 // bytes for the trace
	coarse bool  // one window has overflowed them, so only the ends of buckets are kept
}

func newRecorder(s model.Scenario) *recorder {
	n := len(s.Init)
	r := &recorder{path: solve.NewPath(s), steps: s.Model.IsMap(), trace: Trace{Values: make([][]float64, n), Logs: make([][]float64, n)}}
	if s.Model.RegimeNames() != nil {
		r.trace.Regimes = []int{}
	}
	r.keep(sample{values: r.path.State(), logs: r.path.Logs()})
	return r
}

// resumeRecorder carries on from the end of another recorder's trace.
func resumeRecorder(s model.Scenario, past Trace, end *solve.Checkpoint) *recorder {
	r := &recorder{path: solve.NewPath(s), steps: s.Model.IsMap(), trace: past.From(0)}
	r.trace.Times, r.trace.Regimes = slices.Clip(r.trace.Times), slices.Clip(r.trace.Regimes)
	for i := range s.Init {
		r.trace.Values[i], r.trace.Logs[i] = slices.Clip(past.Values[i]), slices.Clip(past.Logs[i])
	}
	if end != nil {
		r.path.Resume(*end)
		return r
	}
	values, logs := make([]float64, len(s.Init)), make([]float64, len(s.Init))
	for i := range values {
		values[i], logs[i] = past.Last(i)
	}
	r.path.Restart(r.time(), values, logs)
	return r
}

func (r *recorder) time() float64 { return r.trace.Times[len(r.trace.Times)-1] }

// advance records what is left of a bucket, and returns those samples: fewer
// than usual if the path fails or the context ends.
func (r *recorder) advance(ctx context.Context, start, end float64) []sample {
	taken, last := 0, r.time()
	r.room = quota.Path(ctx)
	record := func(stop solve.Stop) error {
		if r.path.Time() > last || stop.Side == solve.After {
			if taken == len(r.bucket) {
				r.bucket = append(r.bucket, sample{})
			}
			s := &r.bucket[taken]
			s.values, s.logs = append(s.values[:0], r.path.State()...), append(s.logs[:0], r.path.Logs()...)
			s.time, s.sliding, s.regime, s.jumped = r.path.Time(), r.path.Sliding(), r.path.Regime(), stop.Side == solve.After
			taken, last = taken+1, s.time
		}
		return nil
	}
	if r.err != nil {
		return nil
	}
	at := func(k int) float64 {
		t := end - (end-start)*float64(samplesPerBucket-1-k)/samplesPerBucket
		if r.steps {
			return iterate.StepAt(t)
		}
		return t
	}
	switch err := r.path.Walk(ctx, samplesPerBucket, at, record); {
	case err == nil:
	case errors.Is(err, ctx.Err()):
		_ = record(solve.Stop{}) // as far as it got
	default:
		r.err = err
	}
	if taken > 0 {
		r.thin(r.bucket[:taken])
	}
	return r.bucket[:taken]
}

// thin keeps the last sample, both sides of a few jumps, and those at which a state passes both ends of the bucket.
func (r *recorder) thin(samples []sample) {
	if r.coarse {
		r.keep(samples[len(samples)-1])
		return
	}
	r.wanted = append(r.wanted[:0], make([]bool, len(samples))...)
	wanted, last, jumps := r.wanted, len(samples)-1, 0
	wanted[last] = true
	for i, s := range samples {
		if s.jumped && jumps < jumpsPerBucket {
			wanted[max(i-1, 0)], wanted[i], jumps = true, true, jumps+1
		}
	}
	for state := range r.trace.Values {
		before, _ := r.trace.Last(state)
		after := samples[last].values[state]
		low, high := min(before, after), max(before, after)
		lowAt, highAt := last, last
		for i, s := range samples {
			if v := s.values[state]; v < low {
				low, lowAt = v, i
			} else if v > high {
				high, highAt = v, i
			}
		}
		wanted[lowAt], wanted[highAt] = true, true
	}
	for i, s := range samples {
		if wanted[i] || r.steps {
			r.keep(s)
		}
	}
}

func (r *recorder) keep(s sample) {
	r.trace.Times = append(r.trace.Times, s.time)
	if r.trace.Regimes != nil {
		r.trace.Regimes = append(r.trace.Regimes, s.regime)
	}
	for i := range s.values {
		r.trace.Values[i] = append(r.trace.Values[i], s.values[i])
		r.trace.Logs[i] = append(r.trace.Logs[i], s.logs[i])
	}
}

// forget drops what came before the windows that are kept, and returns a trace for others to keep.
func (r *recorder) forget(now, window float64) Trace {
	t := now - windowsKept*window
	if excess := len(r.trace.Times) - mostSamples; excess > 0 {
		t = max(t, r.trace.Times[excess])
	}
	r.trace = r.trace.From(t)
	if r.overflows() {
		r.trace = r.trace.From(now - window)
		r.coarse = r.coarse || r.overflows()
	}
	return r.trace.From(t)
}

func (r *recorder) overflows() bool {
	return r.room > 0 && int64(8*len(r.trace.Times)*(1+2*len(r.trace.Values))) > r.room
}
