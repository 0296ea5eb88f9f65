package simulate

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

// Outlook is what is known of a smaller face, to which a path seems to lead.
type Outlook struct {
	Coupled system.Set // those who leave, and whose ratios to each other matter
	// Attracts, if set, says whether those who stay form a community that is known to attract. A path that is
	// losing the others is then not followed until they are gone and the rest have settled, which can take a hundred times as long.
	Attracts func() bool
}

// whoStays sorts the states, if two windows agree. moving says that some of those who stay are still on their way.
func (s *System) whoStays(start []float64, previous, w window, settings Settings) (stays []bool, moving, ok bool) {
	var staying system.Set
	shallow := false
	for i, tracked := range s.spec.Tracked {
		// A state that far down does not stay while it moves: chaos among the others may drive it on a random walk.
		sunk := tracked && w.lows[i]+w.ranges[i] < math.Log(start[i])-lostDepth && w.ranges[i] > leastMove
		// Nor does one whose swings are that wide and still widening.
		wild := tracked && w.ranges[i] > lostDepth && closingIn*w.ranges[i] > previous.ranges[i]
		switch {
		case !tracked || w.stays(i, previous) && !sunk && !wild:
			staying |= system.Only(i)
		case w.leaves(i, previous, true):
			shallow = shallow || !sunk && !w.leaves(i, previous, false)
		case math.Abs(w.drifts[i]) < closingIn*math.Abs(previous.drifts[i]) && !sunk && !wild:
			staying, moving = staying|system.Only(i), true // ever more slowly
		default:
			return nil, false, false
		}
		stays = append(stays, staying.Has(i))
	}
	var outlook Outlook
	if settings.Outlook != nil {
		outlook = settings.Outlook(staying)
	}
	if overtakes(outlook.Coupled, func(i int) (level, shift float64) { return w.lows[i], w.drifts[i] * w.length }) {
		return nil, false, false
	}
	early := moving || shallow && !settings.Extrapolate
	return stays, moving, !early || outlook.Attracts != nil && outlook.Attracts()
}

// conclude settles the trajectory if two windows agree on who stays and, unless this
// is the last chance, on the averages too.
func (s *System) conclude(trajectory *Trajectory, start []float64, previous, w window, lastChance bool, settings Settings) bool {
	stays, moving, ok := s.whoStays(start, previous, w, settings)
	if !ok {
		return false
	}
	// Those who stay need not be known well: their community is found on its own face.
	lastChance = lastChance || slices.Contains(stays, false)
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
		case isState && !s.spec.Tracked[k] && math.Abs(w.drifts[k])*w.length > marchingShare*w.ranges[k] && w.ranges[k] >= previous.ranges[k]:
			*a = number.Unknown() // a clock
		case lastChance:
			a.Error = max(a.Error, change/2)
		default:
			return false
		}
	}
	trajectory.Ending, trajectory.Stays, trajectory.Averages, trajectory.Still = Settled, stays, averages, !moving
	for i, stay := range stays {
		trajectory.Still = trajectory.Still && (!stay || w.ranges[i] <= motionless)
	}
	trajectory.Neutral = trajectory.Still && !slices.Contains(stays, false) && s.rests() != nil
	return true
}
