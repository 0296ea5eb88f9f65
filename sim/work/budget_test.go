package work

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"trophic/sim/internal/quota"
)

// A fakeHeap has room for 1000 bytes, and is collected whenever it changes.
type fakeHeap struct {
	mutex       sync.Mutex
	alive, peak int64
	collections uint64
}

func (h *fakeHeap) add(bytes int64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.alive, h.peak, h.collections = h.alive+bytes, max(h.peak, h.alive+bytes), h.collections+1
}

func (h *fakeHeap) pool() *Pool {
	p := NewLimitedPool(Limits{Cores: 1, Heap: 1000})
	p.memory.collect = func() {}
	p.memory.gauge = func() (int64, uint64) {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		return h.alive, h.collections
	}
	return p
}

// compute takes turns for so long, and grows by so much in each.
func (h *fakeHeap) compute(ctx context.Context, d time.Duration, growth int64) (err error) {
	for ; d > 0 && err == nil; d -= 2 * turn {
		h.add(growth)
		defer h.add(-growth)
		time.Sleep(2 * turn)
		err = Pause(ctx)
	}
	return err
}

func (h *fakeHeap) reserving(bytes int64, d time.Duration) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := quota.Reserve(ctx, bytes); err != nil {
			return err
		}
		h.add(bytes)
		defer h.add(-bytes)
		return h.compute(ctx, d, 0)
	}
}

func TestJobsEndWithinTheBudgetWhetherOrNotTheyReserve(t *testing.T) {
	for _, reserves := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			var (
				heap           fakeHeap
				all            sync.WaitGroup
				waits, waiting atomic.Int32
			)
			pool, job := heap.pool(), heap.reserving(60, 100*time.Millisecond)
			if !reserves {
				job = func(ctx context.Context) error { return heap.compute(ctx, 100*time.Millisecond, 6) }
			}
			ctx := WithWaitNotice(t.Context(), func(starts bool) {
				waits.Add(1)
				waiting.Add(map[bool]int32{true: 1, false: -1}[starts])
			})
			for range 50 {
				all.Go(func() {
					if err := pool.Run(ctx, job); err != nil {
						t.Error(err)
					}
				})
			}
			all.Wait()
			if heap.peak > 800 || waits.Load() == 0 || waiting.Load() != 0 || pool.memory.reserved != 0 {
				t.Errorf("reserving %v: a peak of %d, %d notices, %d still waiting", reserves, heap.peak, waits.Load(), waiting.Load())
			}
		})
	}
}

func TestEndlessJobsCannotKeepTheMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			heap fakeHeap
			all  sync.WaitGroup
		)
		pool := heap.pool()
		ctx, cancel := context.WithCancel(t.Context())
		for range 12 {
			all.Go(func() {
				if err := pool.Run(ctx, heap.reserving(60, time.Hour)); !errors.Is(err, context.Canceled) {
					t.Errorf("an endless job ended with %v", err)
				}
			})
		}
		synctest.Wait()
		time.Sleep(time.Second)
		patient, stop := context.WithTimeout(ctx, time.Minute)
		defer stop()
		if err := pool.Run(patient, heap.reserving(60, 50*time.Millisecond)); err != nil {
			t.Error(err)
		}
		cancel()
		all.Wait()
	})
}

func TestAFullHeapStillLetsWorkThrough(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var heap fakeHeap
		pool := heap.pool()
		if heap.add(500); pool.Full() {
			t.Error("half is full")
		}
		if heap.add(400); !pool.Full() {
			t.Error("nine tenths is not full")
		}
		if err := pool.Run(t.Context(), heap.reserving(50, time.Second)); err != nil {
			t.Error(err)
		}
	})
}

func TestOnlyOrdinaryJobsGiveWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, begun := NewLimitedPool(Limits{Cores: 1, Busy: func() bool { return true }}), time.Now()
		work := func(context.Context) error { time.Sleep(turn); return nil }
		err := errors.Join(pool.Run(t.Context(), work), pool.RunAhead(t.Context(), turn, work), pool.RunAhead(t.Context(), 0, work))
		hurried := time.Since(begun)
		err = errors.Join(err, pool.Run(t.Context(), work))
		if all := time.Since(begun); err != nil || hurried != 3*turn || all != (2+givingWay)*turn {
			t.Errorf("%v, then %v: %v", hurried, all, err)
		}
	})
}
