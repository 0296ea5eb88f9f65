package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/branch/internal/cycle"
	"trophic/sim/phase"
)

// The kinds of bifurcation that only cycles have. They also have Transcritical, where a
// species invades one, and Pitchfork, where a symmetric one gives rise to two that are not.
const (
	CycleFold      EventKind = "cycle fold"      // two cycles meet and vanish
	PeriodDoubling EventKind = "period doubling" // a cycle of twice the period branches off
	Torus          EventKind = "torus"           // a second frequency appears
	Homoclinic     EventKind = "homoclinic"      // a cycle runs into equilibria, and its period becomes infinite
)

var cycleBifurcations = map[cycle.Kind]EventKind{
	cycle.Fold: CycleFold, cycle.Pitchfork: Pitchfork, cycle.Doubling: PeriodDoubling,
	cycle.Torus: Torus, cycle.Invasion: Transcritical, cycle.Homoclinic: Homoclinic,
}

// Cycle is a stretch of oscillations of one stability: limit cycles, the response to seasons or, if Sampled, anything that lasts.
type Cycle struct {
	Params    []float64   // rising
	Low, High [][]float64 // the range of each state at each
	Stability phase.Stability
	// Sampled says that it joins what paths did at separate values, such as chaos, and was not followed.
	Sampled     bool
	Periods     []float64      // at each; NaN where there is none
	Maxima      [][][]float64  // at each, by state: the peaks within a period. None if Sampled: see Diagram.Peaks.
	Multipliers [][]complex128 // at each: Floquet's, by falling modulus, without the trivial 1. None if Sampled.
}

// Peaks are the successive maxima of a path on an attractor that is none of the cycles followed.
type Peaks struct {
	Param  float64
	Values [][]float64 // by state
}

func (c *Cycle) add(s cycle.Summary) {
	c.Params, c.Low, c.High, c.Periods = append(c.Params, s.Param), append(c.Low, s.Low), append(c.High, s.High), append(c.Periods, s.Period)
	if !c.Sampled {
		maxima := slices.Clone(s.Peaks)
		for i, peaks := range maxima {
			if len(peaks) == 0 { // a state that stands still, as the pest does on a pest-free orbit
				maxima[i] = []float64{s.High[i]}
			}
		}
		c.Maxima, c.Multipliers = append(c.Maxima, maxima), append(c.Multipliers, s.Multipliers)
	}
}

func (d *Diagram) traceCycles(ctx context.Context, a axis) error {
	problem := cycle.Along(a.scenario, a.param, a.lo, a.hi)
	families := cycle.NewFamilies(problem)
	seed := d.seedAtHopfPoints
	if problem.Seasonal() {
		seed = d.seedAtRests
	}
	if err := seed(ctx, a, problem, families); err != nil {
		return err
	}
	// The middle of each stretch between bifurcations is looked at, however short the stretch.
	var middles []float64
	for k := 1; k < len(d.Events); k++ {
		middles = append(middles, d.Events[k-1].Param/2+d.Events[k].Param/2)
	}
	if err := families.Survey(ctx, middles); err != nil {
		return err
	}
	d.addFamilies(families)
	d.addSampled(families.Sampled, families.Spacing())
	return d.placeSaddles(ctx, a)
}

// placeSaddles moves each homoclinic point from the slowest place on its last orbit to the equilibrium beside that.
func (d *Diagram) placeSaddles(ctx context.Context, a axis) error {
	const operations = 200_000 // a budget of some milliseconds: without the saddle, the place on the orbit will do
	for k, e := range d.Events {
		if e.Kind != Homoclinic || e.SaddleNode {
			continue
		}
		set, err := phase.Within(ctx, skeleton(a.at(e.Param)), operations)
		if err != nil {
			return err
		}
		near := slices.DeleteFunc(set.Points, func(p phase.Equilibrium) bool { return p.Stability != phase.Saddle || !e.isAt(p.Point) })
		if len(near) == 1 {
			d.Events[k].Point = near[0].Point
		}
	}
	return nil
}

// seedAtHopfPoints looks beyond the range too, since a cycle may be born there.
func (d *Diagram) seedAtHopfPoints(ctx context.Context, a axis, problem *cycle.Problem, families *cycle.Families) error {
	lo, hi := problem.Reach()
	wider, err := Equilibria(ctx, a.scenario, a.param, lo, hi)
	outside := slices.DeleteFunc(wider.Events, func(e Event) bool { return a.lo <= e.Param && e.Param <= a.hi })
	for _, e := range slices.Concat(d.Events, outside) {
		if err == nil && e.Kind == Hopf {
			err = families.FromHopf(ctx, e.Param, e.Point)
		}
	}
	return err
}

