package verify

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

const (
	// A sampled number is taken to be within so many standard errors of the truth. A normal error passes
	// that once in 16,000 checks, and a report has a few hundred at most.
	sureErrors = 4
	// rounding lets a number that ends in exactly 5 be printed either way.
	rounding = 1e-9
)

// judge compares statements with the analysis of one scenario.
type judge struct {
	scenario model.Scenario
	report   analyze.Report
}

func statusOf(agrees bool) Status {
	if agrees {
		return Agrees
	}
	return Differs
}

func (j judge) printed(ctx context.Context, p model.Printed) ([]Check, error) {
	switch {
	case p.Number != nil:
		check, err := j.number(ctx, *p.Number)
		return []Check{check}, err
	case p.Condition != nil:
		check, err := j.condition(ctx, *p.Condition, analyze.Full)
		return []Check{check}, err
	case p.Holds != "":
		return []Check{j.theorem(p.Holds, analyze.Holds)}, nil
	}
	return j.fates(p.Fates), nil
}

func (j judge) number(ctx context.Context, n model.PrintedNumber) (Check, error) {
	value, err := analyze.Evaluate(ctx, j.scenario, n.Formula, analyze.Thorough)
	check := Check{Subject: n.Formula.Text, Stated: number(n.Value), Found: estimate(value), Status: Inconclusive}
	if value.Known() {
		check.Status = statusOf(math.Abs(value.Value-n.Value) <= n.Within*(1+rounding)+sureErrors*value.Error)
	}
	return check, err
}

var truthWords = [...]string{analyze.Unknown: "cannot be told", analyze.Fails: "fails", analyze.Holds: "holds"}

func truthCheck(subject string, stated, found analyze.Truth, details []string) Check {
	check := Check{Subject: subject, Stated: truthWords[stated], Found: truthWords[found], Status: statusOf(stated == found)}
	if len(details) > 0 {
		check.Found += ": " + strings.Join(details, ", ")
	}
	if found == analyze.Unknown {
		check.Status = Inconclusive
	}
	return check
}

func (j judge) condition(ctx context.Context, c model.Condition, effort analyze.Effort) (Check, error) {
	result, err := analyze.Test(ctx, j.scenario, c, effort)
	return truthCheck(c.String(), analyze.Holds, result.Holds, []string{sides(result)}), err
}

var opposites = map[model.Relation]model.Relation{
	model.Less: model.GreaterEq, model.LessEq: model.Greater, model.Equal: model.NotEqual,
	model.GreaterEq: model.Less, model.Greater: model.LessEq, model.NotEqual: model.Equal,
}

// sides gives a condition's two numbers, with a sign between them that is true.
func sides(c analyze.Condition) string {
	relation := string(c.Relation)
	switch {
	case c.Holds == analyze.Unknown || !c.Left.Known() || !c.Right.Known():
		relation = "against"
	case c.Holds == analyze.Fails:
		relation = string(opposites[c.Relation])
	}
	return estimate(c.Left) + " " + relation + " " + estimate(c.Right)
}

// find looks up a theorem that the model's file names, and so has.
func (j judge) find(id string) analyze.Theorem {
	return j.report.Theorems[slices.IndexFunc(j.report.Theorems, func(t analyze.Theorem) bool { return t.ID == id })]
}

func (j judge) theorem(id string, stated analyze.Truth) Check {
	theorem := j.find(id)
	var details []string
	for _, c := range theorem.Conditions {
		if c.Holds == theorem.Holds {
			details = append(details, sides(c))
		}
	}
	if theorem.Suspended {
		details = []string{"noise is on"}
	}
	return truthCheck("theorem "+id, stated, theorem.Holds, details)
}

// wrong checks that a theorem holds and that its claim does not.
func (j judge) wrong(id string) Check {
	check, theorem := j.theorem(id, analyze.Holds), j.find(id)
	check.Stated = "holds, yet is wrong"
	switch {
	case theorem.Contradicted:
		check.Found = "holds, but " + j.claims(theorem).Found
	case check.Status == Agrees:
		check.Found, check.Status = "holds, and is not contradicted", Differs
	}
	return check
}

// claims sets the claims on which a contradicted theorem is wrong against the fates.
func (j judge) claims(theorem analyze.Theorem) Check {
	var stated, found []string
	for _, check := range j.fates(theorem.Claims) {
		if check.Status == Differs {
			stated, found = append(stated, check.Subject+" "+check.Stated), append(found, check.Subject+" "+check.Found)
		}
	}
	return Check{Subject: "theorem " + theorem.ID, Stated: strings.Join(stated, " and "), Found: strings.Join(found, " and "), Status: Differs}
}

var fateWords = map[model.Fate]string{
	model.Persists: "persists", model.Extinct: "dies out", model.DependsOnStart: "depends on the start",
	model.Undecided: "is undecided", model.NotPersistent: "is not persistent",
}

func (j judge) fates(claims []model.Claim) []Check {
	var checks []Check
	for _, claim := range claims {
		check := Check{Subject: j.scenario.Model.States[claim.State].Name, Stated: fateWords[claim.Fate], Found: "has no fate", Status: Differs}
		if species, ok := j.report.Of(claim.State); ok {
			check.Found = fateWords[species.Fate]
			if species.Rate.Known() {
				check.Found += " (invasion rate " + estimate(species.Rate) + ")"
			}
			check.Status = statusOf(species.Fate == claim.Fate || species.Fate == model.Extinct && claim.Fate == model.NotPersistent)
			if species.Fate == model.Undecided && claim.Fate != model.Undecided {
				check.Status = Inconclusive
			}
		}
		checks = append(checks, check)
	}
	return checks
}

func withMinus(text string) string { return strings.ReplaceAll(text, "-", "−") }

func number(v float64) string { return withMinus(strconv.FormatFloat(v, 'g', 6, 64)) }

// estimate prints a sampled number to the second digit of its error.
func estimate(e analyze.Estimate) string {
	// An error below this share does not touch the six digits of number. Beyond these decimals, an exponent is shorter.
	const negligible, mostDecimals = 1e-6, 9
	if !e.Known() {
		return "unknown"
	}
	if !(e.Error > negligible*math.Abs(e.Value)) || math.IsInf(e.Error, 0) {
		return number(e.Value)
	}
	if decimals := max(0, 1-int(math.Floor(math.Log10(e.Error)))); decimals <= mostDecimals {
		return withMinus(fmt.Sprintf("%.*f ± %.*f", decimals, e.Value, decimals, e.Error))
	}
	return withMinus(fmt.Sprintf("%.2g ± %.1g", e.Value, e.Error))
}
