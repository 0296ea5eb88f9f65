package cli

import (
	"maps"
	"strconv"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

// A bifurcation's parameter has more digits than other numbers, since two may be close together.
const placeDigits = 7

func (b *bifurcationsJSON) print(p page) {
	p.say(0, title(b.scenario))
	p.say(0, "Without noise, for "+b.span(b.From, b.To)+".")
	if b.Scope != "" {
		p.say(0, b.Scope)
	}
	if len(b.Points) == 0 {
		p.heading([]string{"No bifurcation was found.", "No cusp, Bogdanov-Takens point or Bautin point was found."}[len(b.axes)-1])
	}
	p.section("Bifurcations", lists.Convert(b.Points, func(e bifurcationJSON) []string {
		about := b.stateText(e.State)
		if e.Period > 0 {
			about += "; period " + cell.Number(float64(e.Period), digits)
		}
		return []string{b.place(e.At), e.name, about}
	}))
	p.section("Curves", lists.Convert(b.Curves, func(l locusJSON) []string {
		first, last := map[string]number{}, map[string]number{}
		for name, values := range l.At {
			first[name], last[name] = values[0], values[len(values)-1]
		}
		return []string{naming.Bifurcation(l.name, l.Criticality), "from " + b.place(first), "to " + b.place(last)}
	}))
	if !b.Complete {
		p.heading("Incomplete")
	}
	for _, g := range b.Gaps {
		where := "For " + b.span(g.From, g.To)
		if maps.Equal(g.From, g.To) {
			where = "At " + b.place(g.From)
		}
		if len(g.State) > 0 {
			where += " (" + b.stateText(g.State) + ")"
		}
		p.say(1, where+": "+g.Reason)
	}
}

func paramText(value number) string { return strconv.FormatFloat(float64(value), 'g', placeDigits, 64) }

func (b *bifurcationsJSON) place(at map[string]number) string {
	return lists.Join(b.axes, func(v model.Variable) string { return v.Symbol + " = " + paramText(at[v.Name]) })
}

func (b *bifurcationsJSON) span(from, to map[string]number) string {
	return strings.Join(lists.Convert(b.axes, func(v model.Variable) string {
		return v.Symbol + " from " + paramText(from[v.Name]) + " to " + paramText(to[v.Name])
	}), " and ")
}

func (b *bifurcationsJSON) stateText(state map[string]number) string {
	return lists.Join(b.scenario.Model.States, func(v model.Variable) string { return v.Symbol + " = " + cell.Number(float64(state[v.Name]), digits) })
}
