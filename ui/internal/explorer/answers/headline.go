package answers

import (
	"slices"
	"strings"
	"unicode"

	"trophic/sim/analyze"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

// holding are the theorems that hold here, the wrong ones first. One without conditions says the same everywhere, and is left out.
func (a Answers) holding() (ids [holds + 1][]string) {
	for _, t := range a.report().Theorems {
		if s := standingOf(t); s == wrong || s == holds && len(t.Conditions) > 0 {
			ids[s] = append(ids[s], t.ID)
		}
	}
	return ids
}

// lead says which theorems hold, in full and in brief. Both are empty if the model has none, or there is no report.
func (a Answers) lead() (full, brief prose.Line) {
	theorems := a.report().Theorems
	for s, ids := range a.holding() {
		if len(ids) == 0 {
			continue
		}
		look, names := standings[s], strings.Join(ids, ", ")
		noun, verb := "Theorem ", look.words
		if len(ids) > 1 {
			noun, verb = "Theorems ", strings.NewReplacer("holds", "hold", " is ", " are ").Replace(verb)
		}
		if !strings.ContainsFunc(names, unicode.IsDigit) { // a name in words
			names = "“" + strings.Join(ids, "”, “") + "”"
		}
		if full != nil {
			full, brief, noun = append(full, prose.Plain("  ")), append(brief, prose.Plain("  ")), ""
		}
		full = append(full, prose.Bold(look.color, look.sign+" "+noun+names+" "+verb))
		brief = append(brief, prose.Bold(look.color, look.sign+" "+names+" "+verb[strings.LastIndex(verb, " ")+1:]))
	}
	some := func(s standing) bool {
		return slices.ContainsFunc(theorems, func(t analyze.Theorem) bool { return standingOf(t) == s && len(t.Conditions) > 0 })
	}
	switch {
	case full != nil:
		return full, brief
	case some(open):
		return prose.Line{prose.Plain("No theorem is known to hold")}, prose.Line{prose.Plain("theorems undecided")}
	case some(fails):
		return prose.Line{prose.Plain("No theorem holds")}, prose.Line{prose.Plain("no theorem")}
	case some(suspended):
		return prose.Line{prose.Plain("No theorem holds with noise")}, prose.Line{prose.Plain("no theorem")}
	}
	return nil, nil
}

// headline is which theorem holds and who survives, in the longest wording that fits.
func (a Answers) headline(theme *cell.Theme, width int) prose.Line {
	full, brief := a.lead()
	if full == nil {
		return a.verdict()
	}
	dot := prose.Line{prose.Dim(" · ")}
	return prose.FirstFit(theme, width, slices.Concat(full, dot, a.verdict()), slices.Concat(brief, dot, a.verdict()), slices.Concat(a.verdict(), dot, brief))
}
