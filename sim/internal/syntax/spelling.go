package syntax

import (
	"slices"
	"strings"
)

var (
	lowIndex  = lazy(`_(\d)`)
	highIndex = lazy(`(\pL)(\d)`)
)

// Spellings lists what a paper's name may have been declared as, the likeliest first: a_11 as a11, varphi as phi, x_star as x*.
func Spellings(name string) []string {
	name = Canonical(name)
	all := []string{name}
	if strings.ContainsAny(name, "_0123456789") && strings.Trim(name, "_") == name {
		all = append(all, lowIndex().ReplaceAllString(name, "$1"), highIndex().ReplaceAllString(name, "${1}_$2"), strings.ReplaceAll(name, "_", ""))
	}
	for _, spelling := range all {
		if stem, ok := strings.CutSuffix(spelling, "_star"); ok {
			all = append(all, stem+"*")
		}
		if slices.ContainsFunc(variantNames, func(variant string) bool { return strings.HasPrefix(spelling, variant) }) {
			all = append(all, strings.TrimPrefix(spelling, "var"))
		}
	}
	return all
}

// speller matches names as papers write them with those that are declared.
type speller struct {
	classify Classifier
	index    string // the subscript that stands for the present, as in X_t
}

func nothingKnown(string) Class { return Unknown }

// declared is the known name that name stands for, or "".
func (s speller) declared(name string) string {
	if s.classify(name) != Unknown {
		return name
	}
	if stem, ok := strings.CutSuffix(name, "_"+s.index); ok {
		for _, spelling := range Spellings(stem) {
			if s.classify(spelling) == State {
				return spelling
			}
		}
	}
	for _, spelling := range Spellings(name) {
		// Without its underscore, d_t would be dt.
		if class := s.classify(spelling); class != Unknown && class != Differential {
			return spelling
		}
	}
	return ""
}

// stars reads x* as one name where it is declared, or where x_star is and no product could be meant.
func (s speller) stars(tokens []token) ([]token, error) {
	var result []token
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if t.kind == nameToken && !tokens[i+1].spaced && (tokens[i+1].is("*") || tokens[i+1].doubleStar) {
			next := tokens[i+2]
			signed := next.is("+") || next.is("-")
			ends := tokens[i+1].is("*") && !signed && !next.startsFactor() && next.kind != numberToken
			switch declared := s.classify(t.text+"*") != Unknown; {
			case declared && (ends || tokens[i+1].is("*") && signed && next.spaced):
				t.text, i = t.text+"*", i+1
			case declared:
				return nil, Errorf(t.offset, "%[1]s* is a name, so this is ambiguous: write %[1]s* * … to multiply it, or %[1]s * … to multiply %[1]s", t.text)
			case ends && s.declared(t.text+"_star") != "":
				t.text, i = t.text+"_star", i+1
			}
		}
		result = append(result, t)
	}
	return result, nil
}

func (t token) startsFactor() bool {
	return t.kind == nameToken || t.nesting() > 0 || t.is("√") || t.is(fractionSign) || t.is(rootSign)
}
