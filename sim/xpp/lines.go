package xpp

import (
	"strings"
	"unicode"
)

// read takes in every statement up to done.
func (f *file) read(source string) error {
	heading := true
	for rest := joinRows(f.statements(source)); len(rest) > 0; {
		line := rest[0]
		rest = rest[1:]
		var err error
		switch {
		case opensBlock(line):
			var inside []text
			inside, rest, err = f.block(line, rest)
			if err == nil {
				err = f.readBlock(line, inside)
			}
		case isComment(line):
			err = f.readComment(line, heading)
		case heading && line.span(isDigit) == len(line):
			err = f.refuse(line[0].at, "the old format that starts with the number of equations")
		case f.isEnd(withoutComment(line), len(rest) > 0):
			return nil
		default:
			err = f.readLine(withoutComment(line))
		}
		if err != nil {
			return err
		}
		heading = heading && isComment(line) && !opensBlock(line)
	}
	return nil
}

// joinRows joins the rows of a markov variable's rates to its line.
func joinRows(lines []text) (joined []text) {
	last := -1 // the markov line
	for _, line := range lines {
		switch {
		case last >= 0 && line.starts('{'):
			joined[last] = append(joined[last], withoutComment(line)...)
			continue
		case startsWith(line, "ma"):
			last, line = len(joined), withoutComment(line)
		case !isComment(line):
			last = -1
		}
		joined = append(joined, line)
	}
	return joined
}

// startsWith reports whether a line starts with a keyword that has the prefix.
func startsWith(line text, prefix string) bool {
	return strings.HasPrefix(firstWord(line), prefix) && line.skip(isNamePart).starts(' ') && !definition.MatchString(line.String())
}

func withoutComment(line text) text {
	if startsWith(line, "ta") { // a table's % is no comment
		return line.before('#').trim()
	}
	return line.before('#').before('%').trim()
}

func (f *file) isEnd(line text, moreFollows bool) bool {
	word := firstWord(line)
	if !strings.HasPrefix(word, "d") || hasDefinition(line) {
		return false
	}
	if word != "d" && word != "done" && moreFollows {
		f.warn(line[0].at, "%q starts with d, so it ends the file, as in XPPAUT", word)
	}
	return true
}

func firstWord(line text) string { return key(line[:line.span(isNamePart)].String()) }

// hasDefinition tells dx/dt=… and d=2 from done.
func hasDefinition(line text) bool {
	return definition.MatchString(line.String()) || line.before(' ').index('=') >= 0 || arrayRange.MatchString(line.String())
}

func (f *file) readComment(line text, heading bool) error {
	s := line.String()
	if include.MatchString(s) {
		return f.refuse(line[0].at, "#include")
	}
	if words := strings.Trim(s, `#%"-=* `); heading && words != "" && !strings.ContainsRune(words, unicode.ReplacementChar) {
		f.comments = append(f.comments, words)
	}
	return nil
}

// readLine reads a line outside any block, which may be an array.
func (f *file) readLine(line text) error {
	switch {
	case line.starts('@') || integral.MatchString(line.String()):
	case arrayRange.MatchString(line.String()):
		return f.readBlock(line, []text{line})
	case line.index('=') >= 0 || line.index('{') >= 0: // prose may have any brackets
		var err error
		line, err = f.fillSubscripts(line, nil, "")
		if err != nil {
			return err
		}
	}
	return f.readStatement(line, false)
}
