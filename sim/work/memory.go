package work

import (
	"context"
	"math"
	"runtime/metrics"
)

// One job may reserve one part in this many of the heap, so that several of the largest fit at once.
const jobsParts = 16

// JobRoom is the most bytes that a job should Reserve. Work that needs more must shrink.
func JobRoom(ctx context.Context) int64 {
	if s := shareOf(ctx); s != nil && s.pool.memory != nil {
		return s.pool.limits.Heap / jobsParts
	}
	return math.MaxInt64
}

// PathRoom is the most bytes that one path may keep of its past.
func PathRoom(ctx context.Context) int64 {
	if s := shareOf(ctx); s != nil && s.pool.limits.Path > 0 {
		return s.pool.limits.Path
	}
	return math.MaxInt64
}

// Reserve waits until a job may allocate so many bytes, in place of any that it reserved before. They are its own
// until it ends. Only what is large and made at once needs this: the pool sees the rest in the heap.
// Its only errors are the context's.
func Reserve(ctx context.Context, bytes int64) error {
	s := shareOf(ctx)
	if s == nil || s.tenant == nil {
		return ctx.Err()
	}
	if err := s.pool.memory.request(ctx, s.tenant, bytes, s.release); err != nil {
		return err
	}
	if !s.held {
		if err := s.acquire(ctx); err != nil {
			return err
		}
	}
	s.pool.memory.build(s.tenant)
	return nil
}

type waitKey struct{}

// WithWaitNotice returns a context whose jobs call notice as they start and stop waiting for memory.
func WithWaitNotice(ctx context.Context, notice func(waiting bool)) context.Context {
	return context.WithValue(ctx, waitKey{}, notice)
}

// Full reports whether the heap is so full, of what is no job's, that the pool should get no more users.
func (p *Pool) Full() bool { return p != nil && p.memory != nil && p.memory.full() }

// readHeap gives what the last collection found alive, with the stacks, and that collection's number.
func readHeap() (alive int64, collection uint64) {
	samples := [...]metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}, {Name: "/gc/cycles/total:gc-cycles"}}
	metrics.Read(samples[:])
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64()), samples[2].Value.Uint64()
}
