// Package work runs long computations politely: in parallel, cancellably, with
// panics contained, and on a fair share of the CPU and of memory.
package work

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// Safely calls f, and returns a panic as an error.
func Safely(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return f()
}

// Each calls f(0) … f(n−1) on Workers(ctx) goroutines. It stops early on an error,
// and returns that of the lowest index, so that the outcome does not depend on
// the number of workers.
func Each(ctx context.Context, n int, f func(i int) error) error {
	var (
		next     atomic.Int64
		mutex    sync.Mutex
		first    error
		firstAt  = n
		finished sync.WaitGroup
	)
	run := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			err := Pause(ctx)
			if err == nil {
				err = Safely(func() error { return f(i) })
			}
			if err != nil {
				next.Store(int64(n))
				mutex.Lock()
				if i < firstAt {
					first, firstAt = err, i
				}
				mutex.Unlock()
			}
		}
	}
	for range min(Workers(ctx), n) - 1 {
		finished.Go(run)
	}
	run()
	finished.Wait()
	return first
}
