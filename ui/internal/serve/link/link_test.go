package link

import (
	"bytes"
	"context"
	"io"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// A wire carries so many bytes a second, in order, and takes a fixed time for a round trip.
type wire struct {
	roundTrip time.Duration

	mutex     sync.Mutex
	rate      int
	busyUntil time.Time
	pings     int
}

// queue returns how long bytes wait and take to get onto the wire.
func (w *wire) queue(bytes int) time.Duration {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	wait := max(time.Until(w.busyUntil), 0) + time.Duration(bytes)*time.Second/time.Duration(w.rate)
	w.busyUntil = time.Now().Add(wait)
	return wait
}

func (w *wire) SendRequest(string, bool, []byte) (bool, []byte, error) {
	w.mutex.Lock()
	w.pings++
	w.mutex.Unlock()
	time.Sleep(w.queue(60) + w.roundTrip)
	return false, nil, nil
}

// start returns a channel that signals when the client is given up for silent.
func start(t *testing.T, rate int, roundTrip time.Duration) (*wire, *Link, <-chan struct{}) {
	w := &wire{rate: rate, roundTrip: roundTrip}
	l, ended := New(w), make(chan struct{}, 1)
	go l.Run(t.Context(), 3*keepAlive, func() { ended <- struct{}{} })
	t.Cleanup(func() { time.Sleep(time.Hour + roundTrip) }) // for the last ping
	return w, l, ended
}

const frameBytes, frameTime, playTime = 2000, 50 * time.Millisecond, 20 * time.Second

// play sends frames as fast as allowed, and gives how long each was queued.
func play(ctx context.Context, w *wire, l *Link) (waits []time.Duration) {
	for end := time.Now().Add(playTime); time.Now().Before(end); {
		next := time.Now().Add(frameTime)
		waits = append(waits, w.queue(frameBytes))
		l.Sent(ctx, frameBytes)
		time.Sleep(time.Until(next))
	}
	return waits
}

func TestFrameRateFollowsTheLink(t *testing.T) {
	for name, c := range map[string]struct {
		rate        int
		roundTrip   time.Duration
		leastFPS    float64
		longestWait time.Duration
	}{
		"local":          {10e6, time.Millisecond, 20, time.Millisecond},
		"fast but far":   {1e6, 250 * time.Millisecond, 18, 50 * time.Millisecond},
		"half of enough": {20e3, 30 * time.Millisecond, 7, 400 * time.Millisecond},
		"modem":          {4e3, 100 * time.Millisecond, 1.5, 1600 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w, l, _ := start(t, c.rate, c.roundTrip)
				waits := play(t.Context(), w, l)
				if fps := float64(len(waits)) / playTime.Seconds(); fps < c.leastFPS || slices.Max(waits) > c.longestWait {
					t.Errorf("%.1f frames a second, queued for up to %v", fps, slices.Max(waits))
				}
			})
		})
	}
}

func TestPaceRecoversFromASlowSpell(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, l, _ := start(t, 1e6, 100*time.Millisecond)
		spell := func(rate int) []time.Duration {
			w.mutex.Lock()
			w.rate = rate
			w.mutex.Unlock()
			return play(t.Context(), w, l)
		}
		good, slow, again := spell(1e6), spell(8e3), spell(1e6)
		if settled := slices.Max(slow[len(slow)/2:]); settled > 600*time.Millisecond {
			t.Errorf("frames still queue for %v", settled)
		}
		if len(again) < len(good)*9/10 {
			t.Errorf("%d frames after the slow spell, %d before", len(again), len(good))
		}
	})
}

func TestASilentLinkIsKeptAlive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, _, ended := start(t, 1e6, time.Millisecond)
		time.Sleep(100*keepAlive - time.Second)
		synctest.Wait()
		if w.pings != 100 || len(ended) > 0 {
			t.Errorf("%d pings; ended: %v", w.pings, len(ended) > 0)
		}
	})
}

func TestAFrozenClientGetsOneWindowAndIsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, l, ended := start(t, 1e6, 24*time.Hour)
		ctx, cancel := context.WithTimeout(t.Context(), playTime)
		defer cancel()
		if frames := len(play(ctx, w, l)); frames != firstWindow/frameBytes+1 {
			t.Errorf("it was sent %d frames", frames)
		}
		if time.Sleep(3 * keepAlive); len(ended) == 0 {
			t.Error("its silence went unnoticed")
		}
	})
}

func TestThrottleDelaysButLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const rate, seconds = 1000, 20
		data, begun := bytes.Repeat([]byte("0123456789"), rate*seconds/10), time.Now()
		got, err := io.ReadAll(Throttle(t.Context(), bytes.NewReader(data), rate))
		if took := time.Since(begun).Round(time.Second); err != nil || !bytes.Equal(got, data) || took != (seconds-burstSeconds)*time.Second {
			t.Errorf("%d of %d bytes in %v: %v", len(got), len(data), took, err)
		}
	})
}
