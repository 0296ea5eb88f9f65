package work

import (
	"context"
	"runtime"
	"time"
)

// Pool shares a few cores among many jobs, which take turns in order of arrival.
type Pool struct {
	// A job takes a place at the head of its line, and then a core. So the two lines get turns alike, however long each is.
	cores, ordinary, ahead chan struct{}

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
	places := func() chan struct{} { return make(chan struct{}, limits.Cores) }
	p := &Pool{cores: places(), ordinary: places(), ahead: places(), limits: &limits}
	if limits.Heap > 0 {
		p.memory = &budget{heap: limits.Heap, leastJobs: limits.Cores + 1, gauge: readHeap, collect: runtime.GC}
	}
	return p
}

// Run calls job, containing any panic. The job gives up its core at each Pause,
// and must use its context from one goroutine only, as Each does. With a nil
// Pool, the job has the whole machine.
func (p *Pool) Run(ctx context.Context, job func(context.Context) error) error {
	switch {
	case p == nil:
		return Safely(func() error { return job(ctx) })
	case p.memory != nil:
		return p.memory.host(ctx, func(ctx context.Context, t *tenant) error {
			return (&share{pool: p, line: p.ordinary, tenant: t}).queue(ctx, job)
		})
	}
	return (&share{pool: p, line: p.ordinary}).queue(ctx, job)
}

// RunAhead is Run for a job that someone is watching, and that needs little memory. It computes for its head start
// before it first queues. Such jobs have a line of their own, and neither wait for memory nor give way to what is Busy.
func (p *Pool) RunAhead(ctx context.Context, headStart time.Duration, job func(context.Context) error) error {
	switch {
	case p == nil:
		return p.Run(ctx, job)
	case headStart <= 0:
		return (&share{pool: p, line: p.ahead}).queue(ctx, job)
	}
	return (&share{pool: p, line: p.ahead, since: time.Now(), turn: headStart}).run(ctx, job)
}
