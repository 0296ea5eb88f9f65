package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/line"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// quadratureSlack is the relative error of a mean under a stationary law: three times the roughness that package line allows a
// panel.
const quadratureSlack = 1e-7

// lineCode is a face as a function of one coordinate, which takes the place of one of its states.
type lineCode struct {
	values *expr.Program // its drift and variance, then what is averaged, then the states
	// The ranges of the drift's numerator, which has the same zeros, of its slope, and of the switches in it.
	ranges *interval.Program
}

// lineCode takes state i for the coordinate, or the odds of the face's pair.
func (f *face) lineCode(i int) lineCode {
	type key int
	return memo.Once(&f.cache, key(i), func() lineCode {
		spec, k := f.spec(), slices.Index(f.list, i)
		x := expr.State(k)
		outputs := slices.Concat([]expr.Expr{spec.Drift[k], expr.SumOfSquares(spec.Noise[k])}, spec.Averaged)
		for c := range f.list {
			outputs = append(outputs, expr.State(c))
		}
		if f.pair != nil {
			_, renumbered := f.web.equations.Restrict(f.list)
			odds, states := f.pair.inOdds(x, renumbered)
			outputs[0], outputs[1] = spec.Generator(odds), spec.Variance(odds)
			outputs = expr.Replace(outputs, states)
		}
		drift := outputs[0]
		if numerator, _, ok := algebra.Expand(drift).Numerator(); ok {
			drift = numerator.Reduced(x)
		}
		ranged := append([]expr.Expr{drift, expr.Diff(drift, x)}, expr.Find(system.IsSwitch, drift)...)
		return lineCode{expr.Compile(outputs...), interval.Compile(ranged...)}
	})
}

// process is state i of an autonomous face, with the others held at a point. proved says that it will miss no zero of the drift.
func (s *Solver) process(f *face, i int, held []float64) (p line.Process, proved bool) {
	k, code := slices.Index(f.list, i), f.lineCode(i)
	machine, x := code.values.Machine(s.params), slices.Clone(held)
	p = line.Process{Lo: math.Inf(-1), Hi: math.Inf(1), Start: held[k], Eval: func(at float64) []float64 {
		x[k] = at
		return machine.Eval(0, x, nil)
	}}
	atZero := p.Eval(0)
	switch keepsSign := s.web.sys.KeepsSign(i); {
	case f.pair != nil:
		p.Lo, p.Start = 0, f.pair.odds(s.params, f.spread(held))
	case p.Start >= 0 && (s.web.nonNegative.Has(i) || atZero[0] >= 0 && atZero[1] == 0):
		p.Lo = 0
	case keepsSign:
		p.Hi = 0
	}
	if e := s.equationsOn(f.states); f.isLine() && e != nil && s.web.populations.Has(i) && e.slopes[i][i] < 0 && f.plainNoise {
		p.Logistic, p.Rest = true, (e.b[i].Value+p.Eval(1)[1]/2)/-e.slopes[i][i]
		return p, true
	}
	ranges, box := code.ranges.Machine(interval.Points(s.params)), interval.Points(held)
	p.Extra, proved = line.Isolate(p.Lo, p.Hi, func(cell interval.Interval) bool {
		box[k] = cell
		out := ranges.Eval(box)
		smooth := !slices.ContainsFunc(out[2:], func(mode interval.Interval) bool { return mode.Width() > 0 })
		return !out[0].Contains(0) || out[0].IsZero() || smooth && !out[1].Contains(0)
	})
	return p, proved
}

func (s *Solver) onLine(f *face) (findings, bool) {
	if !f.isLine() {
		return findings{}, false
	}
	found := s.remember(f, onTheLine, func() (found findings) {
		p, proved := s.process(f, (f.states &^ f.pinned).First(), s.startOn(f))
		method := number.Attractor
		found.scanned = !proved
		var runs []line.LongRun
		switch {
		case f.noisy(s.params):
			laws, ok := p.Laws(false)
			if !ok {
				return findings{doubt: Unsettled}
			}
			runs, method = laws, number.Quadrature
		case !p.Logistic && p.Still():
			return findings{doubt: Neutral}
		case !p.Logistic && p.Stalls():
			return findings{doubt: Unsettled}
		default:
			runs = p.Attractors()
		}
		for _, r := range runs {
			// Paths from inside the space stay there, so they never reach what lies outside.
			if run := s.lineRun(f, p, r, method); s.setting.Space.Contains(s.whereElse(f, run.last)) {
				found.runs = append(found.runs, run)
			}
		}
		return found
	})
	s.searched = s.searched || found.scanned
	// A state that is no population may be a clock, whose limit says nothing of its averages.
	clock := f.states&s.web.populations == 0 && (len(found.runs) == 0 || found.runs[0].doubt != None)
	return found, found.doubt != Unsettled && !clock
}

