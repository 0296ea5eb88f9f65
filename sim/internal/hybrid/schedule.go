package hybrid

import (
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Config is what the events of a set of paths depend on.
type Config struct {
	Params  []float64
	Seed    uint64
	Horizon float64 // about how long the paths will run; 0 if that is not known
}

// runner holds the machines that serve any number of schedules. It is not safe for concurrent use.
type runner struct {
	*Model
	Config
	noisy, onGrid bool
	timings       []*expr.Machine
	sets          []*draw.Sampler
	readings      *expr.Machine

	state, logs []float64 // during an event
	due         []int
	ends        [deepestLook + 2][]float64 // readings, by the depth of a search
}

func (m *Model) runner(c Config) *runner {
	c.Params = slices.Clone(c.Params)
	r := &runner{Model: m, Config: c, noisy: m.System.Traits(c.Params).Has(system.Diffusive), readings: m.readings.Machine(c.Params)}
	for _, v := range m.events {
		r.timings, r.sets = append(r.timings, v.timing.Machine(c.Params)), append(r.sets, v.set.Sampler(c.Params))
	}
	return r
}

// schedule is all that one path remembers of its events.
type schedule struct {
	stream  draw.Stream
	clocks  []clock   // by event
	soonest float64   // of their known times
	reading []float64 // where the search has got to
	located int       // the watched event that it found, or −1

	fired    int
	paceFrom float64 // the time at the last multiple of paceEvents
}

// clock follows one event. The n-th jump comes when the integral of its rate since the last reaches the n-th of
// a fixed list of exponential draws, so a change of parameters keeps the same jumps and only moves them (Anderson,
// "A modified next reaction method for simulating chemical systems with time dependent propensities and delays").
type clock struct {
	count uint64
	next  float64 // +∞ unless the time is known
	last  float64 // when it last happened

	left, rate, since float64 // the integral still to go at a time, and the steady rate from then on

	holds           bool    // the condition
	gap, longestGap float64 // between its events, and at the start of their shrinking
	shrinking       int
}

// The branches of an event's stream.
const (
	waitBranch = iota
	sizeBranch
	branches
)

func (s *schedule) draws(k int, branch uint64) draw.Stream {
	// The event's number has the lowest byte and the highest, which no count reaches.
	return s.stream.Branch((s.clocks[k].count*branches+branch)<<8 | uint64(k)>>8<<56 | uint64(k)&0xff)
}

// copyFrom makes s an independent copy, in its own memory.
func (s *schedule) copyFrom(other *schedule) {
	clocks, reading := s.clocks, s.reading
	clocks = append(clocks[:0], other.clocks...)
	reading = append(reading[:0], other.reading...)
	*s = *other
	s.clocks, s.reading = clocks, reading
}

// start is the schedule of a path at t = 0.
func (r *runner) start(path int, state []float64) schedule {
	s := schedule{stream: draw.NewStream(r.Seed, path), clocks: make([]clock, len(r.events))}
	for k := range s.clocks {
		s.clocks[k].last = math.Inf(-1)
		s.wind(k, 0)
	}
	r.arm(&s, 0, state)
	r.retime(&s, 0, state)
	return s
}

// wind draws the wait for a jump.
func (s *schedule) wind(k int, t float64) {
	stream := s.draws(k, waitBranch)
	s.clocks[k].left, s.clocks[k].since = stream.Exponential(), t
}

// arm takes the conditions as they are at a point.
func (r *runner) arm(s *schedule, t float64, state []float64) {
	r.read(s, t, state)
	for place, k := range r.watched {
		s.clocks[k].holds = s.reading[2*place] != 0
	}
}

func (r *runner) read(s *schedule, t float64, state []float64) {
	s.located = -1
	if len(r.watched) > 0 {
		s.reading = append(s.reading[:0], r.readings.Eval(t, state, nil)...)
	}
}

// retime finds the known times from t on. Those at t count only at the start.
func (r *runner) retime(s *schedule, t float64, state []float64) {
	for k := range r.events {
		after := t
		if t == 0 && s.clocks[k].last < 0 {
			after = math.Inf(-1)
		}
		r.time(s, k, t, after, state)
	}
	s.findSoonest()
}

func (s *schedule) findSoonest() {
	s.soonest = math.Inf(1)
	for k := range s.clocks {
		if next := s.clocks[k].next; next < s.soonest {
			s.soonest = next
		}
	}
}

// time sets an event's next time, which for a set time is the first later than after.
func (r *runner) time(s *schedule, k int, t, after float64, state []float64) {
	v, c := &r.events[k], &s.clocks[k]
	c.next = math.Inf(1)
	if v.gauge != 0 {
		return
	}
	switch values := r.timings[k].Eval(t, state, nil); v.Trigger {
	case system.Periodic:
		// Each time is a product, so that rounding does not add up.
		period, first := values[0], values[1]
		n := max(0, math.Floor((after-first)/period))
		for range 2 { // the quotient may have been rounded down
			if isBy(first+n*period, after) {
				n++
			}
		}
		c.next = first + n*period
	case system.Listed:
		for _, at := range values {
			if !isBy(at, after) {
				c.next = min(c.next, at)
			}
		}
	default:
		c.left, c.since, c.rate = max(0, c.left-c.rate*(t-c.since)), t, values[0]
		if c.rate > 0 {
			c.next = t + c.left/c.rate
		}
	}
}

// isBy reports whether a time is t or earlier, to rounding: 3 × 0.1 is above 0.3.
func isBy(time, t float64) bool { return time <= latestBy(t) }

func latestBy(t float64) float64 {
	// Four roundings cover a product and a sum.
	const rounding = 0x1p-50
	return t * (1 + rounding)
}
