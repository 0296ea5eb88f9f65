package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/line"
	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/analyze/internal/number"
)

const quadratureSlack = 1e-7

// process is state i of an autonomous face, with any other state held at the given value.
func (s *Solver) process(f *face, i int, held float64) line.Process {
	k := slices.Index(f.list, i)
	machine, x := f.lineCode()[k].Machine(s.params), slices.Repeat([]float64{held}, len(f.list))
	p := line.Process{Lo: math.Inf(-1), Hi: math.Inf(1), Start: s.setting.Start[i], Eval: func(at float64) []float64 {
		x[k] = at
		return machine.Eval(0, x, nil)
	}}
	atZero := p.Eval(0)
	switch keepsSign := s.web.sys.KeepsSign(i); {
	case p.Start >= 0 && (keepsSign || atZero[0] >= 0 && atZero[1] == 0):
		p.Lo = 0
	case keepsSign:
		p.Hi = 0
	}
	if !f.isLine() {
		return p
	}
	if e := s.equationsOn(f.states); e != nil && s.web.populations.Has(i) && e.slopes[i][i] < 0 && f.plainNoise {
		p.Logistic, p.Rest = true, (e.b[i].Value+p.Eval(1)[1]/2)/-e.slopes[i][i]
	}
	return p
}

func (s *Solver) surveyLine(f *face) (survey, bool) {
	if !f.isLine() {
		return survey{}, false
	}
	found := s.remember(f, onTheLine, func() (found survey) {
		p, method := s.process(f, f.list[0], 0), number.Attractor
		var regimes []line.LongRun
		switch {
		case f.noisy(s.params):
			var ok bool
			if regimes, ok = p.Laws(false); !ok {
				return survey{doubt: Unsettled}
			}
			method = number.Quadrature
		case !p.Logistic && p.Still():
			return survey{doubt: Neutral}
		case !p.Logistic && p.Stalls():
			return survey{doubt: Unsettled}
		default:
			regimes = p.Attractors()
		}
		for _, r := range regimes {
			found.regimes = append(found.regimes, s.lineRegime(f, p, r, method))
		}
		return found
	})
	// A state that is no population may be a clock, whose limit says nothing of its averages.
	clock := f.states&s.web.populations == 0 && (len(found.regimes) == 0 || found.regimes[0].doubt != None)
	return found, found.doubt != Unsettled && !clock
}

// surveyDriven is for a noisy state beside a quiet one that does not feel it. Once
// that has come to rest, the noisy one is alone on a line.
func (s *Solver) surveyDriven(f *face) (survey, bool) {
	if len(f.list) != 2 || !f.inherent.Within(lineHandles) {
		return survey{}, false
	}
	driver, driven := f.list[0], f.list[1]
	if f.noisyIn(driver, s.params) {
		driver, driven = driven, driver
	}
	// A driver may rest on a switch, by flickering between its sides.
	if f.noisyIn(driver, s.params) || f.reads[driver].Has(driven) || f.switching.Has(driver) {
		return survey{}, false
	}
	alone, ok := s.surveyLine(s.web.face(lotka.Only(driver)))
	if !ok || alone.doubt != None || len(alone.regimes) != 1 || !alone.regimes[0].still {
		return survey{}, false
	}
	found := s.remember(f, onTheLine, func() survey {
		p := s.process(f, driven, alone.regimes[0].averages[0].Value)
		if laws, ok := p.Laws(false); ok && len(laws) == 1 && laws[0].Kind == line.Stationary {
			return survey{regimes: []regime{s.lineRegime(f, p, laws[0], number.Quadrature)}}
		}
		return survey{doubt: Unsettled}
	})
	return found, found.doubt == None
}

func (s *Solver) lineRegime(f *face, p line.Process, r line.LongRun, method number.Method) regime {
	result, slack := regime{members: f.states & s.web.populations, still: r.Kind == line.Resting}, number.Rounding
	if method == number.Quadrature {
		slack = quadratureSlack
	}
	for _, v := range r.Averages {
		result.averages = append(result.averages, tidy(number.Number{Value: v, Slack: slack * math.Abs(v), Method: method}))
	}
	switch r.Kind {
	case line.Metastable:
		result.doubt = Metastable
	case line.Unbounded:
		if result.doubt = Unbounded; math.Abs(p.Eval(r.At)[0]/r.At) > math.Sqrt(hugeRate) {
			result.doubt = Explosive
		}
	}
	return result
}
