package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

const progressInterval = 200 * time.Millisecond // a quicker run shows no progress at all

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}

// progress keeps one line of a terminal up to date, and is silent anywhere else.
type progress struct {
	w     io.Writer
	label string

	mutex       sync.Mutex
	start, last time.Time
}

func newProgress(w io.Writer, label string) *progress {
	if !isTerminal(w) {
		w = io.Discard
	}
	now := time.Now()
	return &progress{w: w, label: label, start: now, last: now}
}

// show reports the share that is done. Any goroutine may call it.
func (p *progress) show(share float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if time.Since(p.last) < progressInterval || share <= 0 {
		return
	}
	p.last = time.Now()
	left := time.Duration(min(time.Since(p.start).Seconds()*(1-share)/share, 1e9)) * time.Second
	fmt.Fprintf(p.w, "\r%s: %d%%, about %v left%s", p.label, int(100*share), left+time.Second, ansi.EraseLineRight)
}

func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.last != p.start {
		fmt.Fprint(p.w, "\r"+ansi.EraseLineRight)
	}
}
