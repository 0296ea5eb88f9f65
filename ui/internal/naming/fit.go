package naming

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"trophic/sim/fit"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
)

// Split cuts lists of names at commas and spaces.
func Split(texts ...string) []string {
	return strings.FieldsFunc(strings.Join(texts, ","), func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

// Sentences makes a sentence of each warning.
func Sentences(warnings []string) []string {
	return lists.Convert(warnings, func(warning string) string { return "Warning: " + warning + "." })
}

// FitSummary says what was compared.
func FitSummary(r *fit.Result, d *fit.Data, log bool) string {
	what := "values"
	if log {
		what = "logarithms"
	}
	return fmt.Sprintf("Fitted to %d %s of %s, from t = %s to %s", r.Points, what,
		lists.Join(d.Columns, func(c fit.Column) string { return c.Name }), cell.Number(d.Times[0], 6), cell.Number(d.End(), 6))
}

// FitRows is a table of the estimates, with a row of headings.
func FitRows(r *fit.Result) [][]string {
	rows := [][]string{{"", "value", "standard error"}}
	for _, e := range r.Estimates {
		name, spread := e.Name, "none"
		if r.Scenario.Model.ParamIndex(name) < 0 {
			name += "(0)"
		}
		if !math.IsNaN(e.StdErr) {
			spread = cell.Number(e.StdErr, 2)
		}
		rows = append(rows, []string{name, cell.Number(e.Value, 5), spread})
	}
	return rows
}
