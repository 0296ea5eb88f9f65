package analyze

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/analyze/internal/community"
	"trophic/sim/analyze/internal/growth"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// mostNamed is the longest list of species that a sentence spells out. A matter of taste: more would bury the verdict.
const mostNamed = 5

// verbs say a fate of one species and of several. The empty fate is one still pending.
var verbs = map[model.Fate][2]string{
	model.Persists:       {"persists", "persist"},
	model.Extinct:        {"dies out", "die out"},
	model.NotPersistent:  {"does not persist", "do not persist"},
	model.DependsOnStart: {"depends on the start", "depend on the start"},
	model.Undecided:      {"is undecided", "are undecided"},
	"":                   {"is being worked out", "are being worked out"},
}

// doubts explain a fate, with the species' name for NAME.
var doubts = map[community.Doubt]string{
	community.Metastable: "From a good start NAME lasts very long, though noise would end it at last; from a poor one it dies out.",
	community.Unbounded:  "Nothing limits NAME, which can grow without bound.",
	community.Explosive:  "Populations can drive their own growth without limit, so the model has no long run there.",
	community.Cyclic:     "Species replace each other in a ring, and invasion rates do not settle whether NAME lasts.",
	community.Neutral:    "Nothing holds the populations at one level, so invasion rates do not settle whether NAME lasts.",
	community.Unsettled:  "Neither invasion rates nor simulation settle whether NAME lasts.",
	community.TooMany:    "There are too many possible communities to try them all.",
	community.Fading:     "The terms in t may shrink the size of NAME, or its rate of decay, towards 0 for ever, and paths need not keep up.",
	community.Unhandled:  "No method covers the long run of this kind of model.",

	community.AgainstPath:        "Invasion rates give NAME a fate that the path from this start does not bear out.",
	community.AgainstEquilibrium: "Invasion rates give NAME a fate that a stable equilibrium contradicts.",
	community.Unshown:            "The fate of NAME seems to depend on the start, but simulation confirmed no two starts that show it.",
}

func (a *analysis) symbol(state int) string { return a.s.Model.States[state].Symbol }

func (a *analysis) names(states []int) string {
	if len(states) > mostNamed {
		return fmt.Sprintf("%d species", len(states))
	}
	names := make([]string, len(states))
	for k, i := range states {
		names[k] = a.symbol(i)
	}
	return joined(names)
}

