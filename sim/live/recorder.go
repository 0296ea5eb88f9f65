package live

import (
	"context"
	"errors"
	"slices"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// A window, Scenario.TEnd long, is cut into buckets. Each is sampled several
// times, and only the samples that a picture would miss are kept.
const (
	bucketsPerWindow = 1024
	samplesPerBucket = 8
	windowsKept      = 2
	mostSamples      = windowsKept * bucketsPerWindow * samplesPerBucket
)

type sample struct {
	time         float64
	values, logs []float64
	sliding      bool
}

// A recorder advances one path and keeps its trace. The trace is only ever
// appended to, so snapshots share it without a copy.
type recorder struct {
	path   *solve.Path
	trace  Trace
	bucket [samplesPerBucket]sample
	err    error
}

func newRecorder(s model.Scenario) *recorder {
	n := len(s.Init)
	r := &recorder{path: solve.NewPath(s), trace: Trace{Values: make([][]float64, n), Logs: make([][]float64, n)}}
	r.keep(sample{values: r.path.State(), logs: r.path.Logs()})
	return r
}

// resumeRecorder carries on from the end of another recorder's trace.
func resumeRecorder(s model.Scenario, past Trace) *recorder {
	r := &recorder{path: solve.NewPath(s), trace: past.From(0)}
	values, logs := make([]float64, len(s.Init)), make([]float64, len(s.Init))
	r.trace.Times = slices.Clip(r.trace.Times)
	for i := range values {
		values[i], logs[i] = past.Last(i)
		r.trace.Values[i], r.trace.Logs[i] = slices.Clip(past.Values[i]), slices.Clip(past.Logs[i])
	}
	r.path.Restart(r.time(), values, logs)
	return r
}

func (r *recorder) time() float64 { return r.trace.Times[len(r.trace.Times)-1] }

// advance records what is left of a bucket, and returns those samples: fewer
// than usual if the path fails or the context ends.
func (r *recorder) advance(ctx context.Context, start, end float64) []sample {
	taken, last := 0, r.time()
	record := func(solve.Stop) error {
		if r.path.Time() > last {
			s := &r.bucket[taken]
			s.values, s.logs = append(s.values[:0], r.path.State()...), append(s.logs[:0], r.path.Logs()...)
			s.time, s.sliding = r.path.Time(), r.path.Sliding()
			taken, last = taken+1, s.time
		}
		return nil
	}
	if r.err != nil {
		return nil
	}
	at := func(k int) float64 { return end - (end-start)*float64(samplesPerBucket-1-k)/samplesPerBucket }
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

// thin keeps the last sample, and those at which a state passes both ends of the bucket.
func (r *recorder) thin(samples []sample) {
	var wanted [samplesPerBucket]bool
	last := len(samples) - 1
	wanted[last] = true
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
		if wanted[i] {
			r.keep(s)
		}
	}
}

func (r *recorder) keep(s sample) {
	r.trace.Times = append(r.trace.Times, s.time)
	for i := range s.values {
		r.trace.Values[i] = append(r.trace.Values[i], s.values[i])
		r.trace.Logs[i] = append(r.trace.Logs[i], s.logs[i])
	}
}

// forget drops what came before time t, and returns a trace for others to keep.
func (r *recorder) forget(t float64) Trace {
	if excess := len(r.trace.Times) - mostSamples; excess > 0 {
		t = max(t, r.trace.Times[excess])
	}
	r.trace = r.trace.From(t)
	return r.trace.From(t)
}
