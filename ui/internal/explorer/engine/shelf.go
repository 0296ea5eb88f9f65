package engine

import (
	"cmp"
	"context"
	"sync"

	"trophic/sim/work"
)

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
