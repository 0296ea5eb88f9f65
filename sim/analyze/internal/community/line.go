package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/line"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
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

func (s *Solver) onLine(f *face) (findings, bool) {
	if !f.isLine() {
		return findings{}, false
	}
	found := s.remember(f, onTheLine, func() (found findings) {
		p, method := s.process(f, f.list[0], 0), number.Attractor
		var runs []line.LongRun
		switch {
		case f.noisy(s.params):
			var ok bool
			if runs, ok = p.Laws(false); !ok {
				return findings{doubt: Unsettled}
			}
			method = number.Quadrature
		case !p.Logistic && p.Still():
			return findings{doubt: Neutral}
		case !p.Logistic && p.Stalls():
			return findings{doubt: Unsettled}
		default:
			runs = p.Attractors()
		}
		for _, r := range runs {
			found.runs = append(found.runs, s.lineRun(f, p, r, method))
		}
		return found
	})
	// A state that is no population may be a clock, whose limit says nothing of its averages.
	clock := f.states&s.web.populations == 0 && (len(found.runs) == 0 || found.runs[0].doubt != None)
	return found, found.doubt != Unsettled && !clock
}

// driven is for a noisy state beside a quiet one that does not feel it. Once
// that has come to rest, the noisy one is alone on a line.
func (s *Solver) driven(f *face) (findings, bool) {
	if len(f.list) != 2 || !f.inherent.Within(lineHandles) {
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
		p := s.process(f, driven, alone.runs[0].averages[0].Value)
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
	for _, v := range r.Averages {
		result.averages = append(result.averages, tidy(number.Number{Value: v, Slack: slack * math.Abs(v), Method: method}))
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
