package analyze

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// describeSpace says what was found beyond the obvious: populations that are all factors of their own equations need no mention.
func (a *analysis) describeSpace() (sentences []string) {
	sp := a.space
	var proved, free []int
	obvious := true
	for i := range a.s.Init {
		if !a.hasFate(i) {
			free = append(free, i)
		} else if !sp.Presumed.Has(i) {
			proved, obvious = append(proved, i), obvious && a.sys.KeepsSign(i)
		}
	}
	say := func(states []int, one, several string) {
		if len(states) > 0 {
			sentences = append(sentences, a.names(states)+" "+map[bool]string{true: one, false: several}[len(states) == 1]+".")
		}
	}
	if !obvious {
		say(proved, "stays at or above 0", "stay at or above 0")
	}
	say(sp.Presumed.List(), "stays at or above 0 from this start, though not from every one", "stay at or above 0 from this start, though not from every one")
	say(free, "can be negative, so it has no fate", "can be negative, so they have no fate")
	for _, t := range sp.Totals {
		sentences = append(sentences, fmt.Sprintf("%s stays %s.", a.sum(t), figure(t.Level, 6)))
	}
	for _, c := range sp.Constraints {
		sentences = append(sentences, c.Text+", as declared.")
	}
	if a.since > 0 {
		sentences = append(sentences, fmt.Sprintf("The last event at a listed time is at t = %s, and the analysis starts from there.", figure(a.since, 6)))
	}
	return append(sentences, sp.Dropped...)
}

func (a *analysis) sum(t system.Total) string {
	if t.States().Len() > 2*mostNamed {
		return fmt.Sprintf("A total of %d states", t.States().Len())
	}
	var text strings.Builder
	for i := range t.States().All() {
		if w := t.Weights[i]; text.Len() > 0 {
			text.WriteString(map[bool]string{true: " + ", false: " − "}[w > 0])
		}
		if size := figure(math.Abs(t.Weights[i]), 4); size != "1" {
			text.WriteString(size + " ")
		}
		text.WriteString(a.symbol(i))
	}
	return text.String()
}

// formulas prints terms of the equations, as a list.
func (a *analysis) formulas(terms []expr.Expr) string {
	if len(terms) > mostNamed {
		return fmt.Sprintf("%d terms, such as %s", len(terms), a.formulas(terms[:1]))
	}
	var texts []string
	for _, term := range terms {
		text := expr.Format(term, func(leaf expr.Expr) string {
			if leaf.Op() == expr.OpState {
				return a.symbol(leaf.Index())
			}
			return a.s.Model.Params[leaf.Index()].Symbol
		})
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return joined(texts)
}