func joined(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// figure prints so many significant digits, with a true minus sign.
func figure(v float64, digits int) string {
	return strings.NewReplacer("-Inf", "−∞", "+Inf", "∞", "-", "−").Replace(fmt.Sprint(rounded(v, digits)))
}

func rounded(v float64, digits int) float64 {
	nearest, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return nearest
}

// significant counts the digits of an estimate down to the first of its error.
func significant(e Estimate) int {
	return int(max(1, min(15, 1+math.Floor(math.Log10(math.Abs(e.Value)))-math.Floor(math.Log10(e.Error)))))
}

// withError prints an estimate, with its error if it has one.
func withError(e Estimate, digits int) string {
	if e.Error > 0 {
		return figure(e.Value, min(digits, significant(e))) + " ± " + figure(e.Error, 1)
	}
	return figure(e.Value, digits)
}

func (a *analysis) verdict(species []Species) string {
	if len(species) == 0 {
		return "no state stays non-negative, so there are no fates"
	}
	groups := map[model.Fate][]int{}
	for _, sp := range species {
		if sp.Pending && sp.Fate == model.Undecided {
			sp.Fate = ""
		}
		groups[sp.Fate] = append(groups[sp.Fate], sp.State)
	}
	var clauses []string
	for _, fate := range []model.Fate{model.Persists, model.Extinct, model.DependsOnStart, model.Undecided, ""} {
		if group := groups[fate]; group != nil {
			clauses = append(clauses, a.names(group)+" "+verbs[fate][min(len(group)-1, 1)])
		}
	}
	return strings.Join(clauses, ", ")
}

// why is empty where the sign of the invasion rate says all.
func (a *analysis) why(sp Species, v community.Verdict) string {
	name := a.symbol(sp.State)
	switch {
	case v.Pending:
		return ""
	case v.Absent:
		return name + " starts at 0, and stays there."
	case v.Absorbed && sp.Fate == model.Extinct:
		return "The noise on " + name + " shrinks more slowly than " + name + " does, and carries it to 0 sooner or later."
	case sp.Fate == model.DependsOnStart && v.Doubt != community.Metastable:
		return a.threshold(sp, v) + strings.ReplaceAll(map[community.Doubt]string{
			community.Unbounded: " NAME can grow without bound.", community.Explosive: " NAME can blow up; if it cannot be that large, declare its bound.",
		}[v.Doubt], "NAME", name)
	case doubts[v.Doubt] != "" && (sp.Fate == model.Undecided || v.Doubt < community.Pending):
		return strings.ReplaceAll(doubts[v.Doubt], "NAME", name)
	case sp.Fate == model.Undecided:
		return "An invasion rate that decides it is 0, within its error, or has no value."
	case sp.Fate == model.Extinct && sp.Rate.Value > 0:
		return name + " can invade, but changes the community so that it is lost in the end."
	case v.Observed:
		return "Invasion rates do not settle this; it is what paths from several starts do."
	case sp.Slow:
		return fmt.Sprintf("%s dies out slowly: it takes about %s time units to fall a millionfold.", name, figure(sp.lifetime(), 2))
	}
	return ""
}

// threshold says which starts keep a state: by the equilibrium that parts them, if there is just one state and one such point.
func (a *analysis) threshold(sp Species, v community.Verdict) string {
	if len(a.s.Init) == 1 && !a.s.Traits().Has(growth.Beyond) && !a.s.RandomEquations() {
		lasts, lost := v.LastsFrom[0], v.LostFrom[0]
		between := slices.DeleteFunc(slices.Clone(a.positive().Points), func(e phase.Equilibrium) bool {
			return e.Stability != phase.Unstable || e.Point[0] < lost || e.Point[0] > lasts
		})
		if len(between) == 1 {
			return fmt.Sprintf("%s dies out from starts below %s, and lasts from starts above.", a.symbol(sp.State), figure(between[0].Point[0], 4))
		}
	}
	return "Some starts lead to " + a.ends() + "."
}

// ends lists the communities that the start chooses among.
func (a *analysis) ends() string {
	ends := a.solver.Ends()
	if len(ends) > mostNamed {
		return fmt.Sprintf("one of %d communities, others to another", len(ends))
	}
	var texts []string
	for _, members := range ends {
		members = a.space.Closure(members) & a.space.NonNegative // with those that have an inflow
		switch members.Len() {
		case 0:
			texts = append(texts, "extinction")
		case 1:
			texts = append(texts, a.names(members.List())+" alone")
		default:
			texts = append(texts, a.names(members.List())+" together")
		}
	}
	return strings.Join(texts, ", others to ")
}

func (a *analysis) contradiction(t model.Theorem, claim model.Claim, sp Species) string {
	name := a.symbol(sp.State)
	text := fmt.Sprintf("It says that %s %s, but %[1]s %[3]s", name, verbs[claim.Fate][0], verbs[sp.Fate][0])
	switch rate := sp.Rate.Value; {
	case a.fate(sp.State).Absent:
		return text + ", since it starts at 0."
	case sp.Fate == model.Persists && rate > 0 || sp.Fate == model.Extinct && rate < 0:
		place := "on its own"
		if len(sp.Among) > 0 {
			place = "beside " + a.names(sp.Among)
		}
		verb := map[bool]string{true: "grows", false: "shrinks"}[rate > 0]
		text += fmt.Sprintf(": when rare %s, it %s at rate %s", place, verb, withError(Estimate{math.Abs(rate), sp.Rate.Error}, 3))
	}
	return strings.TrimSpace(text + ". " + t.Flaw)
}

func (a *analysis) notes(r Report) (notes []string) {
	var stated, open, suspended int
	for _, t := range r.Theorems {
		if len(t.Conditions)+len(t.Claims) == 0 {
			continue
		}
		stated++
		if t.Holds != Fails {
			open++
		} else if t.Suspended {
			suspended++
		}
	}
	switch {
	case suspended > 0 && suspended == stated:
		notes = append(notes, "The theorems are about the model without noise, so none applies.")
	case stated > 0 && open == 0:
		notes = append(notes, "No theorem applies at these values.")
	}
	for _, sp := range r.Species {
		if !sp.Conflict {
			continue
		}
		var ids []string
		for _, t := range r.Theorems {
			if t.Holds == Holds && slices.ContainsFunc(t.Claims, func(c model.Claim) bool { return c.State == sp.State }) {
				ids = append(ids, t.ID)
			}
		}
		notes = append(notes, fmt.Sprintf("Theorems %s hold, but disagree on %s.", joined(ids), a.symbol(sp.State)))
	}
	return notes
}
