package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

// A rate beyond hugeRate comes from a limit that is infinite, and one below
// tinyRate from a limit that is 0.
const hugeRate, tinyRate = 1e20, 1e-14

// rate is the invasion rate of population i into a community that lacks it.
func (s *Solver) rate(c *Community, i int) number.Number {
	if c.equations != nil && c.equations == s.whole {
		return tidy(s.average(c, i))
	}
	if c.rates == nil {
		c.rates = make([]number.Number, s.web.n)
	}
	if !c.rated.Has(i) {
		c.rates[i], c.rated = tidy(s.average(c, i)), c.rated|system.Only(i)
	}
	return c.rates[i]
}

func tidy(rate number.Number) number.Number {
	rate.Slack = max(rate.Slack, tinyRate)
	if math.Abs(rate.Value) > hugeRate {
		return number.Number{Value: rate.Value * math.Inf(1), Method: rate.Method}
	}
	return rate
}

// average is the long-run mean of formula k in a community, by the best means that applies.
func (s *Solver) average(c *Community, k int) number.Number {
	if e := c.equations; e != nil && e.affine[k] && (!e.fragile[k] || e.face.states == c.Members|s.environment) {
		return s.linearAverage(e, k, c.Members|s.environment, c.means)
	}
	p := s.faceOf(c.Members | c.maybe).parts[k]
	fixed := p.fixed.Mean(s.params)
	switch {
	case p.needs == 0:
		return fixed
	case c.Doubt == Pending:
		return number.Pending()
	case c.inDoubt():
		return number.Unknown()
	case p.infinite && k < s.web.n:
		return fixed.Plus(1, s.limitOf(c, k))
	}
	if c.face != nil {
		if at := slices.Index(c.face.averaged, k); at >= 0 && c.averages[at].Known() || at >= 0 && c.Doubt != None {
			return fixed.Plus(1, c.averages[at])
		}
	}
	if p.needs&c.endless != 0 {
		return number.Unknown()
	}
	if e := s.equationsOn(p.needs); e != nil && e.affine[k] && p.needs&^e.face.states == 0 {
		if means, _ := e.slopes.Balance(e.b, p.needs); means != nil {
			return s.linearAverage(e, k, p.needs, means)
		}
	}
	return fixed.Plus(1, s.averageOver(s.web.face(p.needs), k))
}

// averageOver averages the varying part of formula k over the long run of a closed set of states.
func (s *Solver) averageOver(f *face, k int) number.Number {
	at := slices.Index(f.averaged, k)
	// A rate must hold from every start; a mean is wanted for the given one.
	q := fromTheStart
	if k < s.web.n {
		q = fromAnywhere
	}
	found := s.longRuns(f, q)
	switch {
	case found.doubt == Pending:
		return number.Pending()
	case at < 0 || found.doubt != None || len(found.runs) == 0:
		return number.Unknown()
	}
	first := found.runs[0]
	if k >= s.web.n && k < 2*s.web.n && (s.web.populations &^ first.members).Has(k-s.web.n) {
		return number.Unknown() // it was asked for as one that lasts
	}
	if k < s.web.n || f.noisy(s.params) {
		for _, other := range found.runs[1:] {
			if other.doubt == None && other.averages[at].Differs(first.averages[at]) {
				return number.Unknown()
			}
		}
	}
	return first.averages[at]
}

// limitOf is the varying part of a growth rate that is infinite while the population is rare.
func (s *Solver) limitOf(c *Community, i int) number.Number {
	f := s.faceOf(c.Members)
	machine := f.growthAt(s.params)
	defer f.giveBack(machine)
	if value := machine.Eval(0, s.setting.Start, nil)[i]; math.Abs(value) > hugeRate {
		return number.Number{Value: value}
	}
	return number.Unknown()
}

// rateWithin is rate, but not known if its sign turns on the ratio of i to the
// other rare populations of a pool, as it can where predation goes by x/y.
func (s *Solver) rateWithin(c *Community, i int, pool Set) number.Number {
	const own, rarer, commoner = 1e-45, 1e-80, 1e-20
	rate, others := s.rate(c, i), pool&^c.Members
	if s.whole != nil || others.Len() < 2 || math.IsInf(rate.Value, 0) {
		return rate
	}
	f := s.faceOf(pool)
	machine, point := f.growthAt(s.params), slices.Clone(s.setting.Start)
	defer f.giveBack(machine)
	growthAt := func(size float64) float64 {
		for j := range others.All() {
			point[j] = size
		}
		point[i] = own
		return machine.Eval(0, point, nil)[i]
	}
	alone := growthAt(rarer)
	for _, size := range []float64{own, commoner} {
		if shifted := rate.Plus(1, number.Number{Value: growthAt(size) - alone}); rate.Positive() && !shifted.Positive() || rate.Negative() && !shifted.Negative() {
			return number.Unknown()
		}
	}
	return rate
}

// end reports whether no population of the pool is sure to invade a community.
func (s *Solver) end(c *Community, pool Set) (End, bool) {
	e := End{Community: c, Maybe: c.maybe, sure: !c.inDoubt(), pending: c.Doubt == Pending}
	for i := range (pool &^ c.Members &^ c.maybe).All() {
		rate := s.rateWithin(c, i, pool)
		if rate.Positive() {
			return End{}, false
		}
		if !rate.Negative() {
			e.Maybe |= system.Only(i)
			e.sure, e.pending = e.sure && rate.Known(), e.pending || rate.Pending
		}
	}
	return e, true
}