// breakTie gives a rate of exactly 0 the sign of the next term, as in x²(1 − x), if the invader is alone on a line without noise.
func (s *Solver) breakTie(rate number.Number, c *Community, i int) number.Number {
	if !(math.Abs(rate.Value) <= rate.Slack) || rate.Error > 0 || s.web.shortened || s.pool|s.environment != system.Only(i) {
		return rate
	}
	f := s.faceOf(c.Members | system.Only(i))
	if !f.isLine() || f.noisy(s.params) {
		return rate
	}
	p, _ := s.process(f, i, s.startOn(f))
	// At these shares of the start, growth must be clear of the rate's rounding, and agree. Any smaller would show the drift's rounding.
	var growths []float64
	for _, share := range []float64{1e-5, 1e-4, 1e-3} {
		growths = append(growths, p.Eval(share * p.Start)[0]/(share*p.Start))
	}
	if !(slices.Min(growths) > rate.Slack || slices.Max(growths) < -rate.Slack) {
		return rate
	}
	s.searched = true
	return number.Number{Value: growths[0]}
}

// driven is for a noisy state beside a quiet one that does not feel it. Once
// that has come to rest, the noisy one is alone on a line.
func (s *Solver) driven(f *face) (findings, bool) {
	if len(f.list) != 2 || f.gaps != nil || !f.inherent.Within(lineHandles) {
		return findings{}, false
	}
	driver, driven := f.list[0], f.list[1]
	if f.noisyIn(driver, s.params) {
		driver, driven = driven, driver
	}
	// A driver may rest on a switch, by flickering between its sides.
	if f.noisyIn(driver, s.params) || f.reads[driver].Has(driven) || f.switching.Has(driver) {
		return findings{}, false
	}
	alone, ok := s.onLine(s.web.face(system.Only(driver)))
	if !ok || alone.doubt != None || len(alone.runs) != 1 || !alone.runs[0].still {
		return findings{}, false
	}
	found := s.remember(f, onTheLine, func() findings {
		held := s.startOn(f)
		held[slices.Index(f.list, driver)] = alone.runs[0].last[0]
		p, _ := s.process(f, driven, held)
		if laws, ok := p.Laws(false); ok && len(laws) == 1 && laws[0].Kind == line.Stationary {
			return findings{runs: []longRun{s.lineRun(f, p, laws[0], number.Quadrature)}}
		}
		return findings{doubt: Unsettled}
	})
	return found, found.doubt == None
}

func (s *Solver) lineRun(f *face, p line.Process, r line.LongRun, method number.Method) longRun {
	result, slack := longRun{members: f.states & s.web.populations, still: r.Kind == line.Resting}, number.Rounding
	if method == number.Quadrature {
		slack = quadratureSlack
	}
	for _, v := range r.Averages[:len(f.averaged)] {
		result.averages = append(result.averages, tidy(number.Number{Value: v, Slack: slack * math.Abs(v), Method: method}))
	}
	result.last = slices.Clone(p.Eval(r.At)[2+len(f.averaged):])
	if f.pair != nil && r.Kind == line.Unbounded {
		// At infinite odds the pair's second is lost.
		result.members, result.still = s.web.closure(result.members&^system.Only(f.pair.second))&f.states, true
		result.averages[slices.Index(f.list, f.pair.second)].Value = 0
		return result
	}
	switch r.Kind {
	case line.Metastable:
		result.doubt = Metastable
	case line.Unbounded:
		result.doubt = Unbounded
		if math.Abs(p.Eval(r.At)[0]/r.At) > math.Sqrt(hugeRate) {
			result.doubt = Explosive
		}
	}
	return result
}
