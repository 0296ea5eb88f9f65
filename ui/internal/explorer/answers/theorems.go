package answers

import (
	"cmp"
	"slices"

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

// gaugeRow is a theorem's badge and its gauges.
func (a Answers) gaugeRow(theme *cell.Theme, t analyze.Theorem, width int) prose.Line {
	line := prose.Line{badge(t)}.Pad(theme, a.badgeWidth(theme))
	if len(t.Conditions) == 0 || t.Suspended {
		return append(line, status(t))
	}
	return append(line, gauges(theme, t, width-line.Width(theme))...)
}

func (a Answers) badgeWidth(theme *cell.Theme) (width int) {
	for _, t := range a.Scenario.Model.Theorems {
		width = max(width, theme.Width("✓ "+t.ID+"  "))
	}
	return width
}

// conclusion is what a theorem that holds says, in its own words if they fit.
func (a Answers) conclusion(theme *cell.Theme, index, width int) prose.Line {
	m, t := a.Scenario.Model, a.report().Theorems[index]
	verb := "⇒ "
	if t.Contradicted {
		verb = claimVerb(t)
	}
	say := func(text string) prose.Line {
		return append(prose.Line{}.Pad(theme, a.badgeWidth(theme)), prose.Dim(verb+text))
	}
	own, ours := m.Theorems[index].Says, claims(m, t)
	return prose.FirstFit(theme, width, say(cmp.Or(own, ours)), say(cmp.Or(ours, own)), say("press a to read what it says"))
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
			p.Hanging(prose.Line{sign[c.Holds]}, slices.Concat(gauge(c, usualGauge), prose.Line{prose.Plain("  " + c.Text + "   "), prose.Dim("now " + sides(c))})...)
		}
		p.Hanging(prose.Line{prose.Dim("  " + claimVerb(t))}, prose.Plain(cmp.Or(stated.Says, claims(m, t))))
		if t.Why != "" {
			p.Hanging(prose.Line{prose.Plain("    ")}, prose.In(standings[standingOf(t)].color, t.Why))
		}
	}
}
