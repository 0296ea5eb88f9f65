package cli

import (
	"cmp"
	"fmt"
	"slices"

	"trophic/sim/model"
	"trophic/sim/verify"
)

var statusMarks = map[verify.Status]string{verify.Agrees: "✓", verify.Corrected: "!", verify.Differs: "✗", verify.Inconclusive: "?"}

func printAudits(p page, audits []audit, faults int) {
	for _, a := range audits {
		p.say(0, title(model.Scenario{Model: a.source}))
		for _, example := range a.Examples {
			p.say(0, "")
			p.say(1, cmp.Or(example.Preset, "The file's values")+". "+example.About)
			printChecks(p, 2, example.Printed, "printed", "computed")
			printChecks(p, 2, example.Simulated, "computed", "simulated: "+example.Run)
		}
		for _, correction := range a.Corrections {
			printCorrection(p, correction)
		}
		for _, s := range a.Searches {
			printSearch(p, s)
		}
		p.say(0, "")
	}
	p.say(0, "✓ agrees   ! differs, as a correction explains   ? cannot be told   ✗ differs")
	switch {
	case !slices.ContainsFunc(audits, audit.testedAny):
		p.say(0, "Nothing was tested: no statement or fate could be confirmed or refuted.")
	case faults == 0:
		p.say(0, "No unexplained difference.")
	}
}

func printChecks(p page, level int, checks []verify.Check, stated, found string) {
	if len(checks) == 0 {
		return
	}
	rows := [][]string{{"", stated, found}}
	for _, c := range checks {
		if c.Correction != "" {
			c.Found += " [" + c.Correction + "]"
		}
		rows = append(rows, []string{statusMarks[c.Status] + " " + c.Subject, c.Stated, c.Found})
	}
	p.table(level, p.wrapped(level, rows))
}

func printCorrection(p page, c verify.Correction) {
	p.say(0, "")
	p.say(1, "Correction ["+c.ID+"]. "+c.Text)
	if len(c.Facts) == 0 {
		p.say(2, "There is nothing to compute.")
	}
	var checks []verify.Check
	for _, fact := range c.Facts {
		for _, check := range fact.Checks {
			check.Subject = fact.Where + ": " + check.Subject
			checks = append(checks, check)
		}
	}
	printChecks(p, 2, checks, "stated", "recomputed")
}

func printSearch(p page, s search) {
	p.say(0, "")
	switch c := s.Counterexample; {
	case c != nil:
		mark := statusMarks[verify.Differs]
		if c.Flaw != "" {
			mark = statusMarks[verify.Corrected]
		}
		p.say(1, fmt.Sprintf("%s Theorem %s has a counterexample: it claims that %s, but %s. %s", mark, s.Theorem, c.Claimed, c.Actual, c.Flaw))
		p.table(2, [][]string{{c.Command}})
	case s.Tested == 0:
		p.say(1, fmt.Sprintf("? Theorem %s: no counterexample, but it could be tested at none of the %d points tried.", s.Theorem, s.Tried))
	default:
		p.say(1, fmt.Sprintf("✓ Theorem %s: no counterexample at the %d points, of %d tried, where it could be tested.", s.Theorem, s.Tested, s.Tried))
	}
}
