package community

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

const (
	// Formulas are probed at so many sizes, evenly spaced in their logarithm.
	probeSizes                  = 40
	smallestProbe, largestProbe = 1e-6, 1e8
	absentProbe                 = 1e-12
	latestProbe                 = 1000
	// Growth without limit is looked for in so many directions, at this size times such a ratio.
	escapeProbes, escapeSize, escapeRatio = 24, 1e12, 1e4
)

var sizes = sync.OnceValue(func() (sizes [probeSizes]float64) {
	for k := range sizes {
		sizes[k] = smallestProbe * math.Pow(largestProbe/smallestProbe, float64(k)/(probeSizes-1))
	}
	return sizes
})

// probe gives the states scattered sizes, each with the sign of its start, and returns a time.
func (s *Solver) probe(point []float64, states Set, k int) (t float64) {
	for i := range states.All() {
		point[i] = math.Copysign(sizes()[int(probeSizes*system.Spread(k, i))], s.setting.Start[i])
	}
	return latestProbe * system.Spread(k, s.web.n)
}

// comparison is how growth on a face compares, at every probe, with growth where only some residents are.
type comparison struct {
	noBetter, sometimesWorse Set // than with the residents alone
	noWorse                  Set
	void                     Set // growth is −∞: it cannot live on this face at all

	// With one resident state: whose growth, while rare, never falls or never rises with it.
	rising, falling Set
}

// compare gives up once none of the asked can be said to do no better.
func (s *Solver) compare(pool, residents, asked Set) comparison {
	f, base := s.faceOf(pool), s.faceOf(residents)
	key := []float64{math.Float64frombits(uint64(residents)), math.Float64frombits(uint64(asked))}
	for i := range s.environment.All() {
		key = append(key, math.Copysign(1, s.setting.Start[i]))
	}
	return f.compared.Get(s.params, key, func() (comparison, bool) {
		c := comparison{noBetter: f.states, noWorse: f.states, void: pool}
		s.compareProbes(&c, f, base, asked)
		if len(base.list) == 1 && c.noBetter&asked != 0 {
			c.rising, c.falling = s.trends(base, f)
		}
		return c, true
	})
}

// compareProbes sweeps each state through all sizes, the others being absent at
// one probe and scattered at the next, so that what one species does for itself
// is not drowned by the rest.
func (s *Solver) compareProbes(c *comparison, f, base *face, asked Set) {
	machine := f.growthAt(s.params)
	defer f.giveBack(machine)
	point, alone, there := make([]float64, s.web.n), make([]float64, s.web.n), make([]float64, s.web.n)
	for k := 0; k < probeSizes*len(f.list) && (c.noBetter|c.void)&asked != 0; k++ {
		t, swept := s.probe(point, f.states, k), f.list[k/probeSizes]
		s.probes += len(f.list)
		for i := range (f.states &^ base.states).All() {
			if k%2 == 0 {
				point[i] = absentProbe
			}
		}
		point[swept] = math.Copysign(sizes()[k%probeSizes], point[swept])
		copy(there, machine.Eval(t, point, nil))
		for i := range f.states.All() {
			alone[i] = rare
			if base.states.Has(i) {
				alone[i] = point[i]
			}
		}
		for i, reference := range machine.Eval(t, alone, nil) {
			c.note(i, there[i], reference)
		}
	}
}

func (c *comparison) note(i int, growth, reference float64) {
	only, margin := system.Only(i), number.Rounding*math.Abs(reference)+tinyRate
	if !math.IsInf(growth, -1) {
		c.void &^= only
	}
	if !(growth <= reference+margin) {
		c.noBetter &^= only
	}
	if !(growth >= reference-margin) {
		c.noWorse &^= only
		c.sometimesWorse |= only
	}
}

// trends sweeps the one state of base, with the rest of f rare.
func (s *Solver) trends(base, f *face) (rising, falling Set) {
	machine, resident := f.growthAt(s.params), base.list[0]
	defer f.giveBack(machine)
	point := slices.Repeat([]float64{rare}, s.web.n)
	c := comparison{noBetter: f.states, noWorse: f.states}
	var previous []float64
	for k, size := range sizes() {
		point[resident] = size
		growth := machine.Eval(0, point, nil)
		for i := range previous {
			c.note(i, growth[i], previous[i])
		}
		if k == 0 {
			previous = make([]float64, len(growth))
		}
		copy(previous, growth)
	}
	if s.setting.Start[resident] < 0 {
		return 0, 0
	}
	return c.noWorse, c.noBetter
}

