package engine

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
	"trophic/ui/internal/view"
)

// keptResults of each small kind outlast their users: a few megabytes, which cover a class's steps to and fro.
const keptResults = 512

// Commons is where engines compute. Those that ask for the same thing share one computation. It is safe for concurrent use.
type Commons struct {
	pool *work.Pool

	reports      shelf[analyze.Report]
	marks        shelf[Marks]
	bifurcations shelf[Bifurcations]
	attractors   shelf[branch.Attractor]
	losses       shelf[solve.Summary]
	pictures     shelf[*view.Picture] // too large to keep for nobody
}

// NewCommons makes commons that compute in a pool, or with nil on the whole machine.
func NewCommons(pool *work.Pool) *Commons {
	c := &Commons{pool: pool}
	c.reports.keep, c.marks.keep, c.bifurcations.keep, c.attractors.keep = keptResults, keptResults, keptResults, keptResults
	return c
}

// A key is all that a result depends on.
type key struct {
	model *model.Model
	data  *view.Data
	rest  string
}

// keyOf takes what else matters as text.
func keyOf(s model.Scenario, besides string) key {
	return key{model: s.Model, rest: fmt.Sprintf("%q %v %v %v %v %v %v %s", s.Preset, s.Params, s.Init, s.TEnd, s.Dt, s.Seed, s.Method, besides)}
}

// An order asks for a result.
type order[T any] struct {
	key
	run     func(context.Context, func(context.Context) error) error // a pool's Run or Hurry
	compute func(ctx context.Context, emit func(T)) error            // each result replaces the last
	show    func(T)                                                  // if set, it gets those on the way too
	notice  func(waiting bool)
}

// once is a computation with one result, which may be partial if it fails.
func once[T any](compute func(context.Context) (T, error)) func(context.Context, func(T)) error {
	return func(ctx context.Context, emit func(T)) error {
		result, err := compute(ctx)
		emit(result)
		return err
	}
}

// A shelf holds the tasks of one kind that anybody uses.
type shelf[T any] struct {
	keep int // finished tasks of which the shelf itself is a user

	mutex sync.Mutex
	tasks map[key]*task[T]
	kept  []*task[T] // the oldest first
}

type task[T any] struct {
	key
	cancel context.CancelFunc
	ended  chan struct{}
	users  int
	now    progress[T]
}

type progress[T any] struct {
	result        T
	results       int
	err           error
	waiting, done bool
	changed       chan struct{} // closed once this is outdated
}

// get joins the task for an order, or starts it, and waits for its last result. That stays on the shelf until the context ends.
func (s *shelf[T]) get(ctx context.Context, o order[T]) (result T, err error) {
	if ctx.Err() != nil {
		return result, ctx.Err()
	}
	t := s.join(o)
	for seen := (progress[T]{}); ; {
		s.mutex.Lock()
		now := t.now
		s.mutex.Unlock()
		if now.waiting != seen.waiting {
			o.notice(now.waiting)
		}
		if now.results != seen.results && o.show != nil {
			o.show(now.result)
		}
		if now.done {
			context.AfterFunc(ctx, func() { s.leave(t) })
			return now.result, now.err
		}
		select {
		case <-now.changed:
			seen = now
		case <-ctx.Done():
			if now.waiting {
				o.notice(false)
			}
			if s.leave(t) {
				<-t.ended // or fast keys could start tasks sooner than they stop
			}
			return result, ctx.Err()
		}
	}
}

func (s *shelf[T]) join(o order[T]) *task[T] {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	t := s.tasks[o.key]
	if t == nil {
		ctx, cancel := context.WithCancel(context.Background())
		t = &task[T]{key: o.key, cancel: cancel, ended: make(chan struct{}), now: progress[T]{changed: make(chan struct{})}}
		if s.tasks == nil {
			s.tasks = map[key]*task[T]{}
		}
		s.tasks[o.key] = t
		go s.perform(ctx, t, o)
	}
	t.users++
	return t
}

func (s *shelf[T]) perform(ctx context.Context, t *task[T], o order[T]) {
	defer close(t.ended)
	update := func(change func()) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		change()
		close(t.now.changed)
		t.now.changed = make(chan struct{})
	}
	ctx = work.WithWaitNotice(ctx, func(waiting bool) { update(func() { t.now.waiting = waiting }) })
	err := o.run(ctx, func(ctx context.Context) error {
		err := o.compute(ctx, func(result T) {
			if ctx.Err() == nil { // what a cancelled or evicted job makes may be wrong
				update(func() { t.now.result, t.now.results = result, t.now.results+1 })
			}
		})
		return cmp.Or(ctx.Err(), err)
	})
	update(func() {
		t.now.done, t.now.err = true, err
		if err == nil && t.users > 0 {
			t.users, s.kept = t.users+1, append(s.kept, t)
		}
		if len(s.kept) > s.keep {
			s.drop(s.kept[0])
			s.kept[0], s.kept = nil, s.kept[1:]
		}
	})
}

// leave reports whether the task's last user has left.
func (s *shelf[T]) leave(t *task[T]) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.drop(t)
}

func (s *shelf[T]) drop(t *task[T]) bool {
	t.users--
	if t.users == 0 {
		t.cancel()
		delete(s.tasks, t.key)
	}
	return t.users == 0
}
