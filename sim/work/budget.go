package work

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

// Shares of the heap's limit. The rest is for garbage: with less, the collector would hardly stop.
const (
	reserveBelow = 0.60 // large allocations wait first,
	startBelow   = 0.70 // then all new jobs,
	evictAbove   = 0.78 // and then those that are under way must go
)

const (
	// lease is the CPU time for which a job may keep memory that others wait for. It doubles with each eviction, so every job ends.
	lease = time.Second
	// recheck is the time between collections while jobs wait, since an idle process makes none.
	recheck = time.Second
)

// A budget lets jobs run while the heap has room. It measures the heap, and so covers
// work of any kind, and all else that the process keeps.
type budget struct {
	heap      int64
	leastJobs int // that may run however full the heap is
	gauge     func() (alive int64, collection uint64)
	collect   func()

	mutex      sync.Mutex
	collection uint64
	unreserved int64 // bytes that it found alive, less those reserved
	reserved   int64
	tenants    []*tenant // that have started, the oldest first
	line       []*tenant // that wait to start or to reserve, the least evicted first
	timer      *time.Timer
}

// A tenant is one attempt at a job.
type tenant struct {
	evict     context.CancelFunc
	evictions int // of the attempts before
	evicted   bool
	spent     time.Duration

	wanted, reserved int64
	built            bool // what it reserved is in the heap
	granted          chan struct{}
}

// host runs a job when there is room, and again if it is evicted and fails.
func (b *budget) host(ctx context.Context, job func(context.Context, *tenant) error) error {
	for evictions := 0; ; evictions++ {
		stay, evict := context.WithCancel(ctx)
		t := &tenant{evict: evict, evictions: evictions, granted: make(chan struct{}, 1)}
		err := b.request(stay, t, 0, func() {})
		if err == nil {
			err = job(stay, t)
		}
		b.change(func() {
			b.reserved -= t.reserved
			is := func(other *tenant) bool { return other == t }
			b.tenants, b.line = slices.DeleteFunc(b.tenants, is), slices.DeleteFunc(b.line, is)
		})
		evict()
		if err == nil || !t.evicted || ctx.Err() != nil {
			return err
		}
	}
}

// request gives up what a tenant has reserved before it waits for more, so no two can wait for each other.
func (b *budget) request(ctx context.Context, t *tenant, bytes int64, beforeWaiting func()) error {
	b.change(func() {
		b.reserved -= t.reserved
		t.wanted, t.reserved, t.built = bytes, 0, false
		if !slices.Contains(b.line, t) {
			b.line = append(b.line, t)
		}
		slices.SortStableFunc(b.line, func(x, y *tenant) int { return x.evictions - y.evictions })
	})
	if len(t.granted) == 0 {
		beforeWaiting()
		if notice, ok := ctx.Value(waitKey{}).(func(bool)); ok {
			notice(true)
			defer notice(false)
		}
	}
	select {
	case <-t.granted:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (b *budget) build(t *tenant) { b.change(func() { t.built = true }) }

func (b *budget) charge(t *tenant, spent time.Duration) { b.change(func() { t.spent += spent }) }

func (b *budget) full() (full bool) {
	b.change(func() { full = b.above(evictAbove, -b.reserved) && len(b.tenants) <= b.leastJobs })
	return full
}

// change makes a change between a look at the heap and the grants that follow from both.
func (b *budget) change(f func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.observe()
	f()
	b.grant()
	if len(b.line) > 0 && b.timer == nil {
		b.timer = time.AfterFunc(recheck, func() {
			b.collect()
			b.change(func() { b.timer = nil; b.endLeases() })
		})
	}
}

func (b *budget) above(share float64, extra int64) bool {
	return float64(b.unreserved+b.reserved+extra) > share*float64(b.heap)
}

// observe takes in a new collection. If too much is alive, it evicts the half of the jobs
// that have computed longest, and so can have grown most. The oldest stays, so that one always ends.
func (b *budget) observe() {
	alive, collection := b.gauge()
	if collection == b.collection {
		return
	}
	b.collection, b.unreserved = collection, alive
	for _, t := range b.tenants {
		if t.built {
			b.unreserved -= t.reserved
		}
	}
	if b.above(evictAbove, 0) && len(b.tenants) > b.leastJobs {
		evictLongest(b.tenants[1:], len(b.tenants)/2)
	}
}

// endLeases makes room for those in line, at the cost of jobs that have had their time.
func (b *budget) endLeases() {
	anyStart := slices.ContainsFunc(b.line, func(t *tenant) bool { return t.wanted == 0 })
	evictLongest(slices.DeleteFunc(slices.Clone(b.tenants), func(t *tenant) bool {
		return t.spent < lease<<t.evictions || t.reserved == 0 && !anyStart
	}), len(b.line))
}

func evictLongest(tenants []*tenant, n int) {
	longest := slices.SortedFunc(slices.Values(tenants), func(x, y *tenant) int { return cmp.Compare(y.spent, x.spent) })
	for _, t := range longest[:min(n, len(longest))] {
		t.evicted = true
		t.evict()
	}
}

// grant serves the line in order. A start may pass a reservation that has to wait.
func (b *budget) grant() {
	running := len(b.tenants)
	for _, t := range b.line {
		if t.wanted > 0 {
			running--
		}
	}
	blocked := false
	b.line = slices.DeleteFunc(b.line, func(t *tenant) bool {
		if t.wanted > 0 {
			blocked = blocked || b.reserved > 0 && b.above(reserveBelow, t.wanted)
		}
		if t.wanted > 0 && blocked || t.wanted == 0 && running >= b.leastJobs && b.above(startBelow, 0) {
			return false
		}
		if !slices.Contains(b.tenants, t) {
			b.tenants = append(b.tenants, t)
		}
		t.reserved, b.reserved, running = t.wanted, b.reserved+t.wanted, running+1
		select {
		case t.granted <- struct{}{}:
		default: // it was cancelled before it took the last
		}
		return true
	})
}
