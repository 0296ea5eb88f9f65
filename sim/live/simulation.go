package live

import (
	"context"
	"fmt"
	"slices"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
)

const (
	mergeShare = 0.04 // changes closer than this share of the window are one drag
	mostMarks  = 256  // of changes, and of sliding stretches
)

// A simulation is a path with its overlays and its history. It has no clock.
type simulation struct {
	scenario model.Scenario
	main     *recorder
	overlays []*recorder
	observer *observer
	changes  []Change
	changed  float64 // when a slider last moved
	sliding  []Stretch
	slides   bool

	// Bucket ends are counted from an origin, so that rounding does not add up.
	origin  float64
	buckets int
}

func newSimulation(s model.Scenario) *simulation {
	sim := &simulation{scenario: s, main: newRecorder(s)}
	for _, overlay := range s.Origin().Overlays {
		sim.overlays = append(sim.overlays, newRecorder(s.Apply(overlay.Set)))
	}
	sim.observer = newObserver(sim.main.trace)
	return sim
}

// resumeSimulation carries on from another simulation's snapshot.
func resumeSimulation(from *Snapshot) *simulation {
	s := from.Scenario
	sim := &simulation{
		scenario: s, main: resumeRecorder(s, from.Trace, from.end(0)), origin: from.Time,
		changes: slices.Clone(from.Changes), sliding: slices.Clone(from.Sliding),
	}
	for i, overlay := range s.Origin().Overlays {
		sim.overlays = append(sim.overlays, resumeRecorder(s.Apply(overlay.Set), from.Overlays[i].Trace, from.end(1+i)))
	}
	sim.observer = newObserver(sim.main.trace)
	return sim
}

// Whole is the path from t = 0 to the scenario's TEnd. If the path fails
// before then, the snapshot says so in its Err.
func Whole(ctx context.Context, s model.Scenario) (*Snapshot, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	sim := newSimulation(s)
	for sim.buckets < bucketsPerWindow && sim.main.err == nil {
		if err := work.Pause(ctx); err != nil {
			return nil, err
		}
		sim.advance(ctx)
	}
	return sim.snapshot(), ctx.Err()
}

// advance goes on to the end of a bucket, and reports whether it got there. If
// the context ends first, the next call does the rest.
func (sim *simulation) advance(ctx context.Context) bool {
	edge := func(n int) float64 { return sim.origin + sim.scenario.TEnd*float64(n)/bucketsPerWindow }
	start, end := edge(sim.buckets), edge(sim.buckets+1)
	for _, s := range sim.main.advance(ctx, start, end) {
		if s.sliding && !sim.slides {
			sim.sliding = append(sim.sliding, Stretch{From: sim.observer.time})
		}
		sim.slides = s.sliding
		if s.sliding {
			sim.sliding[len(sim.sliding)-1].To = s.time
		}
		sim.observer.add(s)
	}
	for _, overlay := range sim.overlays {
		overlay.advance(ctx, start, end)
	}
	if ctx.Err() != nil {
		return false
	}
	sim.buckets++
	return true
}

// progress grows whenever any of the paths gets further.
func (sim *simulation) progress() float64 {
	sum := sim.main.time()
	for _, overlay := range sim.overlays {
		sum += overlay.time()
	}
	return sum
}

// continues reports whether s differs only in what can change along a path.
func (sim *simulation) continues(s model.Scenario) bool {
	s.Params, s.TEnd = sim.scenario.Params, sim.scenario.TEnd
	return s.Equal(sim.scenario)
}

// change takes on the parameters and the window of s from now on.
func (sim *simulation) change(s model.Scenario) {
	old := sim.scenario
	sim.scenario = s
	if s.TEnd != old.TEnd {
		sim.origin, sim.buckets = sim.main.time(), 0
	}
	if slices.Equal(s.Params, old.Params) {
		return
	}
	sim.main.path.SetParams(s.Params)
	for i, overlay := range s.Origin().Overlays {
		sim.overlays[i].path.SetParams(s.Apply(overlay.Set).Params)
	}
	sim.observer = newObserver(sim.main.trace)
	for i, value := range s.Params {
		if value != old.Params[i] {
			sim.mark(Change{sim.main.time(), i, value})
		}
	}
}

func (sim *simulation) mark(c Change) {
	sinceLast := c.Time - sim.changed
	sim.changed = c.Time
	if len(sim.changes) > 0 {
		switch last := &sim.changes[len(sim.changes)-1]; {
		case last.Param == c.Param && sinceLast < mergeShare*sim.scenario.TEnd:
			last.Value = c.Value
			return
		case last.Time == c.Time:
			last.Param = Several
			return
		}
	}
	sim.changes = append(sim.changes, c)
}

func (sim *simulation) snapshot() *Snapshot {
	now := sim.main.time()
	oldest := now - windowsKept*sim.scenario.TEnd
	sim.changes = recent(sim.changes, func(c Change) bool { return c.Time < oldest })
	sim.sliding = recent(sim.sliding, func(s Stretch) bool { return s.To < oldest })
	s := &Snapshot{
		Scenario: sim.scenario, Time: now, Trace: sim.main.forget(now, sim.scenario.TEnd),
		Changes: slices.Clone(sim.changes), Sliding: slices.Clone(sim.sliding),
		Since: sim.observer.since, Observed: sim.observer.observations(sim.main.trace),
		Step: sim.main.path.Step(), Warnings: slices.Clone(sim.main.path.Warnings()), Err: sim.main.err,
		ends: []solve.Checkpoint{sim.main.path.Checkpoint()},
	}
	if sim.main.coarse {
		s.Warnings = append(s.Warnings, "to fit in memory the path is drawn coarsely, and may miss brief swings")
	}
	for i, overlay := range sim.scenario.Origin().Overlays {
		s.Overlays = append(s.Overlays, Overlay{overlay.Label, sim.overlays[i].forget(now, sim.scenario.TEnd)})
		s.ends = append(s.ends, sim.overlays[i].path.Checkpoint())
		if err := sim.overlays[i].err; err != nil {
			s.Warnings = append(s.Warnings, fmt.Sprintf("the path %q stopped: %v", overlay.Label, err))
		}
	}
	return s
}

func recent[T any](marks []T, old func(T) bool) []T {
	return slices.DeleteFunc(marks[max(len(marks)-mostMarks, 0):], old)
}
