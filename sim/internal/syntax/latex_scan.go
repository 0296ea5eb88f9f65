package syntax

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

var (
	comment      = lazy(`#.*`)
	command      = lazy(`^\\([a-zA-Z]+|(?s:.)|$)`)
	bracedText   = lazy(`^\*?\s*\{((?:[^{}]|\{[^{}]*\})*)\}`)
	bracedWord   = lazy(`^\s*(?:\{(?:[\s~]|\\[ ,;])*(\pL(?:[\pL\pN]|\\_)*)(?:[\s~,]|\\[ ,;])*\}|(d))`)
	oldUprightD  = lazy(`^\{\s*\\rm\s*(?:d|\{d\})\s*\}`)
	accented     = lazy(`^\s*(?:\{\s*\\?(\pL+)(?:_(\w)|_\{(\w+)\})?\s*\}|\\(\pL+)|(\pL))`)
	subscript    = lazy(`^_[\pL\pN]?`)
	rowSpace     = lazy(`^\*?(\[[-\d. ]+(pt|mm|cm|ex|em)\])?`)
	placement    = lazy(`^\s*\[[tbc]\]`)
	beginsAtOnce = lazy(`^\s*\\(\{|lbrace)\s*\\begin\b`)
	label        = lazy(`^\(\s*[A-Z]?\.?\d+([.-]\d+)*[a-z]?\s*\)[ \t]*(\n|$|\$|\\\\|\\end\b|\\\])`)
)

// markup reads what means something else in LaTeX than in plain text, and reports whether there was any.
func (s *scanner) markup(rest string) (bool, error) {
	switch c := rest[0]; {
	case c == '\\':
		return true, s.command(command().FindStringSubmatch(rest)[1])
	case c == '$':
		s.delimit(!s.display, span(rest[:min(2, len(rest))], func(r rune) bool { return r == '$' }))
	case c == '\n' && (s.display || len(s.open) > 0 || s.depth > 0), c == '~':
		s.at++
	case c == '%' && (s.afterRow || s.at == 0 || strings.HasSuffix(strings.TrimRight(s.plain[:s.at], " \t"), "\n") || strings.HasPrefix(rest, "%\n")):
		s.at += span(rest, func(r rune) bool { return r != '\n' })
	case c == '&' && s.inCases():
		s.emit(signToken, columnSign, 1)
	case c == '&' && (len(s.open) > 0 || !strings.HasPrefix(rest, "&&")):
		s.at++
	case c == '{' && oldUprightD().MatchString(rest):
		s.emit(signToken, uprightD, len(oldUprightD().FindString(rest)))
	default:
		return false, nil
	}
	return true, nil
}

func (s *scanner) delimit(display bool, length int) {
	s.display = display
	s.emit(lineToken, "", length)
}

// command reads a backslash and the word or character after it.
func (s *scanner) command(word string) error {
	length := 1 + len(word)
	after := s.plain[s.at+length:]
	switch {
	case signCommands[word] != "":
		s.emit(signToken, signCommands[word], length)
	case slices.Contains(operatorNames, word), slices.Contains(greekNames, word), slices.Contains(variantNames, word):
		s.symbol(word, length)
	case word == "ell":
		s.symbol("l", length)
	case word == "emptyset", word == "varnothing":
		s.emit(numberToken, "0", length)
	case word == "frac", word == "dfrac", word == "tfrac", word == "cfrac":
		s.emit(signToken, fractionSign, length)
		for range min(2, span(after, func(r rune) bool { return r >= '0' && r <= '9' })) { // \frac12
			s.emit(numberToken, s.plain[s.at:s.at+1], 1)
		}
	case word == "sqrt" && strings.HasPrefix(strings.TrimSpace(after), "["):
		s.emit(signToken, rootSign, length)
	case word == "sqrt":
		s.emit(signToken, "√", length)
	case fences[word] != "":
		s.emit(nameToken, fences[word], 0)
		s.emit(signToken, "(", length)
	case slices.Contains(fonts, word):
		s.font(length, after)
	case accents[word] != "":
		return s.accent(word, after)
	default:
		return s.layoutCommand(word, after)
	}
	return nil
}

// symbol emits a name that LaTeX spelt, with the start of its subscript.
func (s *scanner) symbol(name string, length int) {
	index := subscript().FindString(s.plain[s.at+length:])
	s.emit(nameToken, name+index, length+len(index))
	s.tokens[len(s.tokens)-1].sealed = len(name + index)
	if slices.Contains(variantNames, name) { // a paper with both φ and ϕ means two things
		s.tokens[len(s.tokens)-1].exact = s.hasCommand(strings.TrimPrefix(name, "var"))
	}
}

func (s *scanner) hasCommand(word string) bool {
	has, ok := s.commands[word]
	if !ok {
		has = strings.Contains(s.plain, `\`+word)
		s.commands[word] = has
	}
	return has
}

// font reads a word in another typeface. Around anything else, the typeface is dropped.
func (s *scanner) font(length int, after string) {
	match := bracedWord().FindStringSubmatch(after)
	if match == nil {
		s.at += length
		return
	}
	word, length := strings.ReplaceAll(match[1]+match[2], `\_`, "_"), length+len(match[0])
	switch {
	case word == "d":
		s.emit(signToken, uprightD, length)
	case logicalWords[word]:
		s.emit(signToken, word, length)
	case s.inCases() && (word == "if" || word == "for" || word == "when"):
		s.emit(signToken, columnSign, length)
	case s.inCases() && (word == "otherwise" || word == "else"):
		s.emit(signToken, otherwiseSign, length)
	default:
		s.symbol(word, length)
	}
}

func (s *scanner) accent(word, after string) error {
	match := accented().FindStringSubmatch(after)
	if match == nil {
		return Errorf(s.origins[s.at], `\%[1]s stands over one name, as in \%[1]s{x}`, word)
	}
	name := match[1] + match[4] + match[5] + accents[word]
	if index := match[2] + match[3]; index != "" {
		name += "_" + index
	}
	s.symbol(name, 1+len(word)+len(match[0]))
	return nil
}

// lazy compiles a pattern on first use: these together would add a millisecond to every start.
func lazy(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
