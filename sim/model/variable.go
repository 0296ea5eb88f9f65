package model

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

// Variable is a number with a slider: a parameter, or the start of a state.
type Variable struct {
	Name     string
	Symbol   string // the name in real notation
	About    string
	Group    string
	Value    float64
	Min, Max float64 // the slider's range, which a typed value may pass
	Domain   Domain
	Noise    bool // a parameter that appears in noise terms only
}

// Names lists the variables' names.
func Names(variables []Variable) []string {
	return lists.Convert(variables, func(v Variable) string { return v.Name })
}

// Check returns an error if the variable cannot take the value.
func (v Variable) Check(value float64) error {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return fmt.Errorf("%s must be a finite number, not %v", v.Name, value)
	case !v.Domain.Contains(value):
		return fmt.Errorf("%s must be %s, not %g", v.Name, v.Domain, value)
	}
	return nil
}

// Domain is the interval of values that make sense. Its ends may be infinite.
type Domain struct {
	Low, High         float64
	LowOpen, HighOpen bool
}

// Contains reports whether value is in the domain.
func (d Domain) Contains(value float64) bool {
	return (value > d.Low || value == d.Low && !d.LowOpen) && (value < d.High || value == d.High && !d.HighOpen)
}

func (d Domain) String() string {
	var bounds []string
	if !math.IsInf(d.Low, 0) {
		bounds = append(bounds, fmt.Sprintf(map[bool]string{false: "at least %g", true: "above %g"}[d.LowOpen], d.Low))
	}
	if !math.IsInf(d.High, 0) {
		bounds = append(bounds, fmt.Sprintf(map[bool]string{false: "at most %g", true: "below %g"}[d.HighOpen], d.High))
	}
	if bounds == nil {
		return "any number"
	}
	return strings.Join(bounds, " and ")
}

// ParseNumber reads a finite number as people type it: with a decimal point or
// comma, a true minus sign or full-width digits. It refuses 1,000, which may be
// one or a thousand.
func ParseNumber(text string) (float64, error) {
	plain := strings.TrimSpace(syntax.Plain(text))
	if whole, fraction, ok := strings.Cut(plain, ","); ok {
		lead := strings.TrimLeft(whole, "+-")
		if _, err := strconv.ParseUint(fraction, 10, 16); err == nil && len(fraction) == 3 && len(lead) <= 3 && lead != "" && lead[0] != '0' {
			return 0, fmt.Errorf("%q is ambiguous: write %s.%s or %s%s", text, whole, fraction, whole, fraction)
		}
		plain = whole + "." + fraction
	}
	value, err := strconv.ParseFloat(plain, 64)
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, fmt.Errorf("%q is not a finite number", text)
	case err != nil, strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.No, r) }): // 10² is not 102
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}
