package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

// note is a reading that may surprise, with the string that it stands in.
type note struct {
	syntax.Note
	source *document.Value
}

func (s *scope) note(source *document.Value, root *syntax.Node) {
	for _, n := range root.Notes {
		s.notes = append(s.notes, note{n, source})
	}
}

// readings says once how each doubtful notation was read, with all products in one warning.
func (r *reader) readings(_ *document.Value, names *scope) {
	var products []string
	var first note
	var said []note
	warn := func(n note, message string) {
		if !slices.Contains(said, n) && len(said) < mostListed {
			said, r.model.Warnings = append(said, n), append(r.model.Warnings, r.errorAt(n.source.OffsetOf(n.Offset), message))
		}
	}
	for _, n := range names.notes {
		switch b := names.bindings[syntax.Canonical(n.Text)]; {
		case n.Kind == syntax.LastCase:
			warn(n, `this last case is taken wherever no other holds; write \text{otherwise} if that is meant`)
		case n.Kind == syntax.NoDelay && b != nil && b.value.Valid() && b.value.Uses(expr.OnState):
			warn(n, n.Text+" is multiplied by the bracket here; only a state takes a time, with nothing before its bracket")
		case n.Kind == syntax.Product && len(products) <= mostListed && !slices.Contains(products, n.Text):
			if products == nil {
				first = n
			}
			products = append(products, n.Text)
		}
	}
	if len(products) > mostListed {
		products[mostListed] = "…"
	}
	if products != nil {
		said = nil
		warn(first, "read "+strings.Join(products, ", "))
	}
}

// respelt gives states their declared names where a paper writes ẋ, x_1 or X_t. A state that has
// an equation under its own name takes no other, so a definition may be called ẋ or dx_1.
func respelt(statements []syntax.Statement, starts []Variable) []syntax.Statement {
	taken := lists.Convert(statements, func(s syntax.Statement) int { return stateOf(s, starts) })
	adopt := func(k int) {
		for _, reading := range statements[k].Readings() {
			if i := stateOf(reading, starts); i >= 0 && (!slices.Contains(taken, i) || statements[k].Form == syntax.Rate) {
				statements[k], taken[k] = reading, i
				return
			}
		}
	}
	for k, s := range statements {
		for _, parties := range [][]syntax.Party{s.Consumed, s.Made} {
			for i := range parties {
				parties[i].Name = declaredState(parties[i].Name, starts)
			}
		}
		if taken[k] < 0 && (s.Form == syntax.Rate || s.Form == syntax.Step) {
			adopt(k)
		}
	}
	for k, s := range statements {
		if taken[k] < 0 && (s.Form == syntax.Bare || s.Form == syntax.Function) {
			adopt(k)
		}
	}
	return statements
}

func declaredState(name string, starts []Variable) string {
	for _, spelling := range syntax.Spellings(name) {
		if slices.ContainsFunc(starts, func(v Variable) bool { return syntax.SameName(v.Name, spelling, false) }) {
			return spelling
		}
	}
	return name
}

// fromLogarithm turns the drift and noise of ln x into those of x. Itô's formula adds half the variance; Stratonovich's chain rule is the usual one.
func fromLogarithm(x, drift expr.Expr, noise []expr.Expr, calculus Calculus) (expr.Expr, []expr.Expr) {
	if calculus == Ito {
		drift = expr.Add(drift, expr.Mul(expr.Const(0.5), expr.SumOfSquares(noise)))
	}
	return expr.Mul(x, drift), lists.Convert(noise, func(g expr.Expr) expr.Expr { return expr.Mul(x, g) })
}

// arithmetic is the value of a formula in numbers alone, such as 1/70.
func arithmetic(text string) (float64, error) {
	names := newScope()
	node, err := syntax.Parse(text, names.classify)
	if err != nil {
		return 0, err
	}
	formula, err := names.lower(node, nil)
	if err != nil || names.checkFormula(formula) != nil || formula.Uses(expr.OnTime) {
		return 0, fmt.Errorf("%.80q is not a number; a value may be arithmetic on numbers, and a formula in names goes in the equations", text)
	}
	value := expr.Compile(formula).Machine(nil).Eval(0, nil, nil)[0]
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%.80q is not a finite number", text)
	}
	return value, nil
}
