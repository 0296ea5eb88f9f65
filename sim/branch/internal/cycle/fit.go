package cycle

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"trophic/sim/internal/system"
)

// collocate corrects the path's last period into an orbit, or gives nil, and says how far it had to go.
func (w *watcher) collocate(end float64, r recurrence) (_ *orbit, distance float64) {
	if !w.smooth {
		return nil, 0
	}
	t, start := w.window, end-r.period
	times := t.times[sort.SearchFloat64s(t.times, start):sort.SearchFloat64s(t.times, end)]
	mesh, dial := evenMesh(leastIntervals), w.dial(r.seasons, r.period, w.params)
	if stride := max(min(looks, len(times)/24), len(times)/400); stride > 0 {
		mesh = []float64{0}
		for k := stride; k+stride <= len(times); k += stride {
			if phase := dial.phase(times[k] - start); phase > mesh[len(mesh)-1] && phase < 1 {
				mesh = append(mesh, phase)
			}
		}
		mesh = append(mesh, 1)
	}
	c, point := w.chartOf(w.face, w.path.State()), make([]float64, t.n)
	from, way := start, 1.0
	if w.backwards {
		from, way = end, -1
		slices.Reverse(mesh)
		for j := range mesh {
			mesh[j] = 1 - mesh[j]
		}
	}
	guess := newLoop(len(c.kept), w.aligned(mesh, r.seasons), func(u []float64, phase float64) {
		origin, speed := dial.from(phase)
		t.eval(point, from+way*(origin+phase*speed))
		copy(u, system.Pick(point, c.kept))
	})
	guess.logPeriod, guess.param = math.Log(r.period), w.value
	s := c.solver(r.seasons)
	s.tolerance = max(fineTolerance, min(s.tolerance, w.stillness))
	o, ok := s.holding(guess, w.value)
	if !ok {
		return nil, 0
	}
	m := c.metricAt(o.loop)
	distance = m.largest(o.plus(-1, guess))
	o, _ = o.primitive()
	return o, distance
}

// primitive is the orbit run through once. It fails for an equilibrium of an autonomous model.
func (o *orbit) primitive() (*orbit, bool) {
	const repeated = 1e-3 // the error between mesh points may be a tenth of this
	m := o.chart.metricAt(o.loop)
	if o.seasons == 0 && m.largest(o.offset(1/math.Pi)) < repeated {
		return nil, false
	}
	for _, laps := range []int{2, 3, 5, 7, 11, 13} {
		if o.seasons%laps == 0 && m.largest(o.offset(1/float64(laps))) < repeated {
			once, ok := o.chart.solver(o.seasons/laps).holding(o.on(o.chart.aligned(evenMesh(o.intervals()), o.seasons/laps), 1/float64(laps)), o.param)
			if ok {
				return once.primitive()
			}
		}
	}
	return o, true
}

// response is the orbit of one season near the path's last, stable or not: a seed where paths settle slowly, rest or never repeat.
func (w *watcher) response() *orbit {
	if !w.Seasonal() || w.failure != nil || len(w.window.times) < 2*looks {
		return nil
	}
	season := w.season(w.params)
	end := season * math.Floor(w.path.Time()/season)
	if end-season < w.window.times[0] {
		return nil
	}
	o, _ := w.collocate(end, recurrence{period: season, seasons: 1})
	return o
}

// seekSubharmonics tries the seasons of the window that come closest to repeating after two, three and more.
// A large swing slows as it dies down, and so passes by each subharmonic, though it may end on none.
func (w *watcher) seekSubharmonics() {
	// Both are loose on purpose: a wrong guess costs only a run of Newton's method that fails.
	const looseReturn, mildlyUnstable = 0.2, 20
	season, t := w.season(w.params), w.window
	var points [][]float64
	first := math.Ceil(t.times[0] / season)
	for m := first; m*season <= t.times[len(t.times)-1] && len(points) < 500; m++ {
		points = append(points, make([]float64, t.n))
		t.eval(points[len(points)-1], m*season)
	}
	distance := func(a, b int) (sum float64) {
		for i := range w.face.All() {
			if w.positive.Has(i) {
				sum += math.Abs(points[a][i] - points[b][i])
			} else {
				sum += math.Abs(points[a][i]-points[b][i]) / max(w.largest[i], math.SmallestNonzeroFloat64)
			}
		}
		return sum
	}
	for k := 2; k <= fewTurns; k++ {
		best, least := -1, looseReturn
		for m := k; m < len(points); m++ {
			apart := math.Inf(1)
			for shorter := 1; shorter < k; shorter++ {
				apart = min(apart, distance(m, m-shorter))
			}
			if miss := distance(m, m-k) / apart; miss < least && apart > 0.1 {
				best, least = m, miss
			}
		}
		if best < 0 || slices.ContainsFunc(w.passed, func(o *orbit) bool { return o.seasons == k }) {
			continue
		}
		o, _ := w.collocate((first+float64(best))*season, recurrence{period: float64(k) * season, seasons: k})
		if o != nil && o.seasons == k && len(o.Multipliers) > 0 && cmplx.Abs(o.Multipliers[0]) < mildlyUnstable {
			w.passed = append(w.passed, o)
		}
	}
}
