package terminal

import (
	"context"
	"time"

	"github.com/charmbracelet/x/ansi"

	"trophic/sim/work"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/graphics"
)

const enterScreen = ansi.SetModeAltScreenSaveCursor + ansi.HideCursor + ansi.ResetModeAutoWrap +
	ansi.SetModeBracketedPaste + ansi.SetModeMouseButtonEvent + ansi.SetModeMouseExtSgr

// Restore is the last that a session writes: it leaves the terminal as it was found.
const Restore = ansi.ResetStyle + ansi.ResetModeMouseExtSgr + ansi.ResetModeMouseButtonEvent +
	ansi.ResetModeBracketedPaste + ansi.SetModeAutoWrap + ansi.ShowCursor + ansi.ResetModeAltScreenSaveCursor

// write owns the screen from first to last. A broken connection is an
// ordinary end, so the only error is a panic.
func (s *session) write(ctx context.Context) error {
	w := writer{session: s, out: []byte(enterScreen), screen: graphics.Screen{Distant: s.options.Distant}}
	w.pace = pace{interval: time.Second / time.Duration(s.options.FPS), rate: s.byteRate}
	if s.options.AskBackground {
		w.out = append(w.out, ansi.RequestBackgroundColor...)
	}
	return work.Safely(func() error {
		defer func() {
			if _, err := s.Out.Write(append(w.screen.Erase(nil), Restore...)); err == nil {
				s.receipts.await()
			}
		}()
		for w.await(ctx) && w.draw(ctx) && w.send() {
			w.out = w.out[:0]
		}
		return nil
	})
}

// A writer sends the cells and pictures that changed. It draws a frame only when
// it can send one, so a slow terminal sees fewer frames, and never old ones.
type writer struct {
	*session
	pace
	screen graphics.Screen
	update graphics.Update // of the last frame
	shown  cell.Grid
	out    []byte
	urgent bool // the next frame answers the user
}

// await waits until there is something to draw, and the pace and the terminal allow it.
func (w *writer) await(ctx context.Context) bool {
	var (
		due, rested, lost <-chan time.Time
		wanted            bool
	)
	w.urgent = false
	if w.update.Waiting {
		rested = time.After(graphics.RestTime)
	}
	for {
		select {
		case <-ctx.Done():
			return false
		case size, open := <-w.Sizes:
			if open {
				w.handle(size.clamped())
			} else {
				w.Sizes = nil
			}
		case <-w.touched:
			wanted, w.urgent = true, true
		case <-w.options.Wake:
			wanted = true
		case <-rested:
			wanted = true
		case <-lost:
			w.receipts.asked.Store(0)
		case <-w.receipts.received:
		case <-due:
		}
		// Only a key's frame follows one that has no receipt yet: xterm reads no keys while output is waiting.
		switch owed, wait := w.receipts.owed(), time.Until(w.next(w.urgent)); {
		case !wanted:
		case wait > 0:
			due = time.After(wait)
		case owed == 0, owed == 1 && w.urgent:
			return true
		case lost == nil:
			lost = time.After(receiptWait)
		}
	}
}

func (w *writer) draw(ctx context.Context) bool {
	defer w.options.Queue.wait(ctx, w.urgent, w.touched)()
	frame, query, escapes, ok := w.compose()
	if !ok {
		return false
	}
	now := time.Now()
	frame.Frugal = w.inDebt(now)
	w.out, w.update = w.screen.Draw(append(w.out, query...), frame, w.shown, now)
	w.out = append(w.out, escapes...)
	if w.byteRate == 0 && (query != "" || w.update.PictureBytes > 0) { // a link has receipts of its own
		w.out = w.receipts.ask(w.out)
	}
	spareGrids.Put(new(w.shown))
	w.shown = frame.Cells
	return true
}

// compose has the app draw its cells. Pixels are made after it, so that no key waits for them.
func (w *writer) compose() (frame graphics.Frame, query, escapes string, ok bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.app == nil {
		return frame, "", "", false
	}
	w.app.Handle(Woken{})
	if w.repaint {
		w.shown, w.repaint = cell.Grid{}, false
	}
	frame.Cells = draw(w.app, w.size)
	frame.Medium, frame.Plots = w.app.Plots()
	query, escapes, w.query, w.escapes = w.query, w.escapes, "", ""
	return frame, query, escapes, true
}

func (w *writer) send() bool {
	if len(w.out) == 0 {
		return true
	}
	w.spend(time.Now(), len(w.out), w.update.PictureBytes)
	_, err := w.Out.Write(w.out)
	return err == nil
}
