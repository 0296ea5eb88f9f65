// Package class lets many explorers follow one.
//
// The room owns the class's engine. Presenters steer it and followers only
// read it, so a class costs one path and one analysis however many watch, and
// it runs on if the presenter's connection drops.
package class

import (
	"sync"

	"trophic/sim/live"
	"trophic/sim/work"
	"trophic/ui/internal/explorer/engine"
)

// Role is how someone enters a room.
type Role int

// The roles.
const (
	Student   Role = iota // follows as soon as there is a class
	Visitor               // starts alone, and may join
	Presenter             // leads
)

// Room is one class. It is safe for concurrent use.
type Room struct {
	config engine.Config

	mutex  sync.Mutex
	seats  map[*Seat]struct{}
	engine *engine.Engine  // from the first presenter's arrival until the room is empty
	counts Status          // with only the fields that count seats
	last   *engine.Results // where the class was when the room last emptied
}

// NewRoom makes an empty room. Its path is shown so many times a second, and
// its analyses run in the commons.
func NewRoom(commons *engine.Commons, fps int) *Room {
	r := &Room{seats: map[*Seat]struct{}{}}
	r.config = engine.Config{Commons: commons, FPS: fps, Notify: r.wakeFollowers}
	return r
}

// Seat is one person's place in a room.
type Seat struct {
	room      *Room
	role      Role
	wake      work.Latest[struct{}]
	following bool
}

// Join takes a seat, which must be given up with Leave.
func (r *Room) Join(role Role) *Seat {
	s := &Seat{room: r, role: role, wake: work.NewLatest[struct{}](), following: role != Visitor}
	r.change(func() { r.seats[s] = struct{}{} })
	return s
}

// Leave gives up the seat. The last to leave stops the class's engine.
func (s *Seat) Leave() {
	r := s.room
	r.change(func() {
		delete(r.seats, s)
		if len(r.seats) == 0 && r.engine != nil {
			r.engine.Stop()
			last := r.engine.Results()
			r.engine, r.last = nil, &last
		}
	})
}

// change makes a change that everyone's screen may have to show.
func (r *Room) change(f func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	f()
	r.counts = Status{}
	for s := range r.seats {
		s.wake.Put(struct{}{})
		if s.Presents() {
			r.counts.Led = true
			continue
		}
		r.counts.Students++
		if s.following {
			r.counts.Followers++
		}
	}
}

func (r *Room) wakeFollowers() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for s := range r.seats {
		if s.following {
			s.wake.Put(struct{}{})
		}
	}
}

// Wake signals whenever Status, or the class that the seat follows, has changed.
func (s *Seat) Wake() work.Latest[struct{}] { return s.wake }

// Presents reports whether this is a presenter's seat.
func (s *Seat) Presents() bool { return s.role == Presenter }

// Lead opens the class with a setup, unless there is a class to resume. It
// reports which. Only a presenter may call it.
func (s *Seat) Lead(setup engine.Setup) (resumed bool) {
	r := s.room
	r.mutex.Lock()
	running, last := r.engine != nil, r.last
	r.mutex.Unlock()
	if running {
		return true
	}
	var from *live.Snapshot
	if last != nil {
		setup, from = last.Setup, last.Path
	}
	started := engine.New(r.config, setup, from) // outside the lock, which its Notify takes
	r.change(func() {
		running = r.engine != nil
		if running {
			started.Stop() // another presenter was quicker
		} else {
			r.engine = started
		}
	})
	return running || last != nil
}

// Follow joins the class, or leaves it to experiment.
func (s *Seat) Follow(follow bool) {
	s.room.change(func() { s.following = follow || s.Presents() })
}

// CallBack has everyone follow, if the seat is a presenter's.
func (s *Seat) CallBack() {
	s.room.change(func() {
		for other := range s.room.seats {
			other.following = other.following || s.Presents()
		}
	})
}

// Status is the room as seen from a seat.
type Status struct {
	Engine    *engine.Engine // the class's; nil if there is no class
	Following bool           // true for a presenter
	Led       bool           // a presenter is here
	Students  int            // all who are not presenters
	Followers int            // those of them who follow
}

// Status is how things stand now.
func (s *Seat) Status() Status {
	r := s.room
	r.mutex.Lock()
	defer r.mutex.Unlock()
	status := r.counts
	status.Engine, status.Following = r.engine, s.following
	return status
}
