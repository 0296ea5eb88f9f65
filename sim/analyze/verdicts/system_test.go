package verdicts

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// system is a generated model in two forms that share no code: the text of a
// file for the analysis, and closures for the oracle. It serves one goroutine.
// Another kind of dynamics needs a field here, its lines in file, and its step in path.advance.
type system struct {
	blocks       []string // what it was built from
	names        []string
	start        []float64
	coefficients []*coefficient
	fluxes       []flux
	season       *season
	shocks       []shock
	exchanges    []exchange
	motions      int
	resets       []reset
	regimes      *regimes
	lag          float64 // with which one flux arrives
	late         int     // that flux
	steps        []term  // of a map, which has no fluxes
	groups       [][]int // states that are worth making rare together
	totals       [][]int // disjoint sets of states whose sum stays as it starts
}

type coefficient struct {
	name       string
	value, now float64 // now follows the season
}

// season multiplies one coefficient by 1 + depth·sin(2πt/period).
type season struct {
	of            *coefficient
	depth, period float64
}

type term struct {
	text string
	at   func(x []float64) float64
}

// outside is the source of an inflow or a birth, and the end of a death.
const outside = -1

// flux takes rate from one state, and gives yield·rate to another.
type flux struct {
	from, to int
	yield    float64
	rate     term
}

// shock is environmental noise, σ·x dW.
type shock struct {
	state, motion int
	sigma         float64
}

// exchange is noise on a transfer: σ·from·to dW, divided by the sum of among if there is one.
type exchange struct {
	from, to, motion int
	among            []int
	sigma            float64
}

func (s *system) noisy() bool {
	return s.motions > 0 || s.regimes != nil || slices.ContainsFunc(s.resets, func(v reset) bool { return v.rate > 0 })
}

func (s *system) drift(t float64, regime int, x, past, dx []float64) {
	if r := s.regimes; r != nil {
		r.of.now = r.of.value * [2]float64{1, r.factor}[regime]
	}
	if p := s.season; p != nil {
		p.of.now = p.of.value * (1 + p.depth*math.Sin(2*math.Pi*t/p.period))
	}
	clear(dx)
	for i := range s.fluxes {
		f := &s.fluxes[i]
		rate := f.rate.at(x)
		if f.from != outside {
			dx[f.from] -= rate
		}
		if s.lag > 0 && i == s.late {
			rate = f.rate.at(past)
		}
		if f.to != outside {
			dx[f.to] += f.yield * rate
		}
	}
	for _, v := range s.resets {
		for _, i := range v.states {
			if v.compensated {
				dx[i] += v.rate * (1 - v.factor) * map[bool]float64{true: 0.5, false: 1}[v.drawn] * x[i]
			}
		}
	}
}

func (s *system) file() string {
	var b strings.Builder
	fmt.Fprintf(&b, "# %s\nequations = \"\"\"\n", strings.Join(s.blocks, ", "))
	if p := s.season; p != nil {
		fmt.Fprintf(&b, "%s = %smean*(1 + %g*sin(2*pi*t/%g))\n", p.of.name, p.of.name, p.depth, p.period)
	}
	if r := s.regimes; r != nil {
		fmt.Fprintf(&b, "%s = %[1]smean*regime(1, %g)\n", r.of.name, r.factor)
	}
	for i, name := range s.names {
		if s.steps != nil {
			fmt.Fprintf(&b, "%s(t+1) = %s%s\n", name, s.steps[i].text, s.yearsText(i))
		} else {
			fmt.Fprintf(&b, "d%s = (%s) dt%s\n", name, s.driftText(i), s.noiseText(i))
		}
	}
	b.WriteString("\"\"\"\n[initial]\n")
	for i, name := range s.names {
		fmt.Fprintf(&b, "%s = %g\n", name, s.start[i])
	}
	b.WriteString("[parameters]\n")
	for _, c := range s.coefficients {
		name := c.name
		if s.season != nil && s.season.of == c || s.regimes != nil && s.regimes.of == c {
			name += "mean"
		}
		fmt.Fprintf(&b, "%s = %g\n", name, c.value)
	}
	for i, n := range s.shocks {
		fmt.Fprintf(&b, "sigma%d = %g\n", i+1, n.sigma)
	}
	for i, n := range s.exchanges {
		fmt.Fprintf(&b, "eta%d = %g\n", i+1, n.sigma)
	}
	return b.String() + s.dynamicsText()
}

func (s *system) yearsText(state int) string {
	if k := slices.IndexFunc(s.shocks, func(n shock) bool { return n.state == state }); k >= 0 {
		return fmt.Sprintf("*exp(normal(0, sigma%d))", k+1)
	}
	return ""
}

func (s *system) driftText(state int) string {
	var gains, losses []string
	for k, f := range s.fluxes {
		if s.lag > 0 && k == s.late && f.to == state {
			f.rate.text = stateName.ReplaceAllString(f.rate.text, fmt.Sprintf("$0(t - %g)", s.lag))
		}
		switch {
		case f.from == state:
			losses = append(losses, " - "+f.rate.text)
		case f.to == state && f.yield == 1:
			gains = append(gains, f.rate.text)
		case f.to == state:
			gains = append(gains, fmt.Sprintf("%g*%s", f.yield, f.rate.text))
		}
	}
	return strings.TrimSpace(strings.Join(gains, " + ") + strings.Join(losses, ""))
}

func (s *system) noiseText(state int) (text string) {
	for i, n := range s.shocks {
		if n.state == state {
			text += fmt.Sprintf(" + sigma%d*%s dW%d", i+1, s.names[state], n.motion+1)
		}
	}
	for i, n := range s.exchanges {
		size := fmt.Sprintf("eta%d*%s*%s", i+1, s.names[n.from], s.names[n.to])
		if n.among != nil {
			size += "/" + s.sumText(n.among)
		}
		switch state {
		case n.from:
			text += fmt.Sprintf(" - (%s) dW%d", size, n.motion+1)
		case n.to:
			text += fmt.Sprintf(" + (%s) dW%d", size, n.motion+1)
		}
	}
	return text
}

func (s *system) sumText(states []int) string {
	if len(states) == 1 {
		return s.names[states[0]]
	}
	var names []string
	for _, i := range states {
		names = append(names, s.names[i])
	}
	return "(" + strings.Join(names, " + ") + ")"
}

func sum(x []float64, states []int) (total float64) {
	for _, i := range states {
		total += x[i]
	}
	return total
}

// share is part/whole, and 0 where both have vanished. Dividing first keeps a product of rare states from underflowing.
func share(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}
