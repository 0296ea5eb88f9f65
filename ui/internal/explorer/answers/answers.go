// Package answers sets out who survives, three ways: what the paper claims,
// what the equations imply, and what the running path shows.
package answers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

// Answers is all that is known of a scenario at one moment.
type Answers struct {
	Scenario model.Scenario
	engine.Analysis
	Losses    *engine.Losses
	Path      *live.Snapshot    // nil, or of the same model
	Attractor *branch.Attractor // without noise; nil while it is not known
}

func (a Answers) verdict() prose.Line {
	switch {
	case a.Stale:
		return prose.Line{prose.Dim("Working it out…")}
	case a.Report == nil:
		return prose.Line{prose.Bold(cell.Bad, "The analysis failed")}
	case a.Refining:
		return prose.Line{prose.Bold(cell.Text, a.whoseVerdict()+a.Report.Verdict), prose.Dim(" · refining…")}
	}
	line := prose.Line{prose.Bold(cell.Text, a.whoseVerdict()+a.Report.Verdict)}
	if slow := slices.IndexFunc(a.Report.Species, func(s analyze.Species) bool { return s.Slow }); slow >= 0 {
		words := " (" + a.symbol(a.Report.Species[slow].State) + " slowly)"
		if strings.HasSuffix(" "+a.Report.Verdict, " "+a.symbol(a.Report.Species[slow].State)+" dies out") {
			words = " slowly"
		}
		line = append(line, prose.In(cell.Warn, words)) // or its curve would seem to belie it
	}
	return line
}

// report is the report of the present settings, or an empty one: an answer to
// earlier settings is never shown.
func (a Answers) report() analyze.Report {
	if a.Stale || a.Report == nil {
		return analyze.Report{}
	}
	return *a.Report
}

// A remark is a sentence or two that go with the table.
type remark struct {
	color       cell.Color
	text, brief string // brief, if there is one, stands in where room is short
	aside       bool   // it is only on the page of all answers
}

// remarks has the most important first.
func (a Answers) remarks() []remark {
	if a.Err != nil && !a.Stale {
		return []remark{{color: cell.Bad, text: a.Err.Error()}}
	}
	remarks := a.lossRemarks()
	report := a.report()
	for i, t := range report.Theorems {
		if t.Contradicted {
			remarks = append(remarks, refutation(t, a.Scenario.Model.Theorems[i].Flaw))
		}
	}
	for _, s := range report.Species {
		if s.Slow {
			remarks = append(remarks, remark{color: cell.Warn, text: s.Why})
		}
	}
	if s, ok := a.TwoStarts(); ok {
		m, name := a.Scenario.Model, a.symbol(s.State)
		remarks = append(remarks, remark{
			color: cell.Text,
			text:  fmt.Sprintf("%s lasts from %s (press e), and is lost from %s (press E).", name, StartText(m, s.LastsFrom), StartText(m, s.LostFrom)),
			brief: fmt.Sprintf("Press e for a start from which %s lasts, and E for one from which it is lost.", name),
		})
	}
	for _, note := range report.Notes {
		remarks = append(remarks, remark{color: cell.Text, text: note})
	}
	for _, s := range report.Species {
		why := remark{color: cell.Dim, text: s.Why}
		if s.Why != "" && !s.Slow && !slices.Contains(remarks, why) {
			remarks = append(remarks, why)
		}
	}
	// R₀ is the threshold that an epidemic is known by, but for a lone species it only repeats the invasion rate.
	grouped := slices.ContainsFunc(report.Species, func(s analyze.Species) bool { return len(s.Group) > 1 })
	for _, sentence := range slices.Concat(naming.Reproduction(a.Scenario.Model, report.Species), report.Space) {
		remarks = append(remarks, remark{color: cell.Dim, text: sentence, aside: !grouped && len(report.Theorems) > 0})
	}
	return remarks
}

// TwoStarts is the first species with a start that keeps it and one that loses it.
func (a Answers) TwoStarts() (analyze.Species, bool) {
	for _, s := range a.report().Species {
		if s.LastsFrom != nil && s.LostFrom != nil {
			return s, true
		}
	}
	return analyze.Species{}, false
}

// StartText is a start in words: "x = 0.3, y = 1".
func StartText(m *model.Model, start []float64) string {
	return lists.Join(lists.Indices(len(start)), func(i int) string { return m.States[i].Symbol + " = " + cell.Number(start[i], 4) })
}

// refutation says why a theorem is wrong. In brief it keeps the flaw and drops
// the clause on the invasion rate, which the table shows.
func refutation(t analyze.Theorem, flaw string) remark {
	r := remark{color: cell.Warn, text: t.Why}
	if verdict, _, hasRate := strings.Cut(strings.TrimSuffix(t.Why, flaw), ": "); hasRate {
		r.brief = strings.TrimSpace(verdict + ". " + flaw)
	}
	named := strings.NewReplacer("It says", t.ID+" says")
	r.text, r.brief = named.Replace(r.text), named.Replace(r.brief)
	return r
}

func (a Answers) symbol(state int) string { return a.Scenario.Model.States[state].Symbol }

// estimate writes a number to the digits that its standard error leaves, and
// that error, unless it is too small to touch them.
func estimate(e analyze.Estimate, write func(float64, int) string, digits int) string {
	if e.Error <= 0 {
		return write(e.Value, digits)
	}
	sure := int(math.Floor(math.Log10(max(math.Abs(e.Value), e.Error)))-math.Floor(math.Log10(e.Error))) + 1
	if sure > digits+1 {
		return write(e.Value, digits)
	}
	return write(e.Value, max(sure, 1)) + "±" + cell.Number(e.Error, 1)
}

func fateWords(fate model.Fate) prose.Span {
	switch fate {
	case model.Persists:
		return prose.In(cell.Good, "persists")
	case model.Extinct:
		return prose.In(cell.Bad, "dies out")
	case model.NotPersistent:
		return prose.In(cell.Bad, "averages 0")
	case model.DependsOnStart:
		return prose.In(cell.Warn, "depends on start")
	}
	return prose.In(cell.Warn, "undecided")
}
