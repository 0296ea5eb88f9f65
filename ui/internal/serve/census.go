package serve

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"
)

var (
	errFull        = errors.New("the server is full")
	errAddressFull = errors.New("the server is full for your network address")
	errCrowdedOut  = errors.New("too many connections were waiting")
	errTooSlow     = errors.New("it took too long")
)

// A census keeps the limits on numbers. Only a running explorer takes a place.
// Other connections are in the lobby, so a presenter can always log in, and
// idle sockets cannot keep a class out.
type census struct {
	most, mostPerOrigin int

	mutex     sync.Mutex
	lobby     []*visit // oldest first
	explorers int
	students  int                  // those of them who do not present
	byOrigin  map[netip.Prefix]int // of students
}

// A visit is a connection, as the census knows it.
type visit struct {
	origin netip.Prefix
	drop   func(cause error) // must not block

	explorers int
	timer     *time.Timer // runs while in the lobby
}

func newCensus(most, mostPerOrigin int) *census {
	return &census{most: most, mostPerOrigin: mostPerOrigin, byOrigin: map[netip.Prefix]int{}}
}

// wait gives a visit so long in the lobby, from now.
func (c *census) wait(v *visit, limit time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.enterLobby(v, limit)
}

// forget is for a visit that has ended.
func (c *census) forget(v *visit) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.leaveLobby(v)
}

// admit takes a place for one of a visit's explorers, and returns how many are taken.
func (c *census) admit(v *visit, presents bool) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch {
	case presents && c.explorers < c.most+presenterPlaces:
	case presents, c.students >= c.most:
		return c.explorers, errFull
	case c.byOrigin[v.origin] >= c.mostPerOrigin:
		return c.explorers, errAddressFull
	}
	c.leaveLobby(v)
	c.count(v, presents, +1)
	return c.explorers, nil
}

// release gives a place up, and returns how many are taken. After its last, a
// visit has so long in the lobby.
func (c *census) release(v *visit, presents bool, limit time.Duration) int {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.count(v, presents, -1)
	if v.explorers == 0 {
		c.enterLobby(v, limit)
	}
	return c.explorers
}

func (c *census) count(v *visit, presents bool, change int) {
	c.explorers += change
	v.explorers += change
	if presents {
		return
	}
	c.students += change
	c.byOrigin[v.origin] += change
	if c.byOrigin[v.origin] == 0 {
		delete(c.byOrigin, v.origin)
	}
}

func (c *census) enterLobby(v *visit, limit time.Duration) {
	c.leaveLobby(v)
	v.timer = time.AfterFunc(limit, func() { v.drop(errTooSlow) })
	c.lobby = append(c.lobby, v)
	if len(c.lobby) > lobbySize {
		loser := c.oldestOfBusiest()
		c.leaveLobby(loser)
		loser.drop(errCrowdedOut)
	}
}

func (c *census) leaveLobby(v *visit) {
	if i := slices.Index(c.lobby, v); i >= 0 {
		v.timer.Stop()
		c.lobby = slices.Delete(c.lobby, i, i+1)
	}
}

// oldestOfBusiest makes a flood from one origin push out only its own kind.
func (c *census) oldestOfBusiest() *visit {
	waiting := map[netip.Prefix]int{}
	for _, v := range c.lobby {
		waiting[v.origin]++
	}
	return slices.MaxFunc(c.lobby, func(a, b *visit) int { return waiting[a.origin] - waiting[b.origin] })
}
