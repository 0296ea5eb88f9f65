package terminal

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// A frame that has queued for longer than this shows that screens are short of CPU: it is half of one frame's time.
	longWait = 25 * time.Millisecond
	// That holds for so long afterwards, which spans the gaps between frames.
	busyFor = 100 * time.Millisecond
	// So many times as many frames may answer keys at once, since each may wait a moment for its analysis.
	expressFactor = 2
)

// Queue has many screens draw their frames in turn. Without it they would all be runnable at once,
// and a key would wait behind them at each goroutine on its way. It is safe for concurrent use.
type Queue struct {
	ordinary, express chan struct{}
	lastLongWait      atomic.Pointer[time.Time]
}

// NewQueue makes a queue in which so many ordinary frames are drawn at once.
func NewQueue(cores int) *Queue {
	return &Queue{ordinary: make(chan struct{}, cores), express: make(chan struct{}, expressFactor*cores)}
}

// Busy reports whether frames are late for want of CPU.
func (q *Queue) Busy() bool {
	last := q.lastLongWait.Load()
	return last != nil && time.Since(*last) < busyFor
}

// wait returns when a frame may be drawn or the context ends, and done must follow.
// A frame that is urgent, or becomes so when the screen is touched, passes the others.
func (q *Queue) wait(ctx context.Context, urgent bool, touched <-chan struct{}) (done func()) {
	if q == nil {
		return func() {}
	}
	if !urgent {
		begun := time.Now()
		select {
		case q.ordinary <- struct{}{}:
			runtime.Gosched() // keys go first, and other frames join the line
			if time.Since(begun) > longWait {
				q.lastLongWait.Store(new(time.Now()))
			}
			return func() { <-q.ordinary }
		case <-touched:
		case <-ctx.Done():
		}
	}
	select {
	case q.express <- struct{}{}:
		return func() { <-q.express }
	case <-ctx.Done():
		return func() {}
	}
}
