package verdicts

import (
	"fmt"
	"math"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

// grade is how a verdict stands against the oracle. A model has the worst of its states' grades.
type grade int

const (
	right       grade = iota
	unconfirmed       // the oracle is unclear
	undecided         // the analysis gives no sure fate
	wrong
)

func (g grade) String() string { return [...]string{"right", "unconfirmed", "undecided", "wrong"}[g] }

// judge also gives its reasons for calling a report wrong.
func judge(s *system, report analyze.Report, runs []run) (worst grade, reasons []string) {
	runs = slices.Clone(runs)
	for _, sp := range report.Species {
		for _, x := range [][]float64{sp.LastsFrom, sp.LostFrom} {
			if s.admits(x) && !slices.ContainsFunc(runs, func(r run) bool { return slices.Equal(r.start, x) }) {
				runs = append(runs, follow(s, x, quick, uint64(len(runs))))
			}
		}
	}
	for i, name := range s.names {
		sp, _ := report.Of(i)
		g, reason := undecided, ""
		switch sp.Fate {
		case model.Persists:
			g, reason = judgeAll(s, runs, i, kept, lost)
		case model.Extinct:
			g, reason = judgeAll(s, runs, i, lost, kept)
		case model.DependsOnStart:
			lasts, whyLasts := judgeStart(s, sp.LastsFrom, i, kept, lost)
			goes, whyGoes := judgeStart(s, sp.LostFrom, i, lost, kept)
			g, reason = max(lasts, goes), whyLasts+whyGoes
		}
		if g == wrong {
			reasons = append(reasons, fmt.Sprintf("%s: %s%s", name, sp.Fate, reason))
		}
		worst = max(worst, g)
	}
	return worst, reasons
}

// judgeAll holds a fate against every run. It replaces those that it repeats patiently.
func judgeAll(s *system, runs []run, state int, claimed, opposite finding) (grade, string) {
	doubted := false
	for n, r := range runs {
		if r.findings[state] != opposite {
			continue
		}
		if !r.repeated {
			runs[n] = follow(s, r.start, patient, r.seed)
			runs[n].repeated = true
		}
		if runs[n].findings[state] == opposite {
			return wrong, fmt.Sprintf(", but it is %s from %.4g", opposite, r.start)
		}
		doubted = doubted || runs[n].findings[state] == unclear
	}
	if doubted || overall(runs, state) != claimed {
		return unconfirmed, ""
	}
	return right, ""
}

// judgeStart holds one of the two starts of depends-on-start to what it is meant to show.
func judgeStart(s *system, start []float64, state int, claimed, opposite finding) (grade, string) {
	if !s.admits(start) {
		return wrong, fmt.Sprintf(", but %v is no start with all present on the level of the given one", start)
	}
	tries := []care{quick, patient}
	if s.noisy() {
		tries = append(slices.Repeat([]care{quick}, 12), patient) // chance takes part, so one path in several is enough
	}
	var runs []run
	for n, c := range tries {
		runs = append(runs, follow(s, start, c, uint64(n)))
		if count(runs, state, claimed) > 0 {
			return right, ""
		}
	}
	if runs[len(runs)-1].findings[state] == opposite && overall(runs, state) == opposite {
		return wrong, fmt.Sprintf(", but it is %s from %.4g", opposite, start)
	}
	return unconfirmed, ""
}

// admits reports whether x is a start that a fate speaks of.
func (s *system) admits(x []float64) bool {
	if len(x) != len(s.start) || !(slices.Min(x) > 0) || math.IsInf(slices.Max(x), 1) {
		return false
	}
	return !slices.ContainsFunc(s.totals, func(total []int) bool {
		return math.Abs(sum(x, total)/sum(s.start, total)-1) > 1e-6
	})
}
