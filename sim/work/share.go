package work

import (
	"context"
	"runtime"
	"time"
)

const (
	// turn is how long a job computes before the next in line gets its core.
	turn = 5 * time.Millisecond
	// headStart is how long a hurried job computes before it joins the line. A quick analysis of a paper's model is over by then.
	headStart = 4 * turn
	// A core that gives way rests so many times as long as it has worked, which leaves jobs a fifth of it.
	givingWay = 4
)

// Pool shares a few cores among many jobs, which take turns in order of arrival.
type Pool struct {
	cores  chan struct{}
	limits *Limits
	memory *budget // nil without a limit
}

// Limits are what a pool's jobs share. Each 0 but that of Cores stands for no limit.
type Limits struct {
	Cores int
	// Heap is the bytes for the whole process's heap and stacks. The pool holds what is alive well below it,
	// and leaves the garbage to the runtime, whose memory limit should be the same.
	Heap int64
	// Path is the bytes that one path may keep of its past.
	Path int64
	// Busy, if set, reports whether something more urgent than the jobs is short of CPU.
	Busy func() bool
}

// NewPool makes a pool in which so many jobs compute at once.
func NewPool(cores int) *Pool { return NewLimitedPool(Limits{Cores: cores}) }

// NewLimitedPool is NewPool with limits on memory too. While the heap is crowded, a job waits to start,
// and one that has started may be cancelled: if it then returns an error, it is called again later.
func NewLimitedPool(limits Limits) *Pool {
	limits.Cores = max(limits.Cores, 1)
	p := &Pool{cores: make(chan struct{}, limits.Cores), limits: &limits}
	if limits.Heap > 0 {
		p.memory = &budget{heap: limits.Heap, leastJobs: limits.Cores + 1, gauge: readHeap, collect: runtime.GC}
	}
	return p
}

type share struct {
	pool   *Pool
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

// Run calls job, containing any panic. The job gives up its core at each Pause,
// and must use its context from one goroutine only, as Each does. With a nil
// Pool, the job has the whole machine.
func (p *Pool) Run(ctx context.Context, job func(context.Context) error) error {
	switch {
	case p == nil:
		return Safely(func() error { return job(ctx) })
	case p.memory != nil:
		return p.memory.host(ctx, func(ctx context.Context, t *tenant) error { return (&share{pool: p, tenant: t}).queue(ctx, job) })
	}
	return (&share{pool: p}).queue(ctx, job)
}

// Hurry is Run for a job that is small and nearly always short. It starts at once, and queues only if it goes on.
func (p *Pool) Hurry(ctx context.Context, job func(context.Context) error) error {
	if p == nil {
		return p.Run(ctx, job)
	}
	return (&share{pool: p, since: time.Now(), turn: headStart}).run(ctx, job)
}

func (s *share) queue(ctx context.Context, job func(context.Context) error) error {
	if err := s.acquire(ctx); err != nil {
		return err
	}
	return s.run(ctx, job)
}

func (s *share) run(ctx context.Context, job func(context.Context) error) error {
	defer s.release()
	return Safely(func() error { return job(context.WithValue(ctx, shareKey{}, s)) })
}

func (s *share) acquire(ctx context.Context) error {
	select {
	case s.pool.cores <- struct{}{}:
		s.held, s.since, s.turn = true, time.Now(), turn
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *share) release() {
	if !s.held {
		return
	}
	s.held = false
	spent := time.Since(s.since)
	if s.tenant != nil {
		s.pool.memory.charge(s.tenant, spent)
	}
	if busy := s.pool.limits.Busy; busy != nil && busy() {
		time.AfterFunc(min(spent, turn)*givingWay, func() { <-s.pool.cores })
	} else {
		<-s.pool.cores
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
