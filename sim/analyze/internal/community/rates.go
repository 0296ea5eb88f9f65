package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// A rate beyond hugeRate comes from a limit that is infinite, and one below
// tinyRate from a limit that is 0.
// At the size rare, x^−0.2 reaches the first and x^0.14 the second. No model's own rate is near either.
const hugeRate, tinyRate = 1e20, 1e-14

// rate is the invasion rate of population i into a community that lacks it.
func (s *Solver) rate(c *Community, i int) number.Number {
	if c.equations != nil && c.equations == s.whole {
		return tidy(s.average(c, i))
	}
	if rate, ok := c.rates[s.sampling][i]; ok {
		return rate
	}
	if c.rates[s.sampling] == nil {
		c.rates[s.sampling] = map[int]number.Number{}
	}
	unit := s.faceOf(c.Members | c.maybe).unitOf(i)
	var rate number.Number
	if s.web.isGroup(unit) {
		rate = s.groupRate(c, unit)
	} else {
		rate = s.average(c, i)
	}
	for j := range unit.All() {
		c.rates[s.sampling][j] = tidy(rate)
	}
	return tidy(rate)
}

// forSign finds a rate of which only the sign matters. A rough sample costs a hundredth of a full one, and mostly settles that.
func (s *Solver) forSign(rate func() number.Number) number.Number {
	if s.sampling <= simulate.Rough {
		return rate()
	}
	s.sampling = simulate.Rough
	rough := rate()
	s.sampling = s.setting.Effort
	// Its error comes from few paths, so it is given twice the margin.
	if math.Abs(rough.Value) > 2*rough.Margin() || rough.Known() && rough.Method != number.Sampling {
		return rough
	}
	return rate()
}

func (s *Solver) rateSign(c *Community, i int) number.Number {
	return s.forSign(func() number.Number { return s.rate(c, i) })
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
	case p.varying == expr.Zero:
		return fixed
	case p.needs == 0 || p.varying.Contains(growth.Unknown):
		return number.Unknown()
	case c.Doubt == Pending:
		return number.Pending()
	case c.inDoubt() || c.scattered:
		return number.Unknown()
	case p.infinite && k < s.web.n:
		return fixed.Plus(1, s.limitOf(c, k))
	}
	if c.face != nil {
		if at := slices.Index(c.face.averaged, k); at >= 0 && c.averages[at].Known() || at >= 0 && c.Doubt != None {
			return c.face.parts[k].fixed.Mean(s.params).Plus(1, c.averages[at])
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
	if system.TraitsOf(p.varying).Has(system.Forced) || p.varying.Uses(expr.OnPast) {
		if point, ok := s.rest(c, p.needs); ok {
			if mean := s.meanAt(p.whole, point); mean.Known() {
				return mean
			}
		}
	}
	f := s.web.face(p.needs)
	// One trajectory gives the means of all the states.
	if all := s.web.face(p.needs | c.Members | s.environment); k >= s.web.n && c.endless == 0 && !f.isLine() && !all.noisy(s.params) {
		f = all
	}
	return f.parts[k].fixed.Mean(s.params).Plus(1, s.averageOver(f, k))
}

// rest is the point at which some of a community's states, with all that drive them, come to rest.
func (s *Solver) rest(c *Community, needs Set) ([]float64, bool) {
	if needs == 0 {
		return make([]float64, s.web.n), true
	}
	if e := c.equations; e != nil && e.dissipative && e.slopes.Damped(c.Members) && needs&^e.face.states == 0 &&
		!e.face.inherent.Has(timed) && !e.face.noisy(s.params) {
		point := make([]float64, s.web.n)
		for i := range (c.Members | s.environment).All() {
			point[i] = c.means[i].Value
		}
		return point, true
	}
	f := s.web.faceBy(faceKey{needs, true})
	if c.inDoubt() || c.scattered || f.inherent.Has(timed) || f.noisy(s.params) {
		return nil, false
	}
	if c.still && needs&^c.face.states == 0 {
		return c.point, true
	}
	found := s.longRuns(f, fromAnywhere)
	runs := slices.DeleteFunc(slices.Clone(found.runs), func(r longRun) bool { return r.members != c.Members&needs })
	if found.doubt != None || len(runs) != 1 || !runs[0].still {
		return nil, false
	}
	return f.spread(runs[0].last), true
}

// frozen has each state replaced by a parameter, after the web's own.
func (w *web) frozen(states Set, formulas ...expr.Expr) []expr.Expr {
	with := map[expr.Expr]expr.Expr{}
	for i := range states.All() {
		with[expr.State(i)] = expr.Param(w.params + i)
	}
	for k, d := range w.equations.Delays {
		if states.Has(d.State) {
			with[expr.Past(k)] = expr.Param(w.params + d.State)
		}
	}
	return expr.Replace(formulas, with)
}

// meanAt is the mean over time of a formula whose states rest at a point.
func (s *Solver) meanAt(e expr.Expr, point []float64) number.Number {
	type key expr.Expr
	signal := memo.Once(&s.web.derived, key(e), func() *season.Signal {
		fixed, varying := s.web.equations.Split(s.web.frozen(system.Every(s.web.n), e)[0])
		if varying != expr.Zero {
			fixed = expr.Const(math.NaN())
		}
		return season.Compile(fixed)
	})
	return signal.Mean(slices.Concat(s.params, point))
}

// averageOver averages the varying part of formula k over the long run of a closed set of states.
func (s *Solver) averageOver(f *face, k int) number.Number {
	at := slices.Index(f.averaged, k)
	// A rate must hold from every start; a mean is wanted for the given one, unless transients move that.
	q, everywhere := fromTheStart, k < s.web.n || s.web.shortened
	if everywhere {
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
	if everywhere || f.noisy(s.params) {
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
// other rare populations of a pool, as it can where a half-saturation constant is set to 0.
func (s *Solver) rateWithin(c *Community, i int, pool Set) number.Number {
	// The others are 35 decades rarer or 25 commoner, so a ratio is at its limit to rounding, and all are still rare.
	const own, rarer, commoner = 1e-45, 1e-80, 1e-20
	rate, others := s.rateSign(c, i), pool&^c.Members
	if s.whole != nil || others.Len() < 2 || math.IsInf(rate.Value, 0) || !s.faceOf(pool).logged.Has(i) {
		return rate
	}
	f := s.faceOf(pool)
	machine, point := f.growthAt(s.params), f.spread(s.startOn(f))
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
	outsiders := pool &^ c.Members &^ c.maybe
	// weigh reports whether the rate is sure to be positive, and notes the doubt if it is not sure to be negative.
	weigh := func(rate number.Number, of Set) bool {
		if !rate.Positive() && !rate.Negative() {
			e.Maybe |= s.web.closure(c.Members|of) &^ c.Members
			e.sure, e.pending = e.sure && rate.Known(), e.pending || rate.Pending
			e.vague = e.vague || !rate.Pending && !c.inDoubt() && (!rate.Known() || rate.Error > 0 && s.setting.Effort == simulate.Full)
		}
		return rate.Positive()
	}
	if s.whole == nil {
		e.jointly = s.faceOf(c.Members | c.maybe).coupled(outsiders)
	}
	for i := range (outsiders &^ e.jointly).All() {
		if weigh(s.breakTie(s.rateWithin(c, i, pool), c, i), system.Only(i)) {
			return End{}, false
		}
	}
	if e.jointly != 0 && weigh(s.forSign(func() number.Number { return s.jointRate(c, e.jointly).rate }), e.jointly) {
		return End{}, false
	}
	return e, true
}
