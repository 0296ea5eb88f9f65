package xpp

import (
	"regexp"
	"strconv"
	"strings"
)

const unsignedNumber = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`

var (
	leadingNumber = regexp.MustCompile(`^[-+]?` + unsignedNumber)
	sliderRange   = regexp.MustCompile(`^\[([-+]?` + unsignedNumber + `),([-+]?` + unsignedNumber + `)\]`)
)

// item is one name or name=value of a list.
type item struct {
	name   string
	at     place
	value  text
	spaced bool // written name= value
}

func isSeparator(r rune) bool { return r == ' ' || r == ',' || r == ';' }

// items splits a list at commas, spaces and semicolons, but not round = or inside brackets.
func items(list text) []item {
	var all []item
	for list = list.skip(isSeparator); len(list) > 0; list = list.skip(isSeparator) {
		n := list.span(func(r rune) bool { return !isSeparator(r) && r != '=' })
		it := item{name: list[:n].String(), at: list[0].at}
		it.spaced = list[n:].starts('=') && list[n+1:].starts(' ')
		list = list[n:].skip(isSpace)
		if list.starts('=') {
			list = list[1:].skip(isSpace)
			n = valueLength(list)
			it.value, list = list[:n], list[n:]
		}
		all = append(all, it)
	}
	return all
}

func valueLength(list text) int {
	depth := 0
	for i, c := range list {
		switch {
		case c.r == '[' || c.r == '(':
			depth++
		case c.r == ']' || c.r == ')':
			depth--
		case depth <= 0 && isSeparator(c.r) && (c.r != ' ' || !list[i:].skip(isSpace).starts('[')):
			return i
		}
	}
	return len(list)
}

// readSetting reads value or value[lo,hi]. Like XPPAUT, it takes the number that the text starts with.
func (f *file) readSetting(it item) (setting, error) {
	written := strings.TrimRight(strings.ReplaceAll(it.value.String(), " ", ""), ";,")
	number := leadingNumber.FindString(written)
	rest := written[len(number):]
	var s setting
	var err error
	if number != "" {
		s.value, err = strconv.ParseFloat(number, 64)
		if err != nil {
			return s, f.errorAt(it.value[0].at, "%s is too large a number", number)
		}
	}
	if m := sliderRange.FindStringSubmatch(rest); m != nil {
		lo, errLo := strconv.ParseFloat(m[1], 64)
		hi, errHi := strconv.ParseFloat(m[2], 64)
		if errLo == nil && errHi == nil && lo < hi {
			s.min, s.max = min(lo, s.value), max(hi, s.value)
		}
		rest = rest[len(m[0]):]
	}
	if rest != "" {
		f.warn(it.at, "%s=%s is read as %s=%g, as in XPPAUT, which takes only the leading number here",
			it.name, written, it.name, s.value)
	}
	return s, nil
}

func (f *file) readAssignments(list text) ([]assignment, error) {
	var all []assignment
	for _, it := range items(list) {
		if it.name != "" && len(it.value) == 0 && f.checkName(it.name, it.at) != nil {
			f.warn(it.at, "%q is no name=value and is skipped; XPPAUT gives it no effect either", it.name)
			continue
		}
		if it.spaced {
			f.warn(it.at, "XPPAUT reads %[1]s= %[2]s, with its space, as %[1]s=0; here it is %[2]s, as written", it.name, it.value)
		}
		value, err := f.readSetting(it)
		if err != nil {
			return nil, err
		}
		all = append(all, assignment{it.name, it.at, value})
	}
	return all, nil
}

// readDeclarations reads the list of a par, number or wiener line.
func (f *file) readDeclarations(list text, r role) error {
	all, err := f.readAssignments(list)
	if err != nil {
		return err
	}
	for _, a := range all {
		if name, isStart := strings.CutSuffix(a.name, "(0)"); isStart {
			f.warn(a.at, "%s in this list does not set the start of %s, as in XPPAUT; for that, write init %[2]s=%g", a.name, name, a.value)
			continue
		}
		if err := f.declare(&symbol{role: r, name: a.name, at: a.at, setting: a.setting}); err != nil {
			return err
		}
	}
	return nil
}
