package terminal

import (
	"sync/atomic"
	"time"

	"trophic/sim/work"
)

const (
	remoteByteRate  = 90_000                 // a second: keeps a remote screen under 1 Mbit/s
	pictureInterval = time.Second / 24       // smooth enough, and a picture costs ten times the CPU of a frame of cells
	byteCredit      = 300 * time.Millisecond // how far a burst of large frames may run ahead of that rate
)

// A pace holds frames to a rate and to a number of bytes a second.
type pace struct {
	interval  time.Duration
	rate      int           // 0 for any
	turn      time.Duration // of the last frame
	frameDue  time.Time
	allPaid   time.Time // when the rate will have paid for the bytes so far
	cellsPaid time.Time // and for those that were not pictures
}

// next is the earliest time for another frame. One that answers a key may
// borrow the next frame's turn, and does not wait for pictures to be paid for.
func (p *pace) next(urgent bool) time.Time {
	if urgent {
		return later(p.frameDue.Add(-p.turn), p.cellsPaid.Add(-byteCredit))
	}
	return later(p.frameDue, p.allPaid.Add(-byteCredit))
}

func (p *pace) inDebt(now time.Time) bool { return p.allPaid.Add(-byteCredit).After(now) }

func (p *pace) spend(now time.Time, bytes, ofPictures int) {
	p.turn = p.interval
	if ofPictures > 0 {
		p.turn = max(p.turn, pictureInterval)
	}
	// A frame that is a little late does not push back those after it.
	p.frameDue = later(p.frameDue, now.Add(-p.turn/2)).Add(p.turn)
	if p.rate > 0 {
		perByte := time.Second / time.Duration(p.rate)
		p.allPaid = later(p.allPaid, now).Add(time.Duration(bytes) * perByte)
		p.cellsPaid = later(p.cellsPaid, now).Add(time.Duration(bytes-ofPictures) * perByte)
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// A terminal may read pictures long before it shows them, so each is followed by
// a request for its status. The answer is a receipt for all that came before.
const (
	askReceipt  = "\x1b[5n"
	receiptText = "\x1b[0n"
	receiptWait = 3 * time.Second // after which a receipt counts as lost
)

type receipt struct{}

func (receipt) input() {}

// receipts counts those that a terminal owes. One that has never given any owes none.
type receipts struct {
	asked    atomic.Int32
	answers  atomic.Bool
	received work.Latest[struct{}]
}

func (r *receipts) ask(out []byte) []byte {
	r.asked.Add(1)
	return append(out, askReceipt...)
}

func (r *receipts) receive() {
	if r.asked.Add(-1) < 0 {
		r.asked.Store(0)
	}
	r.answers.Store(true)
	r.received.Put(struct{}{})
}

func (r *receipts) owed() int {
	if !r.answers.Load() {
		return 0
	}
	return int(r.asked.Load())
}

// await waits until none is owed, so that no answer is left for the shell to read.
func (r *receipts) await() {
	for r.owed() > 0 {
		select {
		case <-r.received:
		case <-time.After(receiptWait):
			return
		}
	}
}
