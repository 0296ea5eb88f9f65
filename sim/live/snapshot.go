// Package live runs a path in real time. Controls go in and snapshots come
// out, both by latest value, so neither side ever waits for the other.
//
// A path is sampled at fixed times, whatever the speed, the frame rate or the
// pauses, so one seed always gives one picture.
package live

import (
	"sort"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// Snapshot is the recent past of a path. It never changes, so any number of
// goroutines may read it, and its size does not grow with the path's length.
type Snapshot struct {
	Scenario model.Scenario // with the parameters now in force
	Time     float64
	Trace    Trace // ends at Time, and covers at least the last Scenario.TEnd
	Overlays []Overlay
	Changes  []Change
	Sliding  []Stretch

	Since    float64 // the time of the last change, from which Observed counts
	Observed []Observation

	Step     float64 // of the noise scheme
	Warnings []string
	Lagging  bool  // the solver cannot keep the speed asked for
	Err      error // why the path ends at Time, if it failed; after a panic there is no Trace

	ends []solve.Checkpoint // of the path, then of the overlays
}

// end is the checkpoint of the k-th path, or nil in a snapshot that a caller has built.
func (s *Snapshot) end(k int) *solve.Checkpoint {
	if k >= len(s.ends) {
		return nil
	}
	return &s.ends[k]
}

// Trace is a path thinned for drawing. It keeps every state's highs and lows. A jump is two points at one time.
type Trace struct {
	Times  []float64
	Values [][]float64 // by state, then by time
	Logs   [][]float64 // ln|value|, exact where the value is too small for a float
	// Regimes has, by time, a position in Model.RegimeNames. It is nil for a model without them.
	Regimes []int
}

// From is the part of the trace that covers the times from t on.
func (tr Trace) From(t float64) Trace {
	first := max(sort.SearchFloat64s(tr.Times, t)-1, 0)
	part := Trace{Times: tr.Times[first:], Values: make([][]float64, len(tr.Values)), Logs: make([][]float64, len(tr.Logs))}
	for i := range tr.Values {
		part.Values[i], part.Logs[i] = tr.Values[i][first:], tr.Logs[i][first:]
	}
	if tr.Regimes != nil {
		part.Regimes = tr.Regimes[first:]
	}
	return part
}

// Last is the latest value of a state, and its logarithm.
func (tr Trace) Last(state int) (value, log float64) {
	last := len(tr.Times) - 1
	return tr.Values[state][last], tr.Logs[state][last]
}

// Overlay is one of the preset's further paths.
type Overlay struct {
	Label string
	Trace Trace
}

// Several stands for the parameter of a Change that moved more than one.
const Several = -1

// Change is a move of a slider. Moves in quick succession count as one.
type Change struct {
	Time  float64
	Param int // or Several
	Value float64
}

// Stretch is a time during which the path slid along a switching surface.
type Stretch struct{ From, To float64 }

// Observation is what a state has done since the last change. Both numbers are
// NaN until some time has passed.
type Observation struct {
	Mean float64 // (1/T) ∫ x dt
	Rate float64 // (ln|x(T)| − ln|x(0)|)/T
}
