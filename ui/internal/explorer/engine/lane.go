package engine

import (
	"context"
	"time"

	"trophic/sim/work"
)

// A lane runs one job at a time, and a new job cancels the one before.
type lane struct {
	jobs   work.Latest[func()]
	cancel context.CancelFunc
}

func (l *lane) start(ctx context.Context, job func(context.Context)) {
	if l.jobs == nil {
		l.jobs = work.NewLatest[func()]()
		go runJobs(ctx, l.jobs)
	}
	l.halt()
	jobCtx, cancel := context.WithCancel(ctx)
	l.cancel = cancel
	l.jobs.Put(func() { job(jobCtx) })
}

func (l *lane) halt() {
	if l.cancel != nil {
		l.cancel()
	}
}

func runJobs(ctx context.Context, jobs work.Latest[func()]) {
	for {
		select {
		case <-ctx.Done():
			return
		case job := <-jobs:
			// Jobs report their own failures: this is only the last line of defence.
			_ = work.Safely(func() error { job(); return nil })
		}
	}
}

// rest waits a while, and reports whether the work is still wanted.
func rest(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
