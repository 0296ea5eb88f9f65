package sde

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
)

// Testing every step of every path would take a third of the time. So a vector program picks out,
// once in so many steps, the paths that are within reach of the level, and only those are tested.
const (
	stepsPerScan = 16
	// Within reach is so many standard deviations of the noise (a chance of 6e-7), plus so many
	// times the larger of what the drift would do, and what the path did since the scan before.
	noiseReach, driftReach = 5, 2
)

// passage finds when a block's paths first fall below Config.LostBelow.
type passage struct {
	fading []bool
	first  int       // the path of lane 0
	levels []float64 // by state, in its coordinate
	times  []lanes.Row
	shown  []lanes.Row // times, with those of a side step

	scan       *lanes.Machine // its rows are those of passageProgram
	scanned    float64        // when
	near       lanes.Flags
	largest    []float64   // by state: a bound on the variances in scan
	listed     lanes.Flags // in top
	top, below []testedLane
	variances  *expr.Machine
	point      []float64
	leg        leg
}

// passagePrograms read the frame's rows. The scan then has a row for each state's level, which is −∞ once
// it is passed, and one for its position at the scan before. Its next rows are the variances.
type passagePrograms struct {
	scan      *lanes.Program
	variances *expr.Program
	fading    []bool // by state: its noise has a root, and vanishes at 0
}

func (f *frame) passagePrograms() passagePrograms {
	n, span := f.states(), times(stepsPerScan, f.length())
	spec := lanes.Spec{Rows: f.rows() + 2*n}
	fading := make([]bool, n)
	for i := range n {
		fading[i] = !f.isLog(i) && hasRoot(f.sys.Noise[i]...) && slices.Contains(commonZeros(f.sys.Noise[i], expr.State(i)), expr.Zero)
		variance, y := sumOfSquares(f.noise[i]), f.position(i)
		moved := larger(expr.Abs(expr.Mul(span, f.drift[i])), expr.Abs(expr.Sub(y, expr.State(f.rows()+n+i))))
		reach := expr.Add(times(noiseReach, sqrt(expr.Mul(span, variance))), times(driftReach, moved))
		spec.Next = append(spec.Next, variance)
		spec.Limits = append(spec.Limits, lanes.Limit{Value: reach, Bound: expr.Sub(y, expr.State(f.rows()+i))})
	}
	return passagePrograms{lanes.Compile(spec), expr.Compile(spec.Next...), fading}
}

func (s *block) watchPassage() {
	first := s.levels[0].paths[0]
	n, params, programs := s.states(), s.paramsFor(nil, s.dt), s.passages()
	w := &passage{fading: programs.fading, first: first, times: make([]lanes.Row, n), scanned: s.start.time, point: make([]float64, s.rows()), largest: make([]float64, n),
		scan: programs.scan.Machine(s.config.Kernels, params), variances: programs.variances.Machine(params)}
	for i := range n {
		level, time := s.config.LostBelow, math.Inf(1)
		if s.isLog(i) {
			level = math.Log(level)
		}
		w.levels = append(w.levels, level)
		if s.start.state[i] < s.config.LostBelow || i >= n-s.config.Hidden {
			level, time = math.Inf(-1), s.start.time
		}
		for lane := range lanes.Width {
			w.times[i][lane], s.levelRow(w, i)[lane] = time, level
		}
		*s.earlierRow(w, i) = *s.levels[0].machine.Row(s.positionRow(i))
	}
	s.passage, w.leg.rows = w, make([]float64, s.rows())
	s.scanPassage(s.start.time)
}

func (s *block) levelRow(w *passage, i int) *lanes.Row { return w.scan.Row(s.rows() + i) }
func (s *block) earlierRow(w *passage, i int) *lanes.Row {
	return w.scan.Row(s.rows() + s.states() + i)
}

func (f *frame) positionRow(i int) int {
	if f.isLog(i) {
		return f.logRows[i]
	}
	return i
}

// scanPassage picks out the paths to test. One that has got below the level untested is given the time of a straight line.
func (s *block) scanPassage(t float64) {
	w, top := s.passage, s.levels[0]
	for row := range s.rows() {
		copy(w.scan.Row(row)[:], top.machine.Row(row)[:len(top.paths)])
	}
	w.near = w.scan.Run(t, len(top.paths))
	for i, level := range w.levels {
		now, earlier := top.machine.Row(s.positionRow(i)), s.earlierRow(w, i)
		for lane := range w.near.Lanes {
			if now[lane] < level && math.IsInf(w.times[i][lane], 1) {
				w.times[i][lane] = t - (t-w.scanned)*min((level-now[lane])/(earlier[lane]-now[lane]), 1)
			}
			if !math.IsInf(w.times[i][lane], 1) {
				s.levelRow(w, i)[lane] = math.Inf(-1)
			}
		}
		copy(earlier[:], now[:len(top.paths)])
		w.largest[i] = math.Inf(1)
		if w.near != (lanes.Flags{}) {
			w.largest[i] = floats.Max(w.scan.Next(i)[:len(top.paths)])
		}
	}
	w.scanned = t
	if s.spikes != nil { // which no reach foresees
		w.near = lanes.All(len(top.paths))
	}
}

// sideStep takes the paths part of the way through a step, and keeps what crosses there apart.
func (w *passage) sideStep(step func() error) error {
	if w == nil {
		return step()
	}
	w.shown = append(w.shown[:0], w.times...)
	err := step()
	w.times, w.shown = w.shown, w.times
	return err
}

// appendFirstBelow appends, for each path, the time at which a state was first below the level, or +∞.
func (s *block) appendFirstBelow(times []float64, state int, now float64) []float64 {
	w := s.passage
	found := &w.times[state]
	if s.sideStepped {
		found = &w.shown[state]
	}
	for lane, y := range s.row(s.positionRow(state)) {
		times = append(times, found[lane])
		if y < w.levels[state] { // since the last scan
			times[len(times)-1] = min(found[lane], now)
		}
	}
	return times
}
