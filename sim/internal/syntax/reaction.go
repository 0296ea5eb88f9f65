package syntax

import (
	"slices"
	"strconv"
)

// largestCount bounds the individuals of one kind on one side of a reaction.
const largestCount = 1_000_000

// Party is so many individuals of one kind, on one side of a reaction.
type Party struct {
	Count  int
	Name   string
	Offset int
}

// arrow finds the "->" of a line, and the number of its tokens. No formula has one.
func arrow(line []token) (at, length int) {
	for i, t := range line {
		switch {
		case t.is("→"), t.is(ratedArrowSign):
			return i, 1
		case t.is("-") && line[i+1].is(">"):
			return i, 2
		}
	}
	return -1, 0
}

// reaction reads "S + I -> 2 I : rate".
func reaction(line []token) (s Statement, err error) {
	at, length := arrow(line)
	if line[at].is(ratedArrowSign) {
		line = rateLast(line, at)
	}
	colon := slices.IndexFunc(line, func(t token) bool { return t.is(":") })
	if colon < at {
		return s, Errorf(line[at].offset, "a reaction ends with a colon and its rate, as in S + I -> 2 I : beta*S*I")
	}
	s = Statement{Form: Reaction, Offset: line[0].offset, body: slices.Clone(line[colon+1:])}
	s.Consumed, err = parties(joinNames(line[:at], nothingKnown))
	if err != nil {
		return s, err
	}
	s.Made, err = parties(joinNames(line[at+length:colon], nothingKnown))
	if err == nil && len(s.Consumed)+len(s.Made) == 0 {
		err = Errorf(s.Offset, "this reaction names no state")
	}
	return s, err
}

// rateLast moves the rate from above the arrow to after a colon.
func rateLast(line []token, arrow int) []token {
	end := arrow + 1 + closing(line[arrow+1:])
	if !line[arrow+1].is("{") || end <= arrow {
		return line
	}
	made := Statement{body: line[end+1:]}.unpunctuated()
	colon := token{kind: signToken, text: ":", offset: line[arrow].offset}
	return slices.Concat(line[:arrow+1], made[:len(made)-1], []token{colon}, line[arrow+2:end], line[len(line)-1:])
}

func parties(side []token) (all []Party, err error) {
	if len(side) == 1 && side[0].text == "0" {
		return nil, nil
	}
	for len(side) > 0 {
		party := Party{Count: 1, Offset: side[0].offset}
		if side[0].kind == numberToken && len(side) > 1 {
			party.Count, err = strconv.Atoi(side[0].text)
			if err != nil || party.Count < 1 || party.Count > largestCount {
				return nil, Errorf(party.Offset, "individuals come in whole numbers from 1 to %d, not %s", largestCount, side[0].text)
			}
			side = side[1:]
		}
		if side[0].kind != nameToken || len(side) == 2 || len(side) > 2 && !side[1].is("+") {
			return nil, Errorf(party.Offset, "each side of a reaction is empty, or a sum such as S + 2 I")
		}
		party.Name, side = side[0].text, side[min(2, len(side)):]
		all = append(all, party)
	}
	return all, nil
}

// CountOf is the number of individuals of one kind among some parties.
func CountOf(name string, parties []Party) (count int) {
	for _, p := range parties {
		if SameName(p.Name, name, false) {
			count += p.Count
		}
	}
	return count
}

// RateEquation is the equation that the reactions among the statements give a state, if any names it.
func RateEquation(name string, statements []Statement) (equation Statement, ok bool) {
	for _, s := range statements {
		made, consumed := CountOf(name, s.Made), CountOf(name, s.Consumed)
		if !ok && made+consumed > 0 {
			equation, ok = Statement{Form: Rate, Name: name, Offset: s.Offset}, true
		}
		if made != consumed {
			equation.body = append(equation.body, s.times(made-consumed)...)
		}
	}
	if len(equation.body) == 0 {
		equation.body = []token{{kind: numberToken, text: "0", offset: equation.Offset}}
	}
	equation.body = append(equation.body, token{kind: endToken, text: "", offset: equation.Offset})
	return equation, ok
}

// times is a multiple of a reaction's rate, as a term of a sum.
func (s Statement) times(count int) []token {
	sign := func(text string) token { return token{kind: signToken, text: text, offset: s.Offset} }
	term, rate := []token{sign("+")}, s.unpunctuated()
	rate = rate[:len(rate)-1]
	if count < 0 {
		term[0], count = sign("-"), -count
	}
	if count > 1 {
		term = append(term, token{kind: numberToken, text: strconv.Itoa(count), offset: s.Offset}, sign("*"))
	}
	depth, isProduct := 0, true
	for _, t := range rate {
		depth += t.nesting()
		if depth == 0 && t.kind == signToken && !slices.Contains([]string{")", "]", "}", "*", "/", "^", "√"}, t.text) && !t.is(fractionSign) {
			isProduct = false
		}
	}
	if isProduct {
		return append(term, rate...)
	}
	return slices.Concat(term, []token{sign("(")}, rate, []token{sign(")")})
}
