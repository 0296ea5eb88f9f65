package syntax

import (
	"slices"
	"strings"
	"unicode"
)

// layout is where the scanner stands in LaTeX.
type layout struct {
	typeset  bool   // the text has LaTeX, so it is spaced and broken into lines as TeX does it
	open     []bool // the environments, with true for cases that are a value
	display  bool   // between $ and $, or \[ and \]
	depth    int    // of brackets
	afterGap bool   // a wide space came last, as before an equation's number
	afterRow bool
}

func isTypeset(text string) bool {
	return strings.ContainsAny(text, `\$`) && strings.ContainsAny(comment().ReplaceAllString(text, ""), `\$`)
}

func (s *scanner) inCases() bool { return len(s.open) > 0 && s.open[len(s.open)-1] }

// awaitsOperand reports whether the tokens so far end in the middle of a formula.
func (s *scanner) awaitsOperand() bool {
	for _, t := range slices.Backward(s.tokens) {
		if t.kind != lineToken {
			return t.kind == signToken && !slices.Contains([]string{")", "]", "}", ".", ",", "'"}, t.text) && t.text != casesEndSign
		}
	}
	return false
}

func (s *scanner) atLineStart() bool {
	return len(s.tokens) == 0 || s.tokens[len(s.tokens)-1].kind == lineToken
}

// skipLabel passes over an equation's number, such as the (2.1) of "… dt, (2.1)".
func (s *scanner) skipLabel(rest string) bool {
	if rest[0] != '(' || s.depth > 0 || len(s.tokens) == 0 || !label().MatchString(rest) || s.awaitsOperand() {
		return false
	}
	last := s.tokens[len(s.tokens)-1]
	if !s.afterGap && !s.atLineStart() && !last.is(",") && !last.is(".") && !last.is(casesEndSign) {
		return false
	}
	s.at += strings.IndexByte(rest, ')') + 1
	return true
}

// layoutCommand reads a command that stands for no part of a formula.
func (s *scanner) layoutCommand(word, after string) error {
	length := 1 + len(word)
	switch {
	case word == "begin", word == "end":
		return s.environment(word, after)
	case word == `\`:
		s.row(length + len(rowSpace().FindString(after)))
	case word == "[", word == "(", word == "]", word == ")":
		s.delimit(word == "[" || word == "(", length)
	case slices.Contains(sizes, word):
		s.sized(word, after)
	case slices.Contains(gaps, word):
		s.at, s.afterGap = s.at+length, true
	case slices.Contains(ignored, word):
		s.at += length
	case strings.TrimFunc(word, unicode.IsSpace) == "":
		s.at++
	case slices.Contains(withIgnoredArgument, word):
		s.at += length + len(bracedText().FindString(after))
	case commandAdvice[word] != "":
		return Errorf(s.origins[s.at], `\%s cannot be read; %s`, word, commandAdvice[word])
	default:
		return Errorf(s.origins[s.at], `unknown LaTeX command \%.40s`, word)
	}
	return nil
}

func (s *scanner) row(length int) {
	switch {
	case s.inCases():
		s.emit(signToken, rowSign, length)
	case s.depth > 0:
		s.at += length
	default:
		s.emit(lineToken, "", length)
	}
	s.afterRow = true
}

// sized drops \left or \big. Its bracket goes too if it is invisible, or stands before a list of equations.
func (s *scanner) sized(word, after string) {
	length := 1 + len(word) + span(after, unicode.IsSpace)
	s.at, s.end = s.at+length, s.end+length // it leaves no gap
	switch rest := s.plain[s.at:]; {
	case strings.HasPrefix(rest, "."):
		s.at++
	case beginsAtOnce().MatchString(rest):
		s.at += strings.Index(rest, `\begin`)
	case strings.HasPrefix(rest, "|") && (word == "left" || strings.HasSuffix(word, "l")):
		s.emit(nameToken, "abs", 0)
		s.emit(signToken, "(", 1)
	case strings.HasPrefix(rest, "|") && (word == "right" || strings.HasSuffix(word, "r")):
		s.emit(signToken, ")", 1)
	}
}

func (s *scanner) environment(word, after string) error {
	match := bracedText().FindStringSubmatch(after)
	if match == nil || !slices.Contains(environments, strings.TrimSuffix(match[1], "*")) {
		return Errorf(s.origins[s.at], `\%s takes one of cases, array, align, aligned, equation, split and the like`, word)
	}
	name, length := strings.TrimSuffix(match[1], "*"), 1+len(word)+len(match[0])
	if word == "end" {
		if len(s.open) == 0 {
			return Errorf(s.origins[s.at], `this \end has no \begin`)
		}
		s.boundary(casesEndSign, length)
		s.open = s.open[:len(s.open)-1]
		return nil
	}
	length += len(placement().FindString(s.plain[s.at+length:]))
	if name == "array" || strings.HasSuffix(name, "at") { // their columns
		length += len(bracedText().FindString(s.plain[s.at+length:]))
	}
	isValue := s.awaitsOperand() || !s.atLineStart()
	if isValue && !strings.HasSuffix(name, "cases") && name != "array" {
		return Errorf(s.origins[s.at], "%s cannot stand inside a formula", name)
	}
	s.open = append(s.open, isValue)
	s.boundary(casesSign, length)
	return nil
}

func (s *scanner) boundary(sign string, length int) {
	if s.inCases() {
		s.emit(signToken, sign, length)
	} else {
		s.emit(lineToken, "", length)
	}
}
