package explorer

import (
	"time"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

// A toast is a message in place of the key hints, until the next key or a while has passed.
type toast struct {
	line  prose.Line
	until time.Time // zero to wait for the key
	timer *time.Timer
}

const toastTime = 6 * time.Second // long enough to read a full line

func (a *app) say(color cell.Color, text string) {
	a.toast.clear()
	a.toast = toast{prose.Line{prose.In(color, text)}, time.Now().Add(toastTime), time.AfterFunc(toastTime, a.notify)}
}

// announce is say for a message that stays until the next key.
func (a *app) announce(color cell.Color, text string) {
	a.toast.clear()
	a.toast.line = prose.Line{prose.In(color, text)}
}

func (t *toast) clear() {
	if t.timer != nil {
		t.timer.Stop()
	}
	*t = toast{}
}

func (t *toast) showing() bool {
	return t.line != nil && (t.until.IsZero() || time.Now().Before(t.until))
}
