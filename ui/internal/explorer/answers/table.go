package answers

import (
	"math"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

// A column of the table of species.
type column struct {
	heading string
	least   int // width; it grows only for a cell that needs it, so the table stands still
	cell    func(state int) prose.Line
}

var (
	nothing = prose.Line{prose.Dim("–")}
	waiting = prose.Line{prose.Dim("…")}
)

// table is a heading and a row for each of the first states, populations first.
func (a Answers) table(theme *cell.Theme, width, rows int) []prose.Line {
	var states, others []int
	for i := range a.Scenario.Init {
		if analyze.HasFate(a.Scenario, i) {
			states = append(states, i)
		} else {
			others = append(others, i)
		}
	}
	hasFates := len(states) > 0
	states = append(states, others...)
	states = states[:min(len(states), max(rows, 0))]
	var columns []prose.Column
	for detail, used := fullDetail, width+1; detail >= 0 && used > width; detail-- {
		columns, used = fill(theme, a.columns(hasFates, detail), states, detail)
	}
	return prose.Beside(theme, columns...)
}

// Each level of detail adds something to the table, if the width allows.
const (
	withPredicted = iota + 1
	withRate
	withNames
	withSparkline
	withGaps
	withSince
	fullDetail = withSince
)

func (a Answers) columns(hasFates bool, detail int) []column {
	columns := []column{{"", 0, func(state int) prose.Line {
		line := prose.Line{prose.Bold(cell.Species(state), a.symbol(state))}
		if about := a.Scenario.Model.States[state].About; detail >= withNames && about != "" {
			line = append(line, prose.In(cell.Species(state), " "+about))
		}
		return line
	}}}
	if detail >= withSparkline {
		width := [...]int{withSparkline: 6, withGaps: 8, withSince: 16}[detail]
		columns = append(columns, column{"path", width, func(state int) prose.Line { return a.sparkline(state, width) }})
	}
	observed := column{"observed", len("rate -0.0123"), a.observed}
	if detail >= withSince && a.Path != nil {
		observed.heading, observed.least = "observed since t = "+cell.Number(a.Path.Since, 3), len("observed since t = 1000")
	}
	if !hasFates {
		return append(columns, observed)
	}
	if len(a.Scenario.Model.Theorems) > 0 {
		columns = append(columns, column{"paper", len("conflict !"), a.of(claim)})
	}
	columns = append(columns, a.fates(detail))
	if detail >= withGaps {
		columns = append(columns, column{"invasion rate", 0, a.of(rate)})
	} else if detail >= withRate {
		columns = append(columns, column{"invasion", len("invasion "), a.of(rate)})
	}
	if detail < withPredicted {
		return append(columns, observed)
	}
	return append(columns, observed, column{"predicted", 0, a.of(a.predicted)})
}

// fill writes the columns' cells, and adds up their widths.
func fill(theme *cell.Theme, columns []column, states []int, detail int) (filled []prose.Column, width int) {
	gap := 1
	if detail >= withGaps {
		gap = 2
	}
	for i, c := range columns {
		block := prose.Column{Lines: append([]prose.Line{{prose.Dim(c.heading)}}, lists.Convert(states, c.cell)...), Width: c.least}
		for _, text := range block.Lines {
			block.Width = max(block.Width, text.Width(theme))
		}
		if i < len(columns)-1 {
			block.Width += gap
		}
		filled, width = append(filled, block), width+block.Width
	}
	return filled, width
}

// of makes a column out of what a report says of each species.
func (a Answers) of(write func(analyze.Species) prose.Line) func(int) prose.Line {
	return func(state int) prose.Line {
		if species, ok := a.report().Of(state); ok {
			return write(species)
		}
		if a.Stale {
			return waiting
		}
		return nothing
	}
}

func claim(s analyze.Species) prose.Line {
	wrong := s.Fate == model.Persists && slices.Contains([]model.Fate{model.Extinct, model.NotPersistent}, s.Claim) ||
		s.Fate == model.Extinct && s.Claim == model.Persists
	switch {
	case s.Conflict:
		return prose.Line{prose.Bold(cell.Warn, "conflict !")}
	case s.Claim == "":
		return prose.Line{prose.Dim("silent")}
	case wrong && !s.Pending:
		return prose.Line{prose.Bold(cell.Warn, fateWords(s.Claim).Text+" !")}
	}
	return prose.Line{fateWords(s.Claim)}
}

// fates is the column of fates. Its heading is the last report's, so that it stands still while a slider moves.
func (a Answers) fates(detail int) column {
	var all []analyze.Species
	if a.Report != nil {
		all = a.Report.Species
	}
	heading, mixed := naming.FateHeading(all)
	return column{heading, max(len("persists"), len(heading)) + 1, a.of(func(s analyze.Species) prose.Line {
		switch {
		case !mixed || !naming.BySimulation(s):
			return fate(s)
		case detail < withNames:
			return append(fate(s), prose.Dim(" sim."))
		}
		return append(fate(s), prose.Dim(" "+naming.Simulated))
	})}
}

func fate(s analyze.Species) prose.Line {
	if s.Pending && s.Fate == model.Undecided {
		return waiting
	}
	words := fateWords(s.Fate)
	words.Style.Attr = cell.Bold
	return prose.Line{words}
}

func rate(s analyze.Species) prose.Line {
	switch {
	case s.Rate.Known():
		return prose.Line{prose.Plain(estimate(s.Rate, cell.Signed, 3))}
	case s.Pending:
		return prose.Line{prose.Dim("sampling…")}
	}
	return nothing
}

// predicted is the number that the observed one should tend to.
func (a Answers) predicted(s analyze.Species) prose.Line {
	switch {
	case s.Fate == model.Extinct && s.Decay.Known():
		return prose.Line{prose.Plain(estimate(s.Decay, cell.Signed, 3))}
	case s.Fate != model.Extinct && s.Mean.Known():
		return prose.Line{prose.Plain(estimate(s.Mean, cell.Number, 3))}
	case a.Refining:
		return waiting
	}
	return nothing
}

// observed is the time mean since the last change or, for a species that is to
// die out, the slope of its logarithm.
func (a Answers) observed(state int) prose.Line {
	if a.Path == nil || len(a.Path.Observed) == 0 || !a.Path.Scenario.Equal(a.Scenario) || math.IsNaN(a.Path.Observed[state].Mean) {
		return waiting
	}
	if a.Path.Err != nil {
		return prose.Line{prose.In(cell.Bad, "path failed")}
	}
	seen := a.Path.Observed[state]
	if _, log := a.Path.Trace.Last(state); math.IsInf(log, -1) && a.Scenario.IsPopulation(state) {
		return prose.Line{prose.Plain("gone")}
	}
	const rare = 1e-3 // of its long-run mean
	switch s, ok := a.report().Of(state); {
	case ok && s.Fate == model.Extinct:
		return prose.Line{prose.Dim("rate "), prose.Plain(cell.Signed(seen.Rate, 3))}
	case ok && s.Fate == model.Persists && s.Mean.Known() && seen.Mean < rare*s.Mean.Value && seen.Rate > 0:
		return prose.Line{prose.Plain("recovering")} // its curve still lies at 0, and a mean would seem to belie its fate
	}
	return prose.Line{prose.Dim("mean "), prose.Plain(cell.Number(seen.Mean, 3))}
}
