package work

import (
	"context"
	"runtime"
	"time"

	"trophic/sim/internal/quota"
)

const (
	// turn is how long a job computes before the next in line gets its core.
	turn = 5 * time.Millisecond
	// A line that gives way rests so many times as long as it has worked, which leaves it a fifth of its cores.
	givingWay = 4
)

// A share is one job's place in a pool.
type share struct {
	pool   *Pool
	line   chan struct{}
	tenant *tenant // nil unless the job is under a budget
	held   bool
	since  time.Time
	turn   time.Duration
}

type shareKey struct{}

func shareOf(ctx context.Context) *share {
	s, _ := ctx.Value(shareKey{}).(*share)
	return s
}

func (s *share) queue(ctx context.Context, job func(context.Context) error) error {
	if err := s.acquire(ctx); err != nil {
		return err
	}
	return s.run(ctx, job)
}

func (s *share) run(ctx context.Context, job func(context.Context) error) error {
	defer s.release()
	return Safely(func() error { return job(quota.With(context.WithValue(ctx, shareKey{}, s), s.quota())) })
}

func (s *share) acquire(ctx context.Context) error {
	select {
	case s.line <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case s.pool.cores <- struct{}{}:
		s.held, s.since, s.turn = true, time.Now(), turn
		return nil
	case <-ctx.Done():
		<-s.line
		return ctx.Err()
	}
}

func (s *share) release() {
	if !s.held {
		return
	}
	s.held = false
	spent := time.Since(s.since)
	<-s.pool.cores
	if busy := s.pool.limits.Busy; busy != nil && s.line == s.pool.ordinary && busy() {
		time.AfterFunc(min(spent, 2*turn)*givingWay, func() { <-s.line })
	} else {
		<-s.line
	}
	if s.tenant != nil {
		s.pool.memory.charge(s.tenant, spent)
	}
}

// Pause returns the context's error, after waiting for the job's next turn if
// it runs in a Pool. A long computation calls it every millisecond or so.
func Pause(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s := shareOf(ctx); s != nil && time.Since(s.since) > s.turn {
		s.release()
		return s.acquire(ctx)
	}
	return nil
}

type workersKey struct{}

// WithWorkers returns a context in which computations use so many goroutines.
func WithWorkers(ctx context.Context, workers int) context.Context {
	return context.WithValue(ctx, workersKey{}, workers)
}

// Workers is the number of goroutines that a computation should use.
func Workers(ctx context.Context) int {
	if shareOf(ctx) != nil {
		return 1
	}
	if workers, _ := ctx.Value(workersKey{}).(int); workers > 0 {
		return workers
	}
	return runtime.GOMAXPROCS(0)
}
