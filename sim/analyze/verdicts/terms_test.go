package verdicts

import (
	"fmt"
	"math"
	"strings"
)

func constant(k *coefficient) term {
	return term{k.name, func([]float64) float64 { return k.now }}
}

func (b *builder) linear(k *coefficient, i int) term {
	return term{k.name + "*" + b.names[i], func(x []float64) float64 { return k.now * x[i] }}
}

func (b *builder) massAction(k *coefficient, i int, others ...int) term {
	return term{fmt.Sprintf("%s*%s*%s", k.name, b.names[i], b.sumText(others)),
		func(x []float64) float64 { return k.now * x[i] * sum(x, others) }}
}

func (b *builder) logistic(r *coefficient, i int) term {
	k := b.coefficient("K", 1, 6)
	return term{fmt.Sprintf("%s*%s*(1 - %[2]s/%s)", r.name, b.names[i], k.name),
		func(x []float64) float64 { return r.now * x[i] * (1 - x[i]/k.now) }}
}

func (b *builder) bevertonHolt(r *coefficient, i int, crowd []int) term {
	c := b.coefficient("c", 0.3, 2)
	return term{fmt.Sprintf("%s*%s/(1 + %s*%s)", r.name, b.names[i], c.name, b.sumText(crowd)),
		func(x []float64) float64 { return r.now * x[i] / (1 + c.now*sum(x, crowd)) }}
}

// mateFinding is a birth rate with an Allee effect.
func (b *builder) mateFinding(r *coefficient, i int) term {
	h := b.coefficient("h", 0.2, 1.5)
	return term{fmt.Sprintf("%s*%s^2/(%s + %[2]s)", r.name, b.names[i], h.name),
		func(x []float64) float64 { return r.now * x[i] * x[i] / (h.now + x[i]) }}
}

// incidence also returns the states whose sum divides it, if any.
func (b *builder) incidence(s, i int, hosts []int) (term, []int) {
	beta := b.rate("beta", 0.3, 3)
	contact := b.massAction(beta, s, i)
	switch b.choose("mass action", "standard incidence", "saturating incidence") {
	case "standard incidence":
		return term{contact.text + "/" + b.sumText(hosts),
			func(x []float64) float64 { return beta.now * share(x[s], sum(x, hosts)) * x[i] }}, hosts
	case "saturating incidence":
		c := b.coefficient("c", 0.2, 3)
		return term{fmt.Sprintf("%s/(1 + %s*%s)", contact.text, c.name, b.names[i]),
			func(x []float64) float64 { return beta.now * x[s] * x[i] / (1 + c.now*x[i]) }}, nil
	}
	return contact, nil
}

func (b *builder) response(prey, predator int) term {
	a := b.rate("a", 0.5, 3)
	kind := b.choose("Holling I", "Holling II", "Holling III", "Beddington", "ratio-dependent")
	if kind == "Holling I" {
		return b.massAction(a, prey, predator)
	}
	h := b.coefficient("h", 0.3, 2)
	text := strings.NewReplacer("A", a.name, "H", h.name, "X", b.names[prey], "Y", b.names[predator]).Replace
	switch kind {
	case "Holling II":
		return term{text("A*X*Y/(H + X)"),
			func(x []float64) float64 { return a.now * x[prey] / (h.now + x[prey]) * x[predator] }}
	case "Holling III":
		return term{text("A*X^2*Y/(H + X^2)"),
			func(x []float64) float64 { return a.now * x[prey] * x[prey] / (h.now + x[prey]*x[prey]) * x[predator] }}
	case "Beddington":
		c := b.coefficient("c", 0.1, 2)
		return term{text("A*X*Y/(H + X + " + c.name + "*Y)"),
			func(x []float64) float64 {
				return a.now * x[prey] / (h.now + x[prey] + c.now*x[predator]) * x[predator]
			}}
	}
	return term{text("A*X*Y/(X + H*Y)"), func(x []float64) float64 {
		return a.now * share(min(x[prey], x[predator]), x[prey]+h.now*x[predator]) * max(x[prey], x[predator])
	}}
}

// payoff is what a strategy earns against the given frequencies.
func (b *builder) payoff(strategies []int) term {
	var row []*coefficient
	var parts []string
	for _, j := range strategies {
		k := b.rate("a", 0.3, 3)
		row, parts = append(row, k), append(parts, k.name+"*"+b.names[j])
	}
	return term{"(" + strings.Join(parts, " + ") + ")", func(x []float64) (total float64) {
		for n, j := range strategies {
			total += row[n].now * x[j]
		}
		return total
	}}
}

func (b *builder) times(i int, t term) term {
	return term{b.names[i] + "*" + t.text, func(x []float64) float64 { return x[i] * t.at(x) }}
}

func added(terms []term) term {
	var parts []string
	for _, t := range terms {
		parts = append(parts, t.text)
	}
	return term{"(" + strings.Join(parts, " + ") + ")", func(x []float64) (total float64) {
		for _, t := range terms {
			total += t.at(x)
		}
		return total
	}}
}

// generation is what a state leaves for the next step of a map, in a crowd.
func (b *builder) generation(r float64, i int, crowd term) term {
	x := b.names[i]
	switch b.choose("Ricker", "Ricker", "Beverton-Holt", "Allee effect") {
	case "Ricker":
		return term{fmt.Sprintf("%g*%s*exp(-%s)", r, x, crowd.text), func(x []float64) float64 { return r * x[i] * math.Exp(-crowd.at(x)) }}
	case "Beverton-Holt":
		return term{fmt.Sprintf("%g*%s/(1 + %s)", r, x, crowd.text), func(x []float64) float64 { return r * x[i] / (1 + crowd.at(x)) }}
	}
	h := b.number(0.2, 1.5)
	return term{fmt.Sprintf("%g*%s^2/(%g + %[2]s)/(1 + %[4]s)", r, x, h, crowd.text), func(x []float64) float64 { return r * x[i] * x[i] / (h + x[i]) / (1 + crowd.at(x)) }}
}

// thinned is the part of a term that escapes another state.
func (b *builder) thinned(t term, a float64, by int) term {
	return term{fmt.Sprintf("%s*exp(-%g*%s)", t.text, a, b.names[by]), func(x []float64) float64 { return t.at(x) * math.Exp(-a*x[by]) }}
}

func (b *builder) parasitoid(host, i int) {
	b.note("parasitoid")
	a, yield := b.number(0.2, 1), b.number(0.5, 2)
	b.steps[host] = b.thinned(b.steps[host], a, i)
	b.steps[i] = term{fmt.Sprintf("%g*%s*(1 - exp(-%g*%s))", yield, b.names[host], a, b.names[i]), func(x []float64) float64 { return -yield * x[host] * math.Expm1(-a*x[i]) }}
}
