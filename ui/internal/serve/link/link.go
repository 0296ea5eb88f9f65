// Package link paces an SSH connection to what its client really receives.
//
// SSH's own window lets megabytes queue on the way, which on a slow link is
// minutes of old frames. A client answers requests in order with the data, so an
// answered ping proves that all before it has arrived, and its delay shows how
// much was queued.
package link

import (
	"context"
	"io"
	"math"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"trophic/sim/work"
)

// The window is how many bytes may be on their way.
const (
	smallestWindow = 1 << 10                // about one packet
	firstWindow    = 4 << 10                // small, as the link may be slow; it grows while answers come promptly
	largestWindow  = 32 << 10               // bounds the backlog if a link slows suddenly
	allowedQueue   = 100 * time.Millisecond // delay beyond that of an empty link
)

const keepAlive = 30 * time.Second // of silence before a ping

// Conn is the part of ssh.Conn that a Link uses.
type Conn interface {
	SendRequest(name string, wantReply bool, payload []byte) (bool, []byte, error)
}

// Link counts the bytes on their way over one connection. It is safe for concurrent use.
type Link struct {
	conn    Conn
	pingDue work.Latest[struct{}]

	mutex         sync.Mutex
	sent, arrived int64
	window        int64
	fastest       time.Duration
	answered      chan struct{} // closed and replaced at each answer
}

// New makes a link, which needs Run.
func New(conn Conn) *Link {
	return &Link{
		conn: conn, pingDue: work.NewLatest[struct{}](),
		window: firstWindow, fastest: math.MaxInt64, answered: make(chan struct{}),
	}
}

// Run pings until the context or the connection ends. It calls silent when a ping has gone unanswered for so long.
func (l *Link) Run(ctx context.Context, patience time.Duration, silent func()) {
	for ctx.Err() == nil {
		sent, start := l.beginPing(), time.Now()
		giveUp := time.AfterFunc(patience, silent)
		_, _, err := l.conn.SendRequest("keepalive@openssh.com", true, nil) // a refusal is an answer too
		giveUp.Stop()
		if err != nil {
			return // the client has left
		}
		l.endPing(sent, time.Since(start))
		select {
		case <-ctx.Done():
		case <-l.pingDue:
		case <-time.After(keepAlive):
		}
	}
}

func (l *Link) beginPing() (sent int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.sent
}

func (l *Link) endPing(sent int64, delay time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.arrived, l.fastest = sent, min(l.fastest, delay)
	if allowed := l.fastest + allowedQueue; delay > allowed {
		l.window = max(l.window*int64(allowed)/int64(delay), smallestWindow)
	} else {
		l.window = min(l.window+l.window/4, largestWindow)
	}
	close(l.answered)
	l.answered = make(chan struct{})
	select {
	case <-l.pingDue:
	default:
	}
	l.askIfDue()
}

// askIfDue pings at half the window, so that on a good link nobody waits.
func (l *Link) askIfDue() {
	if l.sent-l.arrived > l.window/2 {
		l.pingDue.Put(struct{}{})
	}
}

// Sent counts bytes that have been written, and waits until there is room for
// more or the context ends. Waiting after a frame, not before, keeps the next one fresh.
func (l *Link) Sent(ctx context.Context, bytes int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.sent += int64(bytes)
	l.askIfDue()
	for end := l.sent; end-l.arrived > l.window && ctx.Err() == nil; {
		answered := l.answered
		l.mutex.Unlock()
		select {
		case <-answered:
		case <-ctx.Done():
		}
		l.mutex.Lock()
	}
}

// burstSeconds is how many seconds' worth of bytes may come at once.
const burstSeconds = 8

// Throttle returns a reader that gives at most so many bytes a second, after a
// first burst. It loses nothing, and stops waiting when the context ends.
func Throttle(ctx context.Context, from io.Reader, bytesPerSecond int) io.Reader {
	return &throttle{ctx, from, rate.NewLimiter(rate.Limit(bytesPerSecond), burstSeconds*bytesPerSecond)}
}

type throttle struct {
	ctx   context.Context
	from  io.Reader
	bytes *rate.Limiter
}

func (t *throttle) Read(p []byte) (int, error) {
	n, err := t.from.Read(p[:min(len(p), t.bytes.Burst())])
	if err == nil {
		err = t.bytes.WaitN(t.ctx, n)
	}
	return n, err
}
