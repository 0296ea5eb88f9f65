package simulate

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
)

const (
	firstWindow = 8 // times the fastest time scale, and at least so many forcing cycles
	// Windows double, so these span ten decades of time scales.
	mostWindows = 34
	// The first gives each of a window's batches six looks. The second sees a sine's range to within 8%.
	fewestLooks, looksPerCycle = 48, 8
	resolvedCycles             = 8 // from so many on, a window is taken to have twice as many as the last
	// At 1e65, a fourth power is still a float.
	boundless     = 150             // the ln x at which a state counts as infinite
	blowUpFactor  = 1e3             // a failure after growth by this factor is a blow-up
	offBeat       = 1e-3 * math.Phi // of the first window is skipped, so that no look falls on a pulse, where rounding would pick its side
	furtherCycles = 16              // times its limit on cycles, a state that is on its way is followed. Each cycle costs its looks, even without a step.
	overrun       = 2               // a window is broken off at this multiple of the limit on steps
)

// limits end a trajectory, by Effort, after a window of so many cycles, or with so many steps or so much work in all.
var limits = [...]struct {
	cycles, steps int
	cost          Work
}{Quick: {12, 500, 20 * Millisecond}, Rough: {48, 8000, 80 * Millisecond}, Full: {512, 80_000, 400 * Millisecond}}

// precision is the relative error allowed in a step, and the relative change
// between windows at which averages count as found.
type precision struct{ step, settled float64 }

var fine, coarse, loose = precision{1e-9, 5e-7}, precision{1e-7, 2e-4}, precision{2e-5, 5e-3}

// Settings says how a trajectory is followed.
type Settings struct {
	Effort      Effort
	Coarse      bool // averages are wanted to three or four digits only
	Loose       bool // or hardly at all: the question is who stays
	Extrapolate bool // a steady fall is taken for extinction, even though the start may merely have been far too high
	// Outlook, if set, tells what is known of the face of those who stay.
	Outlook func(stays system.Set) Outlook
}

func (m Settings) precision() precision {
	if m.Loose {
		return loose
	}
	if m.Coarse {
		return coarse
	}
	return fine
}

// Ending says how a trajectory ends.
type Ending int

// The endings.
const (
	Unsettled Ending = iota // it was still changing when the effort ran out
	Settled
	Escaped // some population grows without bound
	BlownUp // and does so in a finite time
	Outside // a state that should stay non-negative did not, so the start means nothing
	Failed
)

// Trajectory is the long run of one path without noise.
type Trajectory struct {
	Ending   Ending
	Stays    []bool // by state: it does not die out
	Averages []number.Number
	Last     []float64
	Neutral  bool // it rests with all its states at a point that does not attract: one of a continuum
	Still    bool // it has come to rest, at Last
}

// compileFlow makes the system without noise, in which ln x keeps the drift that
// noise gives it. One more state integrates each formula to be averaged, which
// keeps averages right through switches and sliding.
func (s *System) compileFlow() *system.System {
	return s.spec.Calm(s.spec.Growth, s.spec.Logged).Integrating(s.spec.Averaged).Blended().Needed().System()
}

// Trajectory follows the path from start over windows that double, until their tapered averages agree.
func (s *System) Trajectory(ctx context.Context, params, start []float64, settings Settings, cost *Work) (Trajectory, error) {
	n, effort := len(start), settings.Effort
	solver := process.NewFlow(s.flow(), params, slices.Concat(start, make([]float64, len(s.spec.Averaged))), settings.precision().step)
	_, fastest := s.paceRange(params, 0, start)
	length := firstWindow * max(1/fastest, s.longest(params, start))
	steps, mostCycles := solver.Steps, limits[effort].cycles
	if s.spec.IsMap() {
		length = fewestLooks * math.Ceil(firstWindow*max(1, s.longest(params, start))/fewestLooks)
		steps, mostCycles = func() int { return int(solver.Time()) }, math.MaxInt
	} else {
		solver.LimitSteps(overrun * limits[effort].steps)
	}
	defer func() { *cost += Work(solver.Cost()) }()
	if s.beyond.Has(system.Pulsed) && !s.spec.IsMap() {
		_ = solver.Advance(ctx, offBeat*length) // a failure shows again in the first window
	}
	trajectory := Trajectory{Averages: s.all(number.Unknown())}
	var previous window
	for range mostWindows {
		looks := max(fewestLooks, looksPerCycle*2*previous.cycles)
		if s.spec.IsMap() {
			looks = int(length) // any fewer could take a cycle for rest
		}
		w, err := s.watch(ctx, solver, length, looks)
		failure, failed := errors.AsType[*system.Failure](err)
		if failed {
			approach(ctx, solver, failure.Time)
			trajectory.Ending = Failed
		}
		trajectory.Last = slices.Clone(solver.State()[:n])
		switch {
		case w.negative:
			return Trajectory{Ending: Outside}, nil
		case s.escaped(solver.Logs(), start, failed):
			trajectory.Ending, trajectory.Stays = Escaped, s.above(solver.Logs(), start)
			if failed {
				trajectory.Ending = BlownUp
			}
			return trajectory, ctx.Err()
		case err != nil:
			return trajectory, ctx.Err()
		}
		rests, escapeTime := s.comesToRest(&trajectory, params, start, previous, w)
		if rests {
			return trajectory, nil
		}
		if previous.cycles >= resolvedCycles && w.cycles > 0 {
			w.cycles = max(w.cycles, 2*previous.cycles)
		}
		// At full effort, enough cycles for the averages are no reason to give up on a state that is on its way.
		exhausted := steps() >= limits[effort].steps || Work(solver.Cost()) >= limits[effort].cost || w.cycles/furtherCycles >= mostCycles
		spent := exhausted || w.cycles >= mostCycles
		// Where some starts lose a population, a path beside an unstable point may be on its way to that loss.
		lingers := settings.Extrapolate && length < escapeTime
		if previous.length > 0 && (!lingers && s.conclude(&trajectory, start, previous, w, spent && effort > Quick, settings) || exhausted || spent && (effort < Full || !w.marches())) {
			break
		}
		previous, length = w, 2*length
	}
	return trajectory, nil
}

// approach takes a path as near as it can to the time at which it failed, to show whether it blew up.
func approach(ctx context.Context, path *process.Path, end float64) {
	// They leave a billionth of the way, over which 1/(T − t) grows far beyond blowUpFactor.
	const halvings = 30
	from := path.Time()
	path.Restart(from, slices.Clone(path.State()), slices.Clone(path.Logs()))
	at := func(k int) float64 { return end - math.Ldexp(end-from, -k-1) }
	_ = walk.Along(ctx, path, halvings, at, func(walk.Stop) error { return nil }) // it is expected to fail again
}

func (s *System) escaped(logs, start []float64, failed bool) bool {
	for i, population := range s.spec.Tracked {
		if population && (logs[i] > boundless || failed && logs[i] > math.Log(blowUpFactor*start[i])) {
			return true
		}
	}
	return false
}

func (s *System) above(logs, start []float64) []bool {
	stays := make([]bool, len(start))
	for i := range stays {
		stays[i] = !s.spec.Tracked[i] || logs[i] > math.Log(start[i])-gone
	}
	return stays
}
