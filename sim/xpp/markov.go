package xpp

import (
	"math"
	"strconv"
)

// chain is a markov variable, with its rates from each value to each, row by row.
type chain struct {
	variable *symbol
	size     int
	rates    []*node
}

// readMarkov reads NAME SIZE {rate} {rate} …, to which the rows below it have been joined.
func (f *file) readMarkov(at place, rest text) error {
	head := items(rest.before('{'))
	if len(head) != 2 {
		return f.errorAt(at, "expected markov name size, and then a row of {rate} for each value")
	}
	size, err := strconv.Atoi(head[1].name)
	if err != nil || size < 2 || size > maxChain {
		return f.errorAt(head[1].at, "a markov variable has from 2 to %d values", maxChain)
	}
	c := chain{variable: &symbol{role: roleState, name: head[0].name, at: head[0].at}, size: size}
	for open := rest.index('{'); open >= 0; open = rest.index('{') {
		entry, from := rest[open+1:].before('}'), rest[open].at
		rest = rest[open+1+len(entry):]
		rate := number(0)
		if isDiagonal := len(c.rates)%(size+1) == 0; !isDiagonal && len(entry.trim()) > 0 {
			rate, err = f.parseFormula(entry, from)
			if err != nil {
				return err
			}
		}
		c.rates = append(c.rates, rate)
	}
	if len(c.rates) != size*size {
		return f.errorAt(at, "markov %s needs %d rows of %[2]d rates, each in braces, and has %d rates", head[0].name, size, len(c.rates))
	}
	f.chains = append(f.chains, c)
	return f.declare(c.variable)
}

// translateChains gives each value of a chain one event, whose rate depends on the value that the chain leaves.
func (f *file) translateChains() error {
	for _, c := range f.chains {
		z := c.variable
		if f.discrete {
			return f.refuse(z.at, "markov in a map")
		}
		if z.value != math.Floor(z.value) || z.value < 0 || z.value >= float64(c.size) {
			return f.errorAt(z.at, "%s starts at %g, and its values are the whole numbers from 0 to %d", z.name, z.value, c.size-1)
		}
		z.min, z.max = 0, float64(c.size-1)
		for to := range c.size {
			if rate := c.rateInto(to); rate != nil {
				f.events = append(f.events, &event{z.at, "rate", rate, []change{{target: z, value: number(float64(to))}}})
			}
		}
	}
	return nil
}

// rateInto is nil if nothing leads to the value.
func (c chain) rateInto(to int) (total *node) {
	for from := range c.size {
		rate := c.rates[from*c.size+to]
		if rate.isNumber(0) {
			continue
		}
		isThere := operator("<", builtinCall("abs", operator("-", reference(c.variable), number(float64(from)))), number(0.5))
		term := builtinCall("if", isThere, rate, number(0))
		if total != nil {
			term = operator("+", total, term)
		}
		total = term
	}
	return total
}