// bounded lists the asked outsiders of a community that do no better anywhere on a
// pool's face than they do while rare in it, so that their invasion rates bound
// their growth from every start. That is the comparison theorem, and holds if
// the outsiders leave the residents alone, or push a single one the way that hurts them.
// limited lists those that do strictly worse somewhere, so that a rate of 0 keeps them rare.
func (s *Solver) bounded(c *Community, pool, asked Set) (bounded, limited Set) {
	f, base, outsiders := s.faceOf(pool), s.faceOf(c.Members), pool&^c.Members
	seen := s.compare(pool, c.Members, asked)
	for i := range (asked & seen.noBetter).All() {
		needs := base.parts[i].needs
		if needs.Closure(f.reads)&outsiders == 0 {
			bounded |= system.Only(i)
		} else if needs == base.states && needs.Len() == 1 {
			resident := needs.First()
			hurts := seen.noBetter.Has(resident) && seen.rising.Has(i) || seen.noWorse.Has(resident) && seen.falling.Has(i)
			if hurts && f.noiseReads[resident]&outsiders == 0 {
				bounded |= system.Only(i)
			}
			if hurts && seen.sometimesWorse.Has(resident) {
				seen.sometimesWorse |= system.Only(i)
			}
		}
	}
	return bounded, seen.sometimesWorse
}

// viable is the pool without those who die out whatever the rest do: they cannot
// grow on their own, and nobody in it helps them.
func (s *Solver) viable(pool Set) Set {
	v := s.visit(pool)
	if !v.pruned {
		v.viable, v.pruned = pool, true
		if nonviable := s.nonviable(pool); nonviable != 0 {
			v.viable = s.viable(pool &^ nonviable)
		}
	}
	return v.viable
}

func (s *Solver) nonviable(pool Set) (nonviable Set) {
	empty := s.communities(0)
	if len(empty) != 1 || s.probedOut(pool) {
		return 0
	}
	var failing, weak Set
	for i := range pool.All() {
		if rate := s.rateWithin(empty[0], i, pool); rate.Negative() {
			failing |= system.Only(i)
		} else if !rate.Known() {
			weak |= system.Only(i)
		}
	}
	if failing|weak == 0 {
		return 0
	}
	if s.whole == nil || s.environment != 0 {
		bounded, _ := s.bounded(empty[0], pool, failing|weak)
		return failing&bounded | (failing|weak)&s.compare(pool, 0, failing|weak).void
	}
	for i := range failing.All() {
		if !slices.ContainsFunc(pool.List(), func(j int) bool { return s.whole.slopes[i][j] > 0 }) {
			nonviable |= system.Only(i)
		}
	}
	return nonviable
}

// alwaysDeclines reports whether some population of a pool shrinks even at its best:
// its growth is monotonic in every state, and negative at the most favourable corner.
func (s *Solver) alwaysDeclines(pool Set) bool {
	f := s.faceOf(pool)
	if s.environment != 0 {
		return false
	}
	machine, point := f.growthAt(s.params), make([]float64, s.web.n)
	defer f.giveBack(machine)
	trends, before := make([]comparison, s.web.n), make([]float64, s.web.n)
	for j := range pool.All() {
		trends[j] = comparison{noBetter: pool, noWorse: pool}
		for k := range probeSizes {
			t := s.probe(point, pool, k)
			point[j] = sizes()[k]
			copy(before, machine.Eval(t, point, nil))
			point[j] *= sizes()[1] / sizes()[0]
			for i, growth := range machine.Eval(t, point, nil) {
				trends[j].note(i, growth, before[i])
			}
		}
	}
	return slices.ContainsFunc(f.list, func(i int) bool {
		for j := range pool.All() {
			point[j] = rare
			if !trends[j].noBetter.Has(i) {
				point[j] = escapeSize * escapeSize
			}
			if !(trends[j].noBetter | trends[j].noWorse).Has(i) {
				return false
			}
		}
		best := number.Number{Value: machine.Eval(0, point, nil)[i]}
		return !system.TraitsOf(f.parts[i].varying).Has(system.Forced) && f.parts[i].fixed.Mean(s.params).Plus(1, best).Negative()
	})
}

// explodes reports whether all of a pool can grow at once when they are huge.
func (s *Solver) explodes(pool Set) bool {
	if e := s.equationsOn(pool | s.environment); e != nil {
		push := make([]number.Number, s.web.n)
		for i := range pool.All() {
			push[i].Value = -1
		}
		direction, _ := e.slopes.Balance(push, pool|s.environment)
		return direction != nil && allPositive(direction, pool)
	}
	f, point := s.faceOf(pool), slices.Clone(s.setting.Start)
	return f.escapes.Get(s.params, f.pick(point), func() (bool, bool) {
		machine, growing := f.growthAt(s.params), make([]number.Number, s.web.n)
		defer f.giveBack(machine)
		for k := range escapeProbes {
			for i := range pool.All() {
				point[i] = escapeSize * math.Exp(math.Log(escapeRatio)*(system.Spread(k, i)-0.5))
			}
			for i, growth := range machine.Eval(0, point, nil) {
				// Growth must be of a size that no term without states makes up for.
				growing[i] = number.Number{Value: growth, Slack: math.Sqrt(escapeSize) / escapeRatio}
			}
			if allPositive(growing, pool) {
				return true, true
			}
		}
		return false, true
	})
}

func allPositive(numbers []number.Number, among Set) bool {
	for i := range among.All() {
		if !numbers[i].Positive() {
			return false
		}
	}
	return true
}
