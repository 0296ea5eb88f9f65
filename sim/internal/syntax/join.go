package syntax

import (
	"slices"
	"strings"
)

const (
	longestSubscript = 16  // tokens in its braces
	longestJoined    = 256 // bytes in a name that may still grow
)

// joinNames makes one token of each name that LaTeX writes in several: a_{11}, x^*, {x}_1 and \mathrm{d} t.
func joinNames(tokens []token, classify Classifier) []token {
	j := joiner{classify: classify}
	for len(tokens) > 0 {
		tokens = tokens[j.next(tokens):]
	}
	return j.differentials()
}

type joiner struct {
	classify Classifier
	done     []token
	braces   []brace // those still open
	// numerator is the length of done after a fraction's first argument.
	numerator int
}

type brace struct {
	at                    int
	isArgument, numerator bool
}

// next takes some tokens, and returns how many.
func (j *joiner) next(rest []token) int {
	t, last := rest[0], &token{}
	if len(j.done) > 0 {
		last = &j.done[len(j.done)-1]
	}
	if last.kind == nameToken && len(last.text) <= longestJoined {
		if ending, length := j.ending(*last, rest); length > 0 {
			last.text, last.typeset = last.text+ending, true
			last.sealed = max(last.sealed, 1) + len(ending)
			return length
		}
	}
	switch {
	case t.is("{"):
		isArgument := last.is(fractionSign) || last.is("^") || last.is("√") || last.is("]") || j.numerator > 0 && j.numerator == len(j.done) ||
			last.kind == nameToken && j.classify(last.text) == Callable
		j.braces = append(j.braces, brace{len(j.done), isArgument, last.is(fractionSign)})
	case t.is("}") && len(j.braces) > 0:
		open := j.braces[len(j.braces)-1]
		j.braces = j.braces[:len(j.braces)-1]
		if t.typeset && !open.isArgument && open.at == len(j.done)-2 && (last.kind == nameToken || last.is(uprightD)) {
			j.done = slices.Delete(j.done, open.at, open.at+1) // braces around a name do not show
			return 1
		}
		if open.numerator {
			j.numerator = len(j.done) + 1
		}
	case last.is(fractionSign):
		j.numerator = len(j.done) + 1
	}
	j.done = append(j.done, t)
	return 1
}

// ending is what the next tokens add to a name, and their number.
func (j *joiner) ending(name token, rest []token) (string, int) {
	switch t := rest[0]; {
	case t.typeset && t.kind == nameToken && strings.HasPrefix(t.text, "_"):
		return t.text, 1
	case startsWith(rest, "^", "*"):
		return "_star", 2
	case startsWith(rest, "^", "{", "*", "}"):
		return "_star", 4
	case !strings.HasSuffix(name.text, "_") || j.classify(name.text) != Unknown:
	case t.typeset && t.kind == nameToken:
		return t.text, 1
	case t.is("{"):
		return subscriptOf(rest[:min(len(rest), longestSubscript)])
	}
	return "", 0
}

// subscriptOf spells the subscript in the braces that tokens start with.
func subscriptOf(tokens []token) (string, int) {
	end := closing(tokens)
	var text strings.Builder
	for _, t := range tokens[:max(end, 0)] {
		switch {
		case t.is(","):
			text.WriteString("_")
		case t.is(uprightD):
			text.WriteString("d")
		case t.kind == nameToken, t.kind == numberToken, t.is("+"), t.is("-"):
			text.WriteString(t.text)
		case !t.is("{") && !t.is("}"):
			return "", 0
		}
	}
	return text.String(), end + 1
}

func startsWith(tokens []token, signs ...string) bool {
	return len(tokens) >= len(signs) && slices.EqualFunc(tokens[:len(signs)], signs, token.is)
}

// differentials joins an upright d to the name after it, and so an italic d that LaTeX has before t or a Brownian motion.
func (j *joiner) differentials() []token {
	var result []token
	for _, t := range j.done {
		if n := len(result) - 1; n >= 0 && t.kind == nameToken {
			d := result[n]
			italic := d.typeset && d.kind == nameToken && d.text == "d" && j.classify("d"+t.text) == Differential &&
				(t.text == "t" || speller{j.classify, "t"}.declared(t.text) == "")
			if italic || d.is(uprightD) {
				result[n].kind, result[n].text, result[n].exact = nameToken, "d"+t.text, true
				continue
			}
		}
		result = append(result, t)
	}
	return result
}
