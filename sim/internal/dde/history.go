package dde

import (
	"fmt"
	"slices"
	"sort"

	"trophic/sim/internal/system"
)

// The length of a history is counted in numbers, of 8 bytes each.
const (
	segmentOverhead = 6 // the words of a segment itself
	// A steered path keeps this much whatever its lags (4 MB), so that a slider can lengthen one. Its limit is a budget, of 128 MB.
	spareNumbers, mostSteered = 1 << 19, 1 << 24
	// Hundreds of an ensemble's paths are held at once, so each gets 8 MB at most.
	mostInEnsemble = 1 << 20
	roomNumbers    = 512 // allocated at a time, so that few steps allocate
	// A lag without a bound is taken to stay within this multiple of its longest so far, once memory is short. It is a margin.
	unboundedMargin = 4
)

// segment is the coordinates from t until the next segment starts. At t + θh each is
// c₀ + θ(c₁ + (1 − θ)(c₂ + θ(c₃ + …))), with its terms side by side in c. It is immutable once filled.
type segment struct {
	t, h  float64
	c     []float64
	frame *frame
}

func (s *segment) coordinate(i int, t float64) float64 {
	terms := len(s.c) / len(s.frame.signs)
	c, theta, sum := s.c[i*terms:][:terms], (t-s.t)/s.h, 0.0
	factors := [2]float64{1 - theta, theta}
	for j := terms - 1; j > 0; j-- {
		sum = (sum + c[j]) * factors[j&1]
	}
	return c[0] + sum
}

func (s *segment) at(t float64, y []float64) {
	for i := range y {
		y[i] = s.coordinate(i, t)
	}
}

// history is a path so far, less what no lag can reach.
type history struct {
	segments []segment
	breaks   []discontinuity
	numbers  int
	room     []float64
	shared   bool // a Checkpoint reads the segments
	steered  bool // the parameters have changed on the way
}

func (h *history) last() *segment { return &h.segments[len(h.segments)-1] }

// add appends a segment, and returns its terms to be filled.
func (h *history) add(t, length float64, terms int, f *frame) []float64 {
	size := terms * len(f.signs)
	if len(h.room) < size {
		h.room = make([]float64, max(size, roomNumbers))
	}
	c := h.room[:size:size]
	h.room, h.segments, h.numbers = h.room[size:], append(h.segments, segment{t, length, c, f}), h.numbers+size+segmentOverhead
	return c
}

// cut forgets what came after t.
func (h *history) cut(t float64) {
	for len(h.segments) > 0 && h.last().t >= t {
		h.numbers -= len(h.last().c) + segmentOverhead
		h.segments = h.segments[:len(h.segments)-1]
		if h.shared {
			h.segments, h.shared = slices.Clone(h.segments), false
		}
	}
	for len(h.breaks) > 0 && h.breaks[len(h.breaks)-1].time > t {
		h.breaks = h.breaks[:len(h.breaks)-1]
	}
}

// find gives the index of the segment that holds t, or of the one that ends there if fromLeft. It is −1 if that is forgotten.
func (h *history) find(t float64, fromLeft bool, guess int) int {
	after := func(k int) bool {
		return k == len(h.segments) || h.segments[k].t > t || fromLeft && h.segments[k].t == t
	}
	for k := max(guess-1, 0); k <= guess+1 && k < len(h.segments) && !after(k); k++ {
		if after(k + 1) {
			return k
		}
	}
	return sort.Search(len(h.segments), after) - 1
}

// forget drops the segments that no lag reaches, and fails if too many are left.
func (p *Path) forget() error {
	spare, most := 0, mostInEnsemble
	if p.options.Steered {
		spare, most = spareNumbers, mostSteered
	}
	if p.mostNumbers > 0 {
		spare, most = min(spare, p.mostNumbers/2), min(most, p.mostNumbers)
	}
	reach := p.reach
	if p.numbers > most {
		reach = min(reach, unboundedMargin*p.longestLag)
	}
	// A restart may go back to the start of the last step.
	for oldest := p.last().t - reach; p.numbers > spare && len(p.segments) > 1 && p.segments[1].t < oldest; {
		p.numbers -= len(p.segments[0].c) + segmentOverhead
		p.segments = p.segments[1:]
	}
	for len(p.breaks) > 1 && p.breaks[1].time < p.segments[0].t {
		p.breaks = p.breaks[1:]
	}
	if p.numbers > most {
		return &system.Failure{Time: p.reached, Reason: fmt.Sprintf(
			"the history is too long: a lag of %.3g takes %d steps, over the limit of %.3g MB a path", p.longestLag, len(p.segments), float64(most)/(1<<17))}
	}
	return nil
}

// Checkpoint is the history of a path. It is immutable.
type Checkpoint struct {
	history history
	time    float64
	start   []float64
}

// Checkpoint takes the history up to Time, without copying its segments.
func (p *Path) Checkpoint() *Checkpoint {
	p.shared = true
	return &Checkpoint{history{slices.Clip(p.segments), slices.Clone(p.breaks), p.numbers, nil, true, p.steered}, p.time, p.options.Init}
}

// Resume gives the path another's history. A Restart at that one's time and state must follow.
func (p *Path) Resume(from *Checkpoint) {
	p.history, p.reached, p.options.Init = from.history, from.time, from.start
	p.breaks = slices.Clone(p.breaks)
}
