package hybrid

import (
	"context"
	"math"

	"trophic/sim/internal/expr"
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
	alarm     *lanes.Machine // of alarmProgram
}

// The rows that Due compares: the soonest known time, and then for each watched event those of its gauge.
const (
	timeRow = iota
	markRow // the largest value at which it is not yet due
	beforeRow
	afterRow
	rowsPerGauge = afterRow
)

// alarmProgram flags the lanes whose known time is before t, or whose gauge has passed its mark, or has fallen, by a negative rate.
func (m *Model) alarmProgram() *lanes.Program {
	spec := lanes.Spec{Rows: 1 + rowsPerGauge*len(m.watched), Limits: []lanes.Limit{{Value: expr.Time(), Bound: expr.State(timeRow)}}}
	for place, k := range m.watched {
		row := func(r int) expr.Expr { return expr.State(rowsPerGauge*place + r) }
		if m.events[k].Trigger == system.AtRandom {
			spec.Limits = append(spec.Limits, lanes.Limit{Value: row(afterRow), Bound: row(markRow)}, lanes.Limit{Value: row(beforeRow), Bound: row(afterRow)})
		}
	}
	return lanes.Compile(spec)
}

// Events gives the events of some of a batch's paths, which start at Start.
func (m *Model) Events(c Config, start []float64, first, count int) sde.Events {
	b := &block{runner: m.runner(c), alarm: m.alarm.Machine(lanes.Default(), nil), point: make([]float64, len(start))}
	b.onGrid = true
	for lane := range count {
		b.schedules = append(b.schedules, b.start(first+lane, start))
		b.note(lane)
	}
	return b
}

func (b *block) note(lane int) {
	s := &b.schedules[lane]
	b.alarm.Row(timeRow)[lane] = s.soonest
	for place, k := range b.watched {
		b.alarm.Row(rowsPerGauge*place + markRow)[lane] = math.Nextafter(gaugeStart+s.clocks[k].left, 0)
	}
}

func (b *block) HasConditions() bool { return b.conditions }

func (b *block) Due(step sde.Step) lanes.Flags {
	for place, k := range b.watched {
		copy(b.alarm.Row(rowsPerGauge*place + beforeRow)[:], step.Before(b.events[k].gauge))
		copy(b.alarm.Row(rowsPerGauge*place + afterRow)[:], step.After(b.events[k].gauge))
	}
	due := b.alarm.Run(math.Nextafter(latestBy(step.To), math.Inf(1)), len(b.schedules))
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
