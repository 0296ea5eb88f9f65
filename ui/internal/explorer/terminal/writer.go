package terminal

import (
	"context"
	"io"
	"time"

	"github.com/charmbracelet/x/ansi"

	"trophic/sim/work"
	"trophic/ui/internal/cell"
)

const (
	remoteByteRate = 90_000                 // a second: keeps a remote screen under 1 Mbit/s
	byteCredit     = 300 * time.Millisecond // how far a burst of large frames may run ahead of that rate
)

const enterScreen = ansi.SetModeAltScreenSaveCursor + ansi.HideCursor + ansi.ResetModeAutoWrap +
	ansi.SetModeBracketedPaste + ansi.SetModeMouseButtonEvent + ansi.SetModeMouseExtSgr

// Restore is the last that RunRemote writes: it leaves the terminal as it was found.
const Restore = ansi.ResetStyle + ansi.ResetModeMouseExtSgr + ansi.ResetModeMouseButtonEvent +
	ansi.ResetModeBracketedPaste + ansi.SetModeAutoWrap + ansi.ShowCursor + ansi.ResetModeAltScreenSaveCursor

// write owns the screen from first to last. A broken connection is an
// ordinary end, so the only error is a panic.
func (s *session) write(ctx context.Context) error {
	greeting := enterScreen
	if s.options.AskBackground {
		greeting += ansi.RequestBackgroundColor
	}
	return work.Safely(func() error {
		defer func() { _, _ = io.WriteString(s.Out, Restore) }()
		w := writer{session: s, out: []byte(greeting)}
		w.pace = pace{interval: time.Second / time.Duration(s.options.FPS), rate: s.byteRate}
		for w.await(ctx) && w.draw() && w.send() {
			w.out = w.out[:0]
		}
		return nil
	})
}

// A writer sends the cells that changed. It draws a frame only when it can send
// one, so a slow link sees fewer frames, and never old ones.
type writer struct {
	*session
	pace
	shown, spare cell.Grid
	out          []byte
}

// await waits until there is something to draw and the pace allows it.
func (w *writer) await(ctx context.Context) bool {
	var (
		due    <-chan time.Time
		urgent bool
	)
	for {
		select {
		case <-ctx.Done():
			return false
		case <-due:
			return true
		case size, open := <-w.Sizes:
			if open {
				w.handle(size.clamped())
			} else {
				w.Sizes = nil
			}
			continue
		case <-w.touched:
			urgent = true
		case <-w.options.Wake:
		}
		wait := time.Until(w.next(urgent))
		if wait <= 0 {
			return true
		}
		due = time.After(wait)
	}
}

func (w *writer) draw() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.app == nil {
		return false
	}
	w.app.Handle(Woken{})
	if w.repaint {
		w.shown, w.repaint = cell.Grid{}, false
	}
	frame := draw(w.app, w.size, w.spare)
	w.out = append(frame.Diff(w.out, w.shown), w.escapes...)
	w.shown, w.spare, w.escapes = frame, w.shown, ""
	return true
}

func (w *writer) send() bool {
	if len(w.out) == 0 {
		return true
	}
	w.spend(time.Now(), len(w.out))
	_, err := w.Out.Write(w.out)
	return err == nil
}

// A pace holds frames to a rate and to a number of bytes a second.
type pace struct {
	interval            time.Duration
	rate                int // 0 for any
	frameDue, bytesPaid time.Time
}

// next is the earliest time for another frame. One that answers a key may
// borrow the next frame's turn.
func (p *pace) next(urgent bool) time.Time {
	at := p.frameDue
	if urgent {
		at = at.Add(-p.interval)
	}
	return later(at, p.bytesPaid.Add(-byteCredit))
}

func (p *pace) spend(now time.Time, bytes int) {
	// A frame that is a little late does not push back those after it.
	p.frameDue = later(p.frameDue, now.Add(-p.interval/2)).Add(p.interval)
	if p.rate > 0 {
		p.bytesPaid = later(p.bytesPaid, now).Add(time.Duration(bytes) * time.Second / time.Duration(p.rate))
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
