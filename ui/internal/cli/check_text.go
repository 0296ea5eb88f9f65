package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

var truthMarks = map[analyze.Truth]string{analyze.Holds: "✓", analyze.Fails: "✗", analyze.Unknown: "?"}

func (f findings) print(p page) {
	s, m := f.scenario, f.scenario.Model
	p.say(0, title(s))
	if len(m.Params) > 0 {
		p.say(0, valuesText(m.Params, s.Params))
	}
	if ours := s.Origin().Ours; ours != "" {
		p.say(0, "Values that are ours, not the paper's: "+ours+".")
	}
	if s.Noisy() {
		p.say(0, "The noise is in the sense of "+m.Calculus.Title()+".")
	}
	if s.Method == model.Individuals {
		p.say(0, "These answers are the rate equations'. Individuals can also be lost by chance: the command ensemble says when.")
	}
	for _, sentence := range f.report.Space {
		p.say(0, sentence)
	}
	p.heading(f.report.Verdict)
	f.printSpecies(p)
	f.printTheorems(p)
	p.section("Quantities", lists.Convert(f.report.Quantities, quantityRow))
	if len(f.critical) > 0 {
		p.heading("Nearest critical noise")
	}
	for _, mark := range f.critical {
		p.say(1, mark.Text)
	}
	f.printEquilibria(p)
	printAttractor(p, f.attractor)
}

func valuesText(variables []model.Variable, values []float64) string {
	parts := make([]string, len(variables))
	for i, v := range variables {
		parts[i] = v.Symbol + "=" + number(values[i]).String()
	}
	return strings.Join(parts, " ")
}

func (f findings) printSpecies(p page) {
	if len(f.report.Species) == 0 {
		return
	}
	m := f.scenario.Model
	paper := func(text string) string {
		if len(m.Theorems) == 0 {
			return ""
		}
		return text
	}
	heading, mixed := naming.FateHeading(f.report.Species)
	rows := [][]string{{"", paper("theorems"), heading, "invasion rate", "long-run mean", "rate found by"}}
	notes := naming.Reproduction(m, f.report.Species)
	for _, sp := range f.report.Species {
		claim := cmp.Or(string(sp.Claim), "silent")
		if sp.Conflict {
			claim = "conflict"
		}
		rate := estimateText(sp.Rate)
		if sp.Rate.Value > 0 {
			rate = "+" + rate
		}
		if sp.Group == nil && !sp.Rate.Known() {
			rate = "none"
		}
		state, fate := m.States[sp.State], string(sp.Fate)
		if mixed && naming.BySimulation(sp) {
			fate += " (" + naming.Simulated + ")"
		}
		rows = append(rows, []string{state.Symbol + " " + state.About, paper(claim), fate, rate, estimateText(sp.Mean), string(sp.Method)})
		if sp.Why != "" && !slices.Contains(notes, sp.Why) {
			notes = append(notes, sp.Why)
		}
		if sp.LastsFrom != nil && sp.LostFrom != nil {
			notes = append(notes, fmt.Sprintf("%s lasts from %s, and is lost from %s.", state.Symbol, valuesText(m.States, sp.LastsFrom), valuesText(m.States, sp.LostFrom)))
		}
	}
	if f.report.MeansWait {
		notes = append(notes, "Add --means to sample the means that have no closed form.")
	}
	p.table(1, rows)
	for _, note := range notes {
		p.say(1, note)
	}
}

func (f findings) printTheorems(p page) {
	if len(f.report.Theorems) == 0 {
		return
	}
	p.heading("Theorems")
	for i, t := range f.report.Theorems {
		mark, status := truthMarks[t.Holds], map[analyze.Truth]string{analyze.Holds: "holds", analyze.Fails: "does not hold", analyze.Unknown: "is undecided"}[t.Holds]
		switch {
		case t.Contradicted:
			mark, status = "!", "holds, but is wrong"
		case t.Suspended:
			status = "does not apply"
		}
		p.say(1, fmt.Sprintf("%s %s %s. It claims: %s.", mark, t.ID, status, claimText(f.scenario.Model, i)))
		p.table(3, lists.Convert(t.Conditions, conditionRow))
		if t.Why != "" && !t.Suspended {
			p.say(3, t.Why)
		}
	}
	for _, note := range f.report.Notes {
		p.say(1, note)
	}
}

func claimText(m *model.Model, theorem int) string {
	claims := lists.Join(m.Theorems[theorem].Claims, func(c model.Claim) string { return m.States[c.State].Symbol + " " + string(c.Fate) })
	return cmp.Or(m.Theorems[theorem].Says, claims, "nothing")
}

func conditionRow(c analyze.Condition) []string {
	return []string{truthMarks[c.Holds] + " " + c.Text, estimateText(c.Left) + " against " + estimateText(c.Right)}
}

func quantityRow(q analyze.Quantity) []string {
	return []string{q.Symbol, estimateText(q.Estimate), q.About}
}

func (f findings) printEquilibria(p page) {
	p.heading("Equilibria without noise")
	header := lists.Convert(f.scenario.Model.States, func(v model.Variable) string { return v.Symbol })
	spectrum := "eigenvalues"
	if f.scenario.Model.IsMap() {
		spectrum = "multipliers"
	}
	rows := [][]string{append(header, "kind", spectrum)}
	listed, omitted := f.shortList()
	for _, e := range listed {
		row := lists.Convert(e.Point, func(v float64) string { return cell.Number(v, digits+2) })
		rows = append(rows, append(row, kindText(e), eigenvaluesText(e.Eigenvalues)))
	}
	if len(rows) > 1 {
		p.table(1, rows)
	} else {
		p.say(1, "None found.")
	}
	for _, note := range f.equilibriaNotes(omitted) {
		p.say(1, note)
	}
}

func kindText(e phase.Equilibrium) string {
	if text := e.Describe(); e.Kind == phase.Real || strings.Contains(text, string(e.Kind)) {
		return text
	}
	return string(e.Kind) + ", " + e.Describe()
}

func eigenvaluesText(values []complex128) string {
	var parts []string
	for _, v := range values {
		switch re := cell.Number(real(v), digits); {
		case imag(v) == 0:
			parts = append(parts, re)
		case imag(v) > 0: // stands for its conjugate too
			parts = append(parts, re+" ± "+cell.Number(math.Abs(imag(v)), digits)+"i")
		}
	}
	return strings.Join(parts, ", ")
}
