package cli

import (
	"fmt"
	"math"

	"trophic/sim/branch"
	"trophic/ui/internal/cell"
)

type attractorJSON struct {
	Kind           branch.AttractorKind `json:"kind"`
	Period         number               `json:"period"`
	Lyapunov       number               `json:"lyapunov"`
	LyapunovStderr number               `json:"lyapunov_stderr"`
	Why            string               `json:"why,omitempty"`
}

func attractorToJSON(a *branch.Attractor) *attractorJSON {
	if a == nil {
		return nil
	}
	return &attractorJSON{a.Kind, number(a.Period), number(a.Lyapunov), number(a.LyapunovError), a.Why}
}

func printAttractor(p page, a *branch.Attractor) {
	if a == nil {
		return
	}
	p.heading("Without noise, from this start")
	p.say(1, map[branch.AttractorKind]string{
		branch.AtEquilibrium: "The path comes to rest.",
		branch.OnCycle:       "The path settles on a cycle of period " + cell.Number(a.Period, 6) + ".",
		branch.OnTorus:       "The path winds round a torus: it never repeats, and is not chaotic.",
		branch.InChaos:       "The path is chaotic.",
		branch.Undecided:     "Undecided: " + a.Why + ".",
	}[a.Kind])
	switch {
	case a.LyapunovError > 0:
		p.say(1, fmt.Sprintf("Its largest Lyapunov exponent is %s ± %s.", cell.Number(a.Lyapunov, 3), cell.Number(a.LyapunovError, 1)))
	case !math.IsNaN(a.Lyapunov):
		p.say(1, "Its largest Lyapunov exponent is "+cell.Number(a.Lyapunov, 4)+".")
	}
}
