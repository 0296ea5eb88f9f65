package verdicts

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// reset is an event, with one of a period, a rate and a limit on its first state. It multiplies its states
// by a factor, or by a uniform draw between that and 1.
type reset struct {
	period, rate, limit float64
	states              []int
	factor              float64
	drawn, compensated  bool
	to                  int     // gets what the states lose, unless it is outside
	released            int     // gets the release
	release             float64 // or 0
}

// regimes multiply one coefficient while the second of them is in force.
type regimes struct {
	of         *coefficient
	factor     float64
	leaveRates [2]float64
}

// hasDynamics reports whether model k goes beyond differential equations.
func hasDynamics(k int) bool { return k%3 == 2 }

// addDynamics gives a model one or two of events, jumps, regimes and a delay.
func (b *builder) addDynamics() {
	for range pick(b, 1, 1, 1, 2) {
		switch pick(b, "pulses", "pulses", "jumps", "jumps", "regimes", "regimes", "delay", "delay", "threshold") {
		case "pulses":
			b.note("pulses")
			b.addReset(reset{period: b.number(0.5, 5)})
		case "jumps":
			b.note("jumps")
			b.addReset(reset{rate: b.number(0.2, 1.5), drawn: b.chance(0.5), compensated: b.totals == nil && b.chance(0.3)})
		case "regimes":
			b.addRegimes()
		case "delay":
			b.addDelay()
		default:
			if b.totals == nil && !b.noisy() {
				b.note("threshold")
				b.addReset(reset{limit: b.number(0.5, 3)})
			}
		}
	}
	if b.resets == nil && b.regimes == nil && b.lag == 0 {
		b.note("pulses")
		b.addReset(reset{period: b.number(0.5, 5)})
	}
}

// addReset leaves totals as they are, so in a closed model it moves a part of one state to another.
func (b *builder) addReset(v reset) {
	order := b.random.Perm(len(b.names))
	v.factor, v.to, v.states = b.number(0.3, 0.9), outside, order[:1]
	switch {
	case b.totals != nil:
		v.to, v.drawn = order[1], false // two written draws would differ
	case b.chance(0.4):
		v.states, v.drawn = pick(b, b.groups...), false
	case !v.compensated && b.chance(0.4):
		b.note("releases")
		v.released, v.release = order[1], b.number(0.05, 1)
	}
	b.resets = append(b.resets, v)
}

func (b *builder) addRegimes() {
	if of := pick(b, b.rates...); b.season == nil || b.season.of != of {
		b.note("regimes")
		b.regimes = &regimes{of, b.number(0.2, 4), [2]float64{b.number(0.2, 3), b.number(0.2, 3)}}
	}
}

// addDelay makes a birth, a meal or a transfer reach its state late. Logistic births are left alone, as they can be negative.
func (b *builder) addDelay() {
	for _, k := range b.random.Perm(len(b.fluxes)) {
		if f := &b.fluxes[k]; b.totals == nil && b.lag == 0 && f.to != outside && stateName.MatchString(f.rate.text) && !strings.Contains(f.rate.text, "(1 -") {
			b.note("delay")
			b.late, b.lag = k, b.number(0.3, 4)
		}
	}
}

var stateName = regexp.MustCompile(`\b[xJAPSEIRUV]\d\b`)

// buildMap makes competitors, stages and parasitoids in whole steps.
func (b *builder) buildMap() {
	b.note("map")
	var hosts []int
	for b.size = min(b.size, 4); b.room() > 0; {
		i, r, c := b.state("x"), b.number(0.7, 12), b.number(0.2, 1)
		crowd := term{fmt.Sprintf("%g*%s", c, b.names[i]), func(x []float64) float64 { return c * x[i] }}
		for _, j := range hosts {
			w := b.number(0.1, 1)
			crowd = added([]term{crowd, {fmt.Sprintf("%g*%s", w, b.names[j]), func(x []float64) float64 { return w * x[j] }}})
		}
		b.steps, b.groups = append(b.steps, term{}), append(b.groups, []int{i})
		if hosts != nil && b.chance(0.4) {
			b.parasitoid(pick(b, hosts...), i)
			continue
		}
		b.steps[i] = b.generation(r, i, crowd)
		for _, j := range hosts {
			b.steps[j] = b.thinned(b.steps[j], b.number(0.05, 0.8), i)
		}
		if b.room() > 0 && b.chance(0.3) {
			b.juveniles(i)
		}
		hosts = append(hosts, i)
	}
	for i := range b.names {
		if b.chance(0.2) {
			b.note("random years")
			b.shocks, b.motions = append(b.shocks, shock{i, b.motions, b.number(0.1, 0.7)}), b.motions+1
		}
	}
}

// juveniles puts a year between the births of a state and their joining it.
func (b *builder) juveniles(adult int) {
	b.note("stages")
	young, mature, survive := b.state("J"), b.number(0.2, 0.9), b.number(0.1, 0.6)
	b.steps = append(b.steps, b.steps[adult])
	b.steps[adult] = term{fmt.Sprintf("(%g*%s + %g*%s)", mature, b.names[young], survive, b.names[adult]),
		func(x []float64) float64 { return mature*x[young] + survive*x[adult] }}
	b.groups[len(b.groups)-1] = []int{adult, young}
}

func (s *system) dynamicsText() string {
	var b strings.Builder
	if r := s.regimes; r != nil {
		fmt.Fprintf(&b, "[regimes]\nnames = ['first', 'second']\nrates = [[0, %g], [%g, 0]]\n", r.leaveRates[0], r.leaveRates[1])
	}
	for _, v := range s.resets {
		first := s.names[v.states[0]]
		switch b.WriteString("[[events]]\n"); {
		case v.period > 0:
			fmt.Fprintf(&b, "every = %g\n", v.period)
		case v.rate > 0:
			fmt.Fprintf(&b, "rate = %g\ncompensated = %t\n", v.rate, v.compensated)
		default:
			fmt.Fprintf(&b, "when = '%s >= %g'\n", first, v.limit)
		}
		var set []string
		for i, name := range s.names {
			switch {
			case slices.Contains(v.states, i) && v.drawn:
				set = append(set, fmt.Sprintf("%s = '%[1]s*uniform(%g, 1)'", name, v.factor))
			case slices.Contains(v.states, i):
				set = append(set, fmt.Sprintf("%s = '%[1]s*%g'", name, v.factor))
			case i == v.to:
				set = append(set, fmt.Sprintf("%s = '%[1]s + (1 - %g)*%s'", name, v.factor, first))
			case i == v.released && v.release > 0:
				set = append(set, fmt.Sprintf("%s = '%[1]s + %g'", name, v.release))
			}
		}
		fmt.Fprintf(&b, "set = { %s }\n", strings.Join(set, ", "))
	}
	return b.String()
}
