// Package quota tells a solver how much memory its job may take. A work.Pool sets that; outside one there is no limit.
package quota

import (
	"cmp"
	"context"
	"math"
)

// A Quota is one job's part of a pool's memory. Each zero stands for no limit.
type Quota struct {
	Job, Path int64 // bytes
	Reserve   func(ctx context.Context, bytes int64) error
}

type key struct{}

// With returns a context whose computations keep to q.
func With(ctx context.Context, q Quota) context.Context { return context.WithValue(ctx, key{}, q) }

func of(ctx context.Context) Quota {
	q, _ := ctx.Value(key{}).(Quota)
	return q
}

// Job is the most bytes that a job should Reserve. Work that needs more must shrink.
func Job(ctx context.Context) int64 { return cmp.Or(of(ctx).Job, math.MaxInt64) }

// Path is the most bytes that one path may keep of its past.
func Path(ctx context.Context) int64 { return cmp.Or(of(ctx).Path, math.MaxInt64) }

// Reserve waits until a job may allocate so many bytes, in place of any that it reserved before. They are its own
// until it ends. Only what is large and made at once needs this: the pool sees the rest in the heap.
// Its only errors are the context's.
func Reserve(ctx context.Context, bytes int64) error {
	if reserve := of(ctx).Reserve; reserve != nil {
		return reserve(ctx, bytes)
	}
	return ctx.Err()
}
