package work

import (
	"context"
	"runtime/metrics"

	"trophic/sim/internal/quota"
)

// One job may reserve one part in this many of the heap, so that several of the largest fit at once.
const jobsParts = 16

// quota is what the solvers may take in this share.
func (s *share) quota() quota.Quota {
	q := quota.Quota{Path: max(s.pool.limits.Path, 0)}
	if s.tenant != nil {
		q.Job, q.Reserve = max(s.pool.limits.Heap/jobsParts, 1), s.reserve
	}
	return q
}

// reserve gives up the core while it waits.
func (s *share) reserve(ctx context.Context, bytes int64) error {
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
