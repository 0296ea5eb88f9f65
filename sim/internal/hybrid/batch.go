package hybrid

import (
	"context"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
)

// block is the events of the paths that take a vector step together.
type block struct {
	*runner
	schedules []schedule
	trial     schedule // for a side step, which must leave no trace
	point     []float64

	// What Due compares is kept by lane, to be run through quickly.
	times []float64
	marks [][]float64 // by watched event: the value of its gauge at which it is due
}

// Events gives the events of some of a batch's paths, which start at Start.
func (m *Model) Events(c Config, start []float64, first, count int) sde.Events {
	b := &block{runner: m.runner(c), times: make([]float64, count), point: make([]float64, len(start))}
	b.onGrid = true
	for range m.watched {
		b.marks = append(b.marks, make([]float64, count))
	}
	for lane := range count {
		b.schedules = append(b.schedules, b.start(first+lane, start))
		b.note(lane)
	}
	return b
}

func (b *block) note(lane int) {
	s := &b.schedules[lane]
	b.times[lane] = s.soonest
	for place, k := range b.watched {
		b.marks[place][lane] = gaugeStart + s.clocks[k].left
	}
}

func (b *block) HasConditions() bool { return b.conditions }

func (b *block) Due(step sde.Step) (due lanes.Flags) {
	if len(b.watched) < len(b.events) { // so some have known times
		for lane, t := range b.times {
			if isBy(t, step.To) {
				due.Set(lane)
			}
		}
	}
	for place, k := range b.watched {
		if v := &b.events[k]; v.Trigger == system.AtRandom {
			after := step.After(v.gauge)
			before, marks := step.Before(v.gauge)[:len(after)], b.marks[place][:len(after)]
			for lane, gauge := range after {
				if gauge >= marks[lane] || gauge < before[lane] { // the latter is a negative rate
					due.Set(lane)
				}
			}
		}
	}
	if b.conditions {
		b.testConditions(step, &due)
	}
	return due
}

// testConditions flags the lanes that need a closer look, and takes the others' searches past the step.
func (b *block) testConditions(step sde.Step, due *lanes.Flags) {
	for lane := range b.schedules {
		for i := range b.point {
			b.point[i] = step.After(i)[lane]
		}
		s, end := &b.schedules[lane], b.readings.Eval(step.To, b.point, nil)
		if due.Has(lane) || b.anyTriggered(s, end) || b.isClose(s.reading, end, step.To-step.From) || step.Kept && b.pass(s, step.To, end) != nil {
			due.Set(lane)
		}
	}
}

func (b *block) Follow(ctx context.Context, step sde.Step, lane int, path *sde.Lane) error {
	s := &b.schedules[lane]
	if !step.Kept {
		b.trial.copyFrom(s)
		s = &b.trial
	}
	b.read(s, step.From, path.State())
	for from := step.From; ; {
		t, found, err := b.next(ctx, s, path, from, step.To)
		if err != nil {
			return err
		}
		if err := path.Look(ctx, t); err != nil || !found {
			b.note(lane)
			return err
		}
		if err := b.fire(s, path, t); err != nil {
			return err
		}
		from = t
	}
}

func (b *block) FirstStop(step sde.Step, lane int) float64 {
	s := &b.schedules[lane]
	stop, _ := b.firstMark(s, step.From, step.To, func(state int) (float64, float64) { return step.Before(state)[lane], step.After(state)[lane] })
	if s.soonest < stop {
		stop, s.located = s.soonest, -1
	}
	return stop
}

// firstMark finds where a gauge first reaches its mark, taking it as straight, which is as right as the step is.
// It returns to if none does, and reports whether all gauges have risen.
func (b *block) firstMark(s *schedule, from, to float64, ends func(state int) (before, after float64)) (first float64, rising bool) {
	first, rising, s.located = to, true, -1
	for _, k := range b.watched {
		before, after := ends(b.events[k].gauge)
		rising = rising && after >= before
		if mark := gaugeStart + s.clocks[k].left; after >= mark {
			if t := from + (to-from)*(mark-before)/(after-before); t <= first {
				first, s.located = t, k
			}
		}
	}
	return first, rising
}

func (b *block) Land(step sde.Step, lane int, end *sde.Landing) (sde.Verdict, float64, error) {
	s := &b.schedules[lane]
	if s.located < 0 {
		stop, rising := b.firstMark(s, end.From, end.To, end.Ends)
		if !rising {
			return sde.Unsure, 0, nil
		} else if s.located >= 0 {
			return sde.Overshot, stop, nil
		}
	}
	var err error
	if s.located >= 0 || isBy(s.soonest, end.To) {
		err = b.fire(s, end, end.To)
	}
	b.note(lane)
	return sde.Landed, min(s.soonest, step.To), err
}
