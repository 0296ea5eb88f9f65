package access

import (
	"context"
	"maps"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	freeMistakes  = 40                     // a class behind one address mistypes this often without waiting
	guessInterval = 500 * time.Millisecond // from then on, which holds a guesser to two tries a second
	mistakePause  = 300 * time.Millisecond // slows a script, and a person hardly notices
	tidyAbove     = 1024                   // lines
)

// guesses limits wrong passwords by origin. Past the limit nobody is refused:
// attempts wait in line, so a prankster delays classmates but cannot lock them out.
type guesses struct {
	mutex sync.Mutex
	lines map[netip.Prefix]*line
}

type line struct {
	turn     chan struct{}
	mistakes *rate.Limiter
}

// try calls right in its turn, and reports what it says. The wait comes first,
// or else a quick answer would tell a right guess from a wrong one.
func (g *guesses) try(ctx context.Context, origin netip.Prefix, right func() bool) bool {
	if g.lineOf(origin).try(ctx, right) {
		return true
	}
	sleep(ctx, mistakePause)
	return false
}

func (l *line) try(ctx context.Context, right func() bool) bool {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return false
	}
	sleep(ctx, time.Duration((1-l.mistakes.Tokens())*float64(guessInterval)))
	if ctx.Err() != nil {
		return false
	}
	if right() {
		return true
	}
	l.mistakes.Reserve()
	return false
}

func (g *guesses) lineOf(origin netip.Prefix) *line {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if l := g.lines[origin]; l != nil {
		return l
	}
	if g.lines == nil {
		g.lines = map[netip.Prefix]*line{}
	}
	if len(g.lines) >= tidyAbove {
		maps.DeleteFunc(g.lines, func(_ netip.Prefix, l *line) bool { return l.mistakes.Tokens() >= freeMistakes })
	}
	g.lines[origin] = &line{make(chan struct{}, 1), rate.NewLimiter(rate.Every(guessInterval), freeMistakes)}
	return g.lines[origin]
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
