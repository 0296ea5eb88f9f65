package cycle

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// A season with more pulses than this is only simulated. It is a budget: each needs intervals of the mesh to itself.
	mostPulses = 64
	// Times within this share of a season are the same, and so are phases. It is a margin for sums of rounded periods.
	simultaneous = 1e-10
)

// timetable has the times of a model's events. Its beats cut a season into parts, each of which
// has the same share of an orbit's phase, so that a mesh stays put while the pulses move.
type timetable struct {
	events  []system.Event
	timings *expr.Program // the period and the first time of each periodic event
	starts  *expr.Program // the first and the listed times
	beats   []beat        // none unless orbits are followed through pulses
}

// beat is a time in the season, of which the last is its end. It has no pulses only there.
type beat []pulse

// pulse is a periodic event's turn, counted from its first time.
type pulse struct {
	event, timing int
	turn          float64
}

func newTimetable(events []system.Event) timetable {
	var timings, starts []expr.Expr
	for _, v := range events {
		switch v.Trigger {
		case system.Periodic:
			timings, starts = append(timings, v.Timing...), append(starts, v.Timing[1])
		case system.Listed:
			starts = append(starts, v.Timing...)
		case system.Conditional, system.AtRandom:
		}
	}
	return timetable{events: events, timings: expr.Compile(timings...), starts: expr.Compile(starts...)}
}

func (tt timetable) has(trigger system.Trigger) bool {
	return slices.ContainsFunc(tt.events, func(v system.Event) bool { return v.Trigger == trigger })
}

// formulas are the values that periodic events set, and a wave of each one's period for a clock to read.
func (tt timetable) formulas() (sets, waves []expr.Expr) {
	for _, v := range tt.events {
		if v.Trigger == system.Periodic {
			sets = append(sets, v.Set...)
			waves = append(waves, expr.Apply(expr.OpSin, expr.Div(expr.Mul(expr.Const(2*math.Pi), expr.Time()), v.Timing[0])))
		}
	}
	return sets, waves
}

// prelude is the time by which every listed event has happened, and every periodic one has begun.
func (tt timetable) prelude(params []float64) float64 {
	return slices.Max(append([]float64{0}, tt.starts.Machine(params).Eval(0, nil, nil)...))
}

// nextPulse is the first time of a periodic event that is later than t.
func nextPulse(timings []float64, t float64) float64 {
	next := math.Inf(1)
	for timing := range slices.Chunk(timings, 2) {
		next = min(next, timing[1]+timing[0]*(math.Floor((t-timing[1])/timing[0]+simultaneous)+1))
	}
	return next
}

func (p pulse) time(timings []float64) float64 { return timings[p.timing+1] + p.turn*timings[p.timing] }

// beatsAt lists the beats of a season, or none if it has too many. Pulses at one time are in the file's order.
func (tt timetable) beatsAt(params []float64, season float64) (beats []beat) {
	timings, timing := tt.timings.Machine(params).Eval(0, nil, nil), 0
	var pulses []pulse
	for k, v := range tt.events {
		if v.Trigger != system.Periodic {
			continue
		}
		p := pulse{k, timing, math.Floor(simultaneous-timings[timing+1]/timings[timing]) + 1}
		for ; p.time(timings) <= season*(1+simultaneous) && len(pulses) <= mostPulses; p.turn++ {
			pulses = append(pulses, p)
		}
		timing += 2
	}
	if len(pulses) == 0 || len(pulses) > mostPulses {
		return nil
	}
	slices.SortFunc(pulses, func(a, b pulse) int { return cmp.Compare(a.time(timings), b.time(timings)) })
	last := math.Inf(-1)
	for _, p := range pulses {
		if p.time(timings)-last > simultaneous*season {
			beats, last = append(beats, nil), p.time(timings)
		}
		b := &beats[len(beats)-1]
		*b = append(*b, p)
		slices.SortFunc(*b, func(p, q pulse) int { return cmp.Compare(p.event, q.event) })
	}
	if season-last > simultaneous*season {
		beats = append(beats, nil)
	}
	return beats
}

// keepsBeats reports whether the pulses come in the same order at a value of the parameter.
func (pr *Problem) keepsBeats(value float64) bool {
	params := pr.at(value).Params
	return pr.beats == nil || slices.EqualFunc(pr.beats, pr.beatsAt(params, pr.season(params)), slices.Equal)
}

// dial turns an orbit's phase into time.
type dial struct {
	period  float64
	seasons int
	times   []float64 // 0, and then those of the beats
}

func (pr *Problem) dial(seasons int, period float64, params []float64) dial {
	d := dial{period: period, seasons: seasons}
	if pr.beats != nil {
		timings := pr.timings.Machine(params).Eval(0, nil, nil)
		d.times = []float64{0}
		for _, b := range pr.beats[:len(pr.beats)-1] {
			d.times = append(d.times, b[0].time(timings))
		}
		d.times = append(d.times, period/float64(seasons))
	}
	return d
}

// from gives the time, as origin + speed × phase, from a phase up to the next beat.
func (d dial) from(phase float64) (origin, speed float64) {
	if d.times == nil {
		return 0, d.period
	}
	beats := len(d.times) - 1
	parts := float64(d.seasons * beats)
	part := int(phase*parts + simultaneous)
	speed = (d.times[part%beats+1] - d.times[part%beats]) * parts
	return float64(part/beats)*d.times[beats] + d.times[part%beats] - speed*float64(part)/parts, speed
}

// phase is the inverse of from.
func (d dial) phase(time float64) float64 {
	if d.times == nil {
		return time / d.period
	}
	beats := len(d.times) - 1
	season := math.Floor(time / d.times[beats])
	time -= season * d.times[beats]
	k, _ := slices.BinarySearch(d.times[1:beats], time)
	return (season + (float64(k)+(time-d.times[k])/(d.times[k+1]-d.times[k]))/float64(beats)) / float64(d.seasons)
}

// beatAt is the beat at a point of the mesh, if there is one.
func (tt timetable) beatAt(phase float64, seasons int) beat {
	part := phase * float64(seasons*len(tt.beats))
	if tt.beats == nil || math.Abs(part-math.Round(part)) > simultaneous {
		return nil
	}
	return tt.beats[(int(math.Round(part))+len(tt.beats)-1)%len(tt.beats)]
}

// aligned is a mesh of about the same density that has a point at every beat.
func (tt timetable) aligned(mesh []float64, seasons int) []float64 {
	if tt.beats == nil {
		return mesh
	}
	moved, parts, from := []float64{0}, seasons*len(tt.beats), 0.0
	for part := 1; part <= parts; part++ {
		end := float64(part) / float64(parts)
		j, _ := slices.BinarySearch(mesh[1:len(mesh)-1], end)
		to := float64(j) + (end-mesh[j])/(mesh[j+1]-mesh[j])
		count := max(2, math.Round(to-from))
		for k := 1.0; k < count; k++ {
			whole, share := math.Modf(from + (to-from)*k/count)
			moved = append(moved, mesh[int(whole)]+share*(mesh[int(whole)+1]-mesh[int(whole)]))
		}
		moved, from = append(moved, end), to
	}
	return moved
}
