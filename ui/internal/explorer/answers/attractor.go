package answers

import (
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

// motion says what the path does without noise, in full and in brief. Both are empty while that is not known,
// and for regimes, which leave no one path without chance.
func (a Answers) motion() (full, brief string) {
	if a.Attractor == nil || a.Scenario.Model.RegimeNames() != nil {
		return "", ""
	}
	switch found := a.Attractor; found.Kind {
	case branch.AtEquilibrium:
		return "comes to rest", "rests"
	case branch.OnCycle:
		period := cell.Number(found.Period, 3)
		return "cycles with period " + period, "cycles, T=" + period
	case branch.InChaos:
		exponent := estimate(analyze.Estimate{Value: found.Lyapunov, Error: found.LyapunovError}, cell.Number, 2)
		return "is chaotic with exponent " + exponent, "chaos, λ=" + exponent
	case branch.OnTorus:
		return "oscillates without repeating", "quasiperiodic"
	}
	return "has an undecided end", "end undecided"
}

// withMotion adds the path's motion to a line, in the longest wording that fits, and reports whether any does.
func (a Answers) withMotion(theme *cell.Theme, line prose.Line, width int) (prose.Line, bool) {
	full, brief := a.motion()
	if full == "" {
		return line, true
	}
	wordings := []string{"the path " + full, brief}
	if a.Scenario.Random() {
		wordings = []string{"without noise it " + full, "without noise: " + brief}
	}
	for _, words := range wordings {
		if len(line) > 0 {
			words = " · " + words
		}
		if longer := slices.Concat(line, prose.Line{prose.Plain(words)}); longer.Width(theme) <= width {
			return longer, true
		}
	}
	return line, false
}

func (a Answers) writeMotion(p *prose.Page) {
	switch full, _ := a.motion(); {
	case full == "":
	case a.Attractor.Kind == branch.Undecided:
		p.Paragraph(prose.Dim("Where the path ends up without noise is undecided: " + a.Attractor.Why + "."))
	default:
		p.Paragraph(prose.Plain("Without noise, the path from this start " + full + "."))
	}
}
