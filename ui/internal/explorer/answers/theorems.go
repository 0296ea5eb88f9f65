package answers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
)

// A standing is how a theorem fares, from the most to the least worth a line.
type standing int

const (
	wrong standing = iota
	holds
	open
	fails
	suspended
)

var standings = [...]struct {
	sign, words string
	color       cell.Color
}{
	wrong:     {"!", "holds but is wrong", cell.Warn},
	holds:     {"✓", "holds", cell.Good},
	open:      {"?", "undecided", cell.Text},
	fails:     {"✗", "not met", cell.Dim},
	suspended: {"–", "only without noise", cell.Dim},
}

func standingOf(t analyze.Theorem) standing {
	switch {
	case t.Contradicted:
		return wrong
	case t.Suspended:
		return suspended
	case t.Holds == analyze.Holds:
		return holds
	case t.Holds == analyze.Fails:
		return fails
	}
	return open
}

// badge is a theorem's sign and number.
func badge(t analyze.Theorem) prose.Span {
	s := standings[standingOf(t)]
	if s.color == cell.Dim {
		return prose.Dim(s.sign + " " + t.ID)
	}
	return prose.Bold(s.color, s.sign+" "+t.ID)
}

func status(t analyze.Theorem) prose.Span {
	s := standings[standingOf(t)]
	if t.Pending && standingOf(t) == open {
		return prose.Dim("sampling…")
	}
	return prose.In(s.color, s.words)
}

// sides writes the two sides of a condition with the sign that is true of them.
func sides(c analyze.Condition) string {
	const leastDigits, mostDigits = 3, 10 // digits are added until the sides of an inequality differ
	switch {
	case c.Pending:
		return "…"
	case !c.Left.Known() || !c.Right.Known():
		return "undefined"
	}
	sign := string(c.Relation)
	switch {
	case c.Holds == analyze.Unknown:
		sign = "≈"
	case c.Holds == analyze.Holds:
	case c.Left.Value < c.Right.Value:
		sign = "<"
	case c.Left.Value > c.Right.Value:
		sign = ">"
	default:
		sign = "="
	}
	digits := leastDigits
	for (sign == "<" || sign == ">") && digits < mostDigits && cell.Number(c.Left.Value, digits) == cell.Number(c.Right.Value, digits) {
		digits++
	}
	return estimate(c.Left, cell.Number, digits) + " " + sign + " " + estimate(c.Right, cell.Number, digits)
}

// claims says in a few words what a theorem concludes.
func claims(m *model.Model, t analyze.Theorem) string {
	if len(t.Claims) > 1 && len(t.Claims) == len(m.States) && !slices.ContainsFunc(t.Claims, func(c model.Claim) bool { return c.Fate != t.Claims[0].Fate }) {
		switch t.Claims[0].Fate {
		case model.Persists:
			return "all persist"
		case model.Extinct:
			return "all die out"
		}
	}
	return lists.Join(t.Claims, func(c model.Claim) string { return m.States[c.State].Symbol + " " + fateWords(c.Fate).Text })
}

// claimVerb leads to a theorem's conclusion, so that it is not taken for a fact.
func claimVerb(t analyze.Theorem) string {
	if standingOf(t) <= holds {
		return "claims: "
	}
	return "would claim: "
}

// brief is a theorem on at most so many rows, with as much as they allow.
func (a Answers) brief(theme *cell.Theme, index, width, rows int) []prose.Line {
	m, t, idWidth := a.Scenario.Model, a.report().Theorems[index], 0
	for _, other := range m.Theorems {
		idWidth = max(idWidth, theme.Width(other.ID)+strings.Count(other.ID, " ")) // words need a wider gap
	}
	implies := func(text string) prose.Line {
		if text == "" {
			return nil
		}
		if standingOf(t) == holds {
			return prose.Line{prose.Dim(" ⇒ " + text)}
		}
		return prose.Line{prose.Dim("; " + claimVerb(t) + text)}
	}
	says, claimed := implies(cmp.Or(m.Theorems[index].Says, claims(m, t))), implies(cmp.Or(claims(m, t), m.Theorems[index].Says))
	words, all := prose.Line{status(t), prose.Dim(": ")}, conditions(t, t.Conditions)
	deciding := all
	if i := slices.IndexFunc(t.Conditions, func(c analyze.Condition) bool { return c.Holds == t.Holds }); i >= 0 && t.Holds != analyze.Holds {
		deciding = conditions(t, t.Conditions[i:i+1])
	}
	forms := [][]prose.Line{{words, all, says}, {words, all, claimed}, {words, deciding, claimed}, {words, deciding}, {deciding}}
	switch n := len(t.Conditions); {
	case n == 0:
		forms = [][]prose.Line{{{status(t)}, says}}
	case n > 1 && t.Holds == analyze.Holds:
		forms = append(forms, []prose.Line{words, conditions(t, t.Conditions[:1]), {prose.Dim(fmt.Sprintf(" and %d more", n-1))}})
	}
	var page prose.Page
	for _, form := range forms {
		page = prose.Page{Theme: theme, Width: width}
		page.Hanging(prose.Line{badge(t)}.Pad(theme, idWidth+3), slices.Concat(form...)...)
		if len(page.Lines) <= rows {
			break
		}
	}
	return page.Cut(rows)
}

func conditions(t analyze.Theorem, list []analyze.Condition) prose.Line {
	color := cell.Text
	if standingOf(t) >= fails {
		color = cell.Dim
	}
	var line prose.Line
	for i, c := range list {
		if i > 0 {
			line = append(line, prose.Dim(", "))
		}
		numbers := " (" + sides(c) + ")"
		if c.Holds == analyze.Fails {
			numbers = " (no: " + sides(c) + ")"
		}
		line = append(line, prose.In(color, c.Text), prose.Dim(numbers))
	}
	return line
}

// writeTheorems sets out every theorem in full.
func (a Answers) writeTheorems(p *prose.Page) {
	m, found := a.Scenario.Model, a.report().Theorems
	if len(m.Theorems) > 0 {
		p.Heading("Theorems")
	}
	for i, stated := range m.Theorems {
		if i > 0 {
			p.Gap()
		}
		if found == nil {
			p.Add(prose.Dim("? " + stated.ID))
			for _, c := range stated.Conditions {
				p.Hanging(prose.Line{prose.Dim("  ? ")}, prose.Plain(c.String()))
			}
			continue
		}
		t := found[i]
		p.Add(badge(t), prose.Plain(" "), status(t))
		for _, c := range t.Conditions {
			sign := [...]prose.Span{analyze.Unknown: prose.Dim("  ? "), analyze.Fails: prose.In(cell.Bad, "  ✗ "), analyze.Holds: prose.In(cell.Good, "  ✓ ")}
			p.Hanging(prose.Line{sign[c.Holds]}, prose.Plain(c.Text+"   "), prose.Dim("now "+sides(c)))
		}
		p.Hanging(prose.Line{prose.Dim("  " + claimVerb(t))}, prose.Plain(cmp.Or(stated.Says, claims(m, t))))
		if t.Why != "" {
			p.Hanging(prose.Line{prose.Plain("    ")}, prose.In(standings[standingOf(t)].color, t.Why))
		}
	}
}
