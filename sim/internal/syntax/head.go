package syntax

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// The left sides of equations, with their tokens joined by spaces and without braces.
const (
	anyName   = `([\pL_][^ +-]*)`
	ofTime    = `(?: \( t \))?`
	logarithm = `(?:ln|log) (?:` + anyName + ofTime + `|\( ` + anyName + ofTime + ` \))`
	perTime   = ` / d ?t`
)

var heads = []struct {
	pattern func() *regexp.Regexp
	form    Form
	log     bool
}{
	{whole(anyName), Bare, false},
	{whole(anyName + ` (?:\^ )?'` + ofTime), Rate, false},
	{whole(`d ?` + anyName + ofTime + perTime + ofTime), Rate, false},
	{whole(`d` + perTime + ` ` + anyName + ofTime), Rate, false},
	{whole(anyName + ` (?:\( t \+ 1 \)|\[ t \+ 1 \])`), Step, false},
	{whole(`d ?` + logarithm + perTime), Rate, true},
	{whole(`d \( ` + logarithm + ` \)` + perTime), Rate, true},
	{whole(`d` + perTime + ` ` + logarithm), Rate, true},
	{whole(`d ?` + logarithm), Bare, true},
	{whole(`d \( ` + logarithm + ` \)`), Bare, true},
}

var (
	functionHead = whole(anyName + ` \( ` + anyName + `(?: , ` + anyName + `)* \)`)
	spacedHead   = whole(`d ` + anyName + ofTime)
	indexedHead  = whole(anyName + `_([tnk])\+1`)
)

// whole compiles on first use: these patterns together would add a millisecond to every start.
func whole(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^" + pattern + "$") })
}

// head reads the left side of an equation.
func head(tokens []token) (Statement, bool) {
	tokens = joinNames(tokens, nothingKnown)
	text := spell(tokens)
	if len(tokens) == 0 {
		return Statement{}, false
	}
	if tokens[0].typeset && strings.Contains(tokens[0].text, dotAbove) { // from \dot
		if rate, ok := (Statement{Name: tokens[0].text}).undotted(); ok {
			return rate, len(tokens) == 1 || spell(tokens[1:]) == "( t )"
		}
	}
	isLog := tokens[0].typeset && (tokens[0].text == "dln" || tokens[0].text == "dlog")
	if !isLog && functionHead().MatchString(text) {
		var names []string
		for _, t := range tokens {
			if t.kind == nameToken {
				names = append(names, t.text)
			}
		}
		return Statement{Form: Function, Name: names[0], Args: names[1:]}, true
	}
	for _, h := range heads {
		if match := h.pattern().FindStringSubmatch(text); match != nil {
			s := Statement{Form: h.form, Name: strings.Join(match[1:], ""), Log: h.log}
			if s.Log && s.Form == Bare {
				s.Name = "d" + s.Name
			} else if SameName(s.Name, tokens[0].text, false) {
				s.Name = tokens[0].text // as it was written
			}
			return s, !logicalWords[s.Name]
		}
	}
	if match := spacedHead().FindStringSubmatch(text); match != nil {
		return Statement{Name: "d" + match[1]}, true
	}
	if match := indexedHead().FindStringSubmatch(text); match != nil {
		return Statement{Form: Step, Name: match[1], index: match[2]}, true
	}
	return Statement{}, false
}

// spell joins tokens by spaces, with a fraction as a/b. Only LaTeX's braces are dropped.
func spell(tokens []token) string {
	var words []string
	bar := -1
	for i, t := range tokens {
		switch {
		case t.is(fractionSign) && bar < 0:
			bar = i + 1 + closing(tokens[i+1:])
		case t.is(uprightD):
			words = append(words, "d")
		case t.typeset && (t.is("{") || t.is("}")):
		case t.kind == nameToken:
			words = append(words, strings.ReplaceAll(Plain(t.text), " ", ""))
		default:
			words = append(words, t.text)
		}
		if i == bar {
			words = append(words, "/")
		}
	}
	return strings.Join(words, " ")
}

// undotted reads ẋ = … as the rate of x.
func (s Statement) undotted() (Statement, bool) {
	before, after, dotted := strings.Cut(norm.NFD.String(s.Name), dotAbove)
	isOfTime := s.Form == Bare || s.Form == Function && slices.Equal(s.Args, []string{"t"})
	s.Form, s.Name, s.Args = Rate, norm.NFC.String(before+after), nil
	return s, dotted && isOfTime
}

// Readings lists what else the left side may mean: ẋ the rate of x, and dX_t or dx_1 the change of X or x1.
func (s Statement) Readings() (all []Statement) {
	if rate, ok := s.undotted(); ok {
		s = rate
	}
	d := ""
	if name, ok := strings.CutPrefix(s.Name, "d"); ok && (s.Form == Bare || s.Form == Function) {
		d, s.Name = "d", name
	}
	for _, name := range slices.Concat(Spellings(s.Name), Spellings(strings.TrimSuffix(s.Name, "_t"))) {
		s.Name = d + name
		all = append(all, s)
	}
	return all
}