// seedAtRests has the periodic responses stand for the equilibria, of which the search has said that they cannot be listed.
func (d *Diagram) seedAtRests(ctx context.Context, _ axis, _ *cycle.Problem, families *cycle.Families) error {
	gaps, rests := slices.DeleteFunc(slices.Clone(d.Gaps), func(g Gap) bool { return g.Point == nil && g.Reason == d.Note }), d.Curves
	d.Gaps, d.Note, d.Curves = nil, "", nil
	for _, g := range gaps {
		d.addGap(g)
	}
	for _, c := range rests {
		if err := families.FromRest(ctx, c.Params[len(c.Params)/2], c.Points[len(c.Params)/2]); err != nil {
			return err
		}
	}
	return nil
}

func (d *Diagram) addFamilies(families *cycle.Families) {
	d.Curves, d.Events = slices.Clone(d.Curves), slices.Clone(d.Events) // an earlier diagram may have been kept
	for _, stretch := range families.Stretches() {
		c := Cycle{Stability: stretch.Stability}
		for _, orbit := range stretch.Orbits {
			c.add(orbit)
		}
		if stretch.Still {
			d.Curves = append(d.Curves, Curve{phase.Real, c.Stability, c.Params, c.High})
		} else {
			d.Cycles = append(d.Cycles, c)
		}
	}
	for _, b := range families.Bifurcations {
		e := Event{Kind: cycleBifurcations[b.Kind], Param: b.Param, Point: b.Point}
		if !b.Still() { // or else it is an equilibrium that the seasons leave alone
			e.Period, e.Low, e.High = b.Period, b.Low, b.High
		}
		if k := slices.IndexFunc(d.Events, e.passes); k >= 0 {
			e.Param, e.Point, e.SaddleNode = d.Events[k].Param, d.Events[k].Point, true
		}
		d.Events = append(d.Events, e)
	}
	slices.SortStableFunc(d.Events, func(a, b Event) int { return cmp.Compare(a.Param, b.Param) })
	for _, gap := range families.Gaps {
		d.addGap(Gap{Lo: gap.From, Hi: gap.To, Reason: gap.Reason})
	}
}

// A homoclinic point is found to 2e-5 of its value at the worst, and its last orbit comes within a few hundredths of its range
// of the equilibrium. Both have a margin.
const sameParam, samePlace = 1e-4, 0.05

// passes reports whether a homoclinic orbit is slowest at a fold of equilibria.
func (e Event) passes(fold Event) bool {
	return e.Kind == Homoclinic && fold.Kind == Fold && e.isAt(fold.Point) &&
		(math.Abs(fold.Param-e.Param) <= sameParam*math.Abs(e.Param) || fold.Param == 0 && math.Abs(e.Param) < sameParam*sameParam)
}

// isAt reports whether a homoclinic orbit is slowest at a point.
func (e Event) isAt(point []float64) bool {
	for i, x := range point {
		if math.Abs(x-e.Point[i]) > samePlace*(e.High[i]-e.Low[i])+sameParam*math.Abs(x) {
			return false
		}
	}
	return true
}

// addSampled joins each oscillation to the likest of those at the value before.
func (d *Diagram) addSampled(samples []cycle.Summary, spacing float64) {
	const farthest = 2 // swings: beyond that, two do not overlap
	var cycles []Cycle
	for _, s := range samples {
		d.Peaks = append(d.Peaks, Peaks{s.Param, s.Peaks})
		best, least := len(cycles), math.Inf(1)
		for i, c := range cycles {
			last := len(c.Params) - 1
			distance, step := s.Distance(cycle.Summary{Low: c.Low[last], High: c.High[last]}), s.Param-c.Params[last]
			if step > 0 && step < 2.5*spacing && distance < min(least, farthest) {
				best, least = i, distance
			}
		}
		if best == len(cycles) {
			cycles = append(cycles, Cycle{Stability: phase.Stable, Sampled: true})
		}
		cycles[best].add(s)
	}
	d.Cycles = append(d.Cycles, cycles...)
}
