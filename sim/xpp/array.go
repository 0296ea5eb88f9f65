package xpp

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// A third dot is common, and XPPAUT takes it.
	arrayRange = regexp.MustCompile(`\[\s*(-?\d{1,9})\s*\.{2,3}\s*(-?\d{1,9})\s*\]`)
	subscript  = regexp.MustCompile(`^(?:(-?\d{1,9})|[jJ](?:([-+*])(\d{1,9}))?)$`)
)

// readBlock reads lines once for each j in the range that head has. A line with a range is its own block.
func (f *file) readBlock(head text, lines []text) error {
	m := arrayRange.FindStringSubmatch(head.String())
	first, _ := strconv.Atoi(m[1]) // the pattern has checked both
	last, _ := strconv.Atoi(m[2])
	if last < first || last-first >= maxNames {
		return f.errorAt(head[0].at, "%s must rise, and an array has at most %d members", m[0], maxNames)
	}
	for j := first; j <= last; j++ {
		for _, line := range lines {
			f.expanded += len(line)
			if f.expanded > maxTranslation {
				return f.errorAt(head[0].at, "the arrays expand to more than %d characters", maxTranslation)
			}
			member, err := f.fillSubscripts(line, &j, m[0])
			if err != nil {
				return err
			}
			if err := f.readStatement(member, arrayRange.MatchString(line.String())); err != nil {
				return err
			}
		}
	}
	return nil
}

// fillSubscripts replaces [3], and in an array [j], [j-1] and its own range, by digits. j is nil outside arrays.
func (f *file) fillSubscripts(line text, j *int, ownRange string) (text, error) {
	var filled text
	for {
		open := line.index('[')
		length := line[max(open, 0):].index(']') + 1
		if open < 0 || length == 0 {
			return append(filled, line...), nil
		}
		brackets := line[open : open+length]
		filled, line = append(filled, line[:open]...), line[open+length:]
		inside := strings.ReplaceAll(brackets[1:length-1].String(), " ", "")
		if strings.Contains(inside, ",") { // a slider's range
			filled = append(filled, brackets...)
			continue
		}
		if brackets.String() == ownRange {
			inside = "j"
		}
		index, ok := indexOf(inside, j)
		if !ok {
			return nil, f.errorAt(brackets[0].at, "cannot read %s: an array has one range, such as [1..9], and then [j], [j+1], [j-1], [j*2] or [3]",
				abridge(brackets.String()))
		}
		for _, digit := range strconv.Itoa(index) {
			filled = append(filled, char{digit, brackets[0].at})
		}
	}
}

func indexOf(written string, j *int) (int, bool) {
	m := subscript.FindStringSubmatch(written)
	if m == nil || m[1] == "" && j == nil {
		return 0, false
	}
	k, _ := strconv.Atoi(m[1] + m[3]) // 0 for j alone
	switch {
	case m[1] != "":
		return k, true
	case m[2] == "-":
		return *j - k, true
	case m[2] == "*":
		return *j * k, true
	}
	return *j + k, true
}

func opensBlock(line text) bool {
	return line.starts('%') && line[1:].skip(isSpace).starts('[') && arrayRange.MatchString(line[:line.index(']')+1].String())
}

// block returns the statements from the start of lines to the % that ends them, and the lines after it.
func (f *file) block(head text, lines []text) (inside, after []text, err error) {
	end := slices.IndexFunc(lines, func(line text) bool { return line.starts('%') })
	if end < 0 || opensBlock(lines[end]) {
		return nil, nil, f.errorAt(head[0].at, "this array needs a line with %% to end it")
	}
	for _, line := range lines[:end] {
		if !isComment(line) {
			inside = append(inside, withoutComment(line))
		}
	}
	return inside, lines[end+1:], nil
}
