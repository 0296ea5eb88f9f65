package sde

import (
	"math"

	chance "trophic/sim/internal/draw"
)

// leg is the last place at which a path that events interrupt was tested.
type leg struct {
	time  float64
	rows  []float64
	count uint64
}

// retakePassage forgets what a step found for a lane, which takes the step again with its events.
func (s *block) retakePassage(lane int, from float64) {
	w := s.passage
	for i := range w.times {
		if w.times[i][lane] > from {
			w.times[i][lane] = math.Inf(1)
		}
	}
	w.near.Set(lane) // a jump may bring it anywhere
	s.lane.levels[0].read(w.leg.rows, 0)
	w.leg.time, w.leg.count = from, 0
}

// testLeg looks for crossings of the lane's path since its last leg, which at a jump has no length.
func (s *block) testLeg(t float64) {
	w, path := s.passage, s.lane.levels[0].paths[0]
	lane, length := path-w.first, t-w.leg.time
	for i, variance := range w.variances.Eval(t, w.leg.rows, nil) {
		if row := s.positionRow(i); math.IsInf(w.times[i][lane], 1) {
			stream := chance.Crossings(s.config.Seed, path, i).Branch(^w.leg.count).Branch(uint64(s.at.step))
			if share := w.bridge(i, w.leg.rows[row], s.lane.row(row)[0], variance*length, stream); share <= 1 {
				w.times[i][lane] = w.leg.time + share*length
			}
		}
	}
	for row := range w.leg.rows {
		w.leg.rows[row] = s.lane.row(row)[0]
	}
	w.leg.time, w.leg.count = t, w.leg.count+1
}

// passEvent takes note of an event on a path that was far from the level, and so was not tested.
func (s *block) passEvent(lane int, t float64, state, logs []float64) {
	// A path within this factor of the level is tested until the next scan, whatever its noise.
	// It is a margin for the drift, which is not looked at here.
	const nearby = 20
	w := s.passage
	if w == nil {
		return
	}
	copy(w.point, state)
	for i, row := range s.logRowOf {
		if row > 0 {
			w.point[row] = logs[i]
		}
	}
	for i, variance := range w.variances.Eval(t, w.point, nil)[:s.states()] {
		if state[i] < s.config.LostBelow {
			w.times[i][lane] = min(w.times[i][lane], t)
		}
		gap := w.point[max(i, s.logRowOf[i])] - w.levels[i]
		w.scan.Next(i)[lane], w.largest[i] = variance, max(w.largest[i], variance)
		if math.IsInf(w.times[i][lane], 1) && (state[i] < nearby*s.config.LostBelow || gap*gap < noiseReach*noiseReach*stepsPerScan*s.dt*variance) {
			w.near.Set(lane)
		}
	}
}
