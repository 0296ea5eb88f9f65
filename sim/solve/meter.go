package solve

import (
	"cmp"
	"context"
	"sync"

	"trophic/sim/internal/process"
)

// A batch reports its progress after at most so many steps.
const stepsPerReport = 1 << 14

// meter adds up the progress of batches that run in parallel.
type meter struct {
	report      func(share float64) // may be nil
	mutex       sync.Mutex
	done, total float64
}

// metered is a batch that moves in strides, and tells a meter of each.
type metered struct {
	process.Batch
	meter *meter
	time  float64
}

func (m *metered) Advance(ctx context.Context, t float64) error {
	for m.time < t {
		next := min(t, m.time+stepsPerReport*cmp.Or(m.Step(), t))
		if err := m.Batch.Advance(ctx, next); err != nil {
			return err
		}
		m.meter.add(next - m.time)
		m.time = next
	}
	return nil
}

func (m *meter) add(time float64) {
	if m.report == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += time
	m.report(min(1, m.done/m.total))
}
