package model

import (
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// withRateEquations appends the equations that reactions give, in the order of [initial].
func withRateEquations(statements []syntax.Statement, starts []Variable) ([]syntax.Statement, error) {
	for _, s := range statements {
		for _, party := range slices.Concat(s.Consumed, s.Made) {
			if !slices.ContainsFunc(starts, func(v Variable) bool { return syntax.SameName(v.Name, party.Name, false) }) {
				return nil, missingStart(party.Offset, party.Name)
			}
		}
	}
	all := statements
	for _, start := range starts {
		if equation, ok := syntax.RateEquation(start.Name, statements); ok {
			all = append(all, equation)
		}
	}
	return all, nil
}

// printSides writes a reaction without its rate.
func (s *scope) printSides(l line) string {
	side := func(parties []syntax.Party) string {
		if len(parties) == 0 {
			return "∅"
		}
		return strings.Join(lists.Convert(parties, func(p syntax.Party) string {
			if p.Count == 1 {
				return s.symbol(p.Name)
			}
			return strconv.Itoa(p.Count) + " " + s.symbol(p.Name)
		}), " + ")
	}
	return side(l.Consumed) + " → " + side(l.Made)
}

// reaction is a line's reaction among the given states.
func (s *scope) reaction(l line, rate expr.Expr, states []Variable) system.Reaction {
	return system.Reaction{Text: s.printSides(l), Rate: rate, Change: lists.Convert(states, func(v Variable) float64 {
		return float64(syntax.CountOf(v.Name, l.Made) - syntax.CountOf(v.Name, l.Consumed))
	})}
}

// Reacts reports whether the model is written as reactions, so that the method Individuals applies.
func (m *Model) Reacts() bool { return len(m.system.Reactions) > 0 }
