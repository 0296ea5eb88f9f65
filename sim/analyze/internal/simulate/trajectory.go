package simulate

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
)

const (
	firstWindow                = 8 // times the fastest time scale, and at least so many forcing cycles
	mostWindows                = 34
	fewestLooks, looksPerCycle = 48, 8
	resolvedCycles             = 8   // from so many on, a window is taken to have twice as many as the last
	boundless                  = 150 // the ln x at which a state counts as infinite
	blowUpFactor               = 1e6 // a failure after growth by this factor is a blow-up
	overrun                    = 4   // a window is broken off at this multiple of the limit on steps
)

// limits end a trajectory, by Effort, after a window of so many cycles or with so many steps in all.
var limits = [...]struct{ cycles, steps int }{Quick: {12, 500}, Rough: {48, 8000}, Full: {512, 80_000}}

// precision is the relative error allowed in a step, and the relative change
// between windows at which averages count as found.
type precision struct{ step, settled float64 }

var fine, coarse = precision{1e-9, 5e-7}, precision{1e-7, 2e-4}

// Settings says how a trajectory is followed.
type Settings struct {
	Effort      Effort
	Coarse      bool // averages are wanted to three or four digits only
	Extrapolate bool // a steady fall is taken for extinction, even though the start may merely have been far too high
}

func (m Settings) precision() precision {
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
	Failed
)

// Trajectory is the long run of one path without noise.
type Trajectory struct {
	Ending   Ending
	Stays    []bool // by state: it does not die out
	Averages []number.Number
	Last     []float64
}

// compileFlow makes the system without noise, in which ln x keeps the drift that
// noise gives it. One more state integrates each formula to be averaged, which
// keeps averages right through switches and sliding.
func (s *System) compileFlow() *system.System {
	drift := slices.Clone(s.spec.Growth)
	for i, population := range s.spec.Populations {
		if population {
			drift[i] = expr.Mul(expr.State(i), drift[i])
		}
	}
	return s.spec.Flow(drift).Augment("an average", s.spec.Averaged).System()
}

// Trajectory follows the path from start over windows that double, until their tapered averages agree.
func (s *System) Trajectory(ctx context.Context, params, start []float64, settings Settings, cost *Work) (Trajectory, error) {
	n, effort := len(start), settings.Effort
	solver := process.NewFlow(s.flow(), params, slices.Concat(start, make([]float64, len(s.spec.Averaged))), settings.precision().step)
	solver.LimitSteps(overrun * limits[effort].steps)
	defer func() { *cost += s.stepCost * Work(solver.Steps()) }()
	_, fastest := s.paceRange(params, start)
	periods := s.clock.Periods(params)
	length := firstWindow * max(1/fastest, periods.Longest)
	trajectory := Trajectory{Averages: s.all(number.Unknown())}
	var previous window
	for range mostWindows {
		w, err := s.watch(ctx, solver, length, max(fewestLooks, looksPerCycle*2*previous.cycles))
		trajectory.Last = slices.Clone(solver.State()[:n])
		failed := errors.As(err, new(*system.Failure))
		if s.escaped(solver.Logs(), start, failed) {
			return Trajectory{Ending: Escaped, Stays: s.above(solver.Logs(), start), Averages: s.all(number.Unknown())}, ctx.Err()
		}
		if failed {
			trajectory.Ending = Failed
		}
		if err != nil {
			return trajectory, ctx.Err()
		}
		if previous.cycles >= resolvedCycles && w.cycles > 0 {
			w.cycles = max(w.cycles, 2*previous.cycles)
		}
		spent := w.cycles >= limits[effort].cycles || solver.Steps() >= limits[effort].steps
		if previous.length > 0 && (s.conclude(&trajectory, previous, w, spent && effort > Quick, settings) || spent) {
			break
		}
		previous, length = w, 2*length
	}
	return trajectory, nil
}

func (s *System) escaped(logs, start []float64, failed bool) bool {
	for i, population := range s.spec.Populations {
		if population && (logs[i] > boundless || failed && logs[i] > math.Log(blowUpFactor*start[i])) {
			return true
		}
	}
	return false
}

func (s *System) above(logs, start []float64) []bool {
	stays := make([]bool, len(start))
	for i := range stays {
		stays[i] = !s.spec.Populations[i] || logs[i] > math.Log(start[i])-gone
	}
	return stays
}

// conclude settles the trajectory if two windows agree on who stays and, unless this
// is the last chance, on the averages too.
func (s *System) conclude(trajectory *Trajectory, previous, w window, lastChance bool, settings Settings) bool {
	stays := make([]bool, len(w.drifts))
	for i, population := range s.spec.Populations {
		stays[i] = !population || w.stays(i, previous)
		if !stays[i] && !w.leaves(i, previous, settings.Extrapolate) {
			return false
		}
		// Those who stay need not be known well: their community is found on its own face.
		lastChance = lastChance || !stays[i]
	}
	averages := slices.Clone(w.averages)
	for k := range averages {
		a := &averages[k]
		change := math.Abs(a.Value - previous.averages[k].Value)
		isState := k < len(stays)
		a.Slack = settings.precision().settled * w.sizes[k]
		switch {
		case isState && !stays[k]:
			*a = number.Number{Method: number.Attractor}
		case change <= a.Slack || w.sizes[k] < math.Exp(-gone)*previous.sizes[k]:
			a.Error = 0
		case isState && !s.spec.Populations[k] && math.Abs(w.drifts[k])*w.length > marchingShare*w.ranges[k] && w.ranges[k] >= previous.ranges[k]:
			*a = number.Unknown() // a clock
		case lastChance:
			a.Error = max(a.Error, change/2)
		default:
			return false
		}
	}
	trajectory.Ending, trajectory.Stays, trajectory.Averages = Settled, stays, averages
	return true
}
