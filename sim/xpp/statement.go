package xpp

import (
	"regexp"
	"slices"
	"strings"
)

var (
	integral = regexp.MustCompile(`(?i)\bint\s*[{\[]`)
	include  = regexp.MustCompile(`^#include\s`)
	// definition matches what stands left of the = in x'=, dx/dt=, x(0)=, f(a,b)=, !k= and q=.
	definition = regexp.MustCompile(`^(!?)\s*([^\s'=/(]+)\s*('|/\s*[dD][tT]|\([^()=]*\))?\s*=`)
)

// refusedKeywords lists the unsupported statements by the letters that XPPAUT knows them by.
var refusedKeywords = []struct{ prefix, feature string }{
	{"gr", "group"},
	{"vo", "volterra (Volterra integral equations)"},
	{"sp", "special"},
	{"so", "solv (algebraic equations)"},
	{"ex", "export (compiled right-hand sides)"},
	{"im", "import (compiled right-hand sides)"},
	{"op", "options (settings in another file)"},
}

// placeOf returns where pattern first matches in line.
func placeOf(pattern *regexp.Regexp, line text) (place, bool) {
	s := line.String()
	match := pattern.FindStringIndex(s)
	if match == nil {
		return place{}, false
	}
	return line[len([]rune(s[:match[0]]))].at, true
}

// readStatement reads a line without subscripts. ranged says that it was written with a range.
func (f *file) readStatement(line text, ranged bool) error {
	if line.starts('@') {
		return f.readOptions(line)
	}
	if at, ok := placeOf(integral, line); ok {
		return f.refuse(at, "int (Volterra integrals)")
	}
	m := definition.FindStringSubmatch(line.String())
	if m == nil {
		return f.readCommand(line)
	}
	suffix := strings.ReplaceAll(m[3], " ", "")
	if suffix == "(0)" && m[1] == "" {
		return f.readStart(line, m[2], ranged)
	}
	return f.readDefinition(line, m[1] == "!", m[2], suffix)
}

// readCommand reads a line that starts with a keyword.
func (f *file) readCommand(line text) error {
	word, at := firstWord(line), line[0].at
	rest := line.skip(isNamePart)
	if word == "" || len(rest) > 0 && !rest.starts(' ') {
		if line.index('=') >= 0 {
			return f.errorAt(at, "cannot read %q: expected x'=, dx/dt=, x(0)=, f(a,b)= or name=", line.before('=').String()+"=")
		}
		word = ""
	}
	is := func(prefix string) bool { return strings.HasPrefix(word, prefix) && len(rest) > 0 }
	for _, refused := range refusedKeywords {
		if is(refused.prefix) {
			return f.refuse(at, refused.feature)
		}
	}
	switch {
	case is("p"):
		return f.readDeclarations(rest, roleParameter)
	case is("n"):
		return f.readDeclarations(rest, roleNumber)
	case is("w"):
		return f.readDeclarations(rest, roleWiener)
	case is("i"):
		starts, err := f.readAssignments(rest)
		for _, a := range starts {
			a.name = strings.TrimSuffix(a.name, "(0)")
			f.starts = append(f.starts, a)
		}
		return err
	case is("g"):
		return f.readGlobal(at, rest.trim())
	case is("ta"):
		return f.readTable(at, rest.trim())
	case is("ma"):
		return f.readMarkov(at, rest.trim())
	case is("au"):
		return f.readAux(rest.trim())
	case is("se"):
		return f.readSet(rest.trim())
	case is("b"):
		f.warn(at, "boundary conditions are not used: the run starts from the initial values")
	case is("on"): // only chooses XPPAUT's output columns
	default:
		f.warn(at, "this line is no statement, and is skipped, as in XPPAUT")
	}
	return nil
}

// readDefinition reads NAME SUFFIX = formula.
func (f *file) readDefinition(line text, derived bool, name, suffix string) error {
	equals := line.index('=')
	s := &symbol{role: roleFixed, name: name, at: line[0].at}
	switch {
	case name == "0":
		return f.refuse(s.at, "algebraic equations (0=…)")
	case derived:
		s.role = roleDerived
	case suffix == "'":
		s.role = roleState
	case strings.HasPrefix(suffix, "/"):
		if !strings.HasPrefix(key(name), "d") {
			return f.errorAt(s.at, "cannot read %q: expected d%s/dt", name+suffix, name)
		}
		s.role, s.name = roleState, name[1:]
	case key(suffix) == "(t+1)":
		s.role, f.discrete = roleState, true
	case suffix != "":
		s.role = roleFunction
		if err := f.readArguments(s, strings.Trim(suffix, "()")); err != nil {
			return err
		}
	}
	var err error
	s.formula, err = f.parseFormula(line[equals+1:], line.end())
	if err != nil {
		return err
	}
	return f.declare(s)
}

func (f *file) readArguments(function *symbol, list string) error {
	for name := range strings.SplitSeq(list, ",") {
		if err := f.checkName(name, function.at); err != nil {
			return err
		}
		if len(function.args) == maxArguments {
			return f.errorAt(function.at, "%s has more than %d arguments", function.name, maxArguments)
		}
		if slices.ContainsFunc(function.args, func(a *symbol) bool { return key(a.name) == key(name) }) {
			return f.errorAt(function.at, "%s has two arguments named %q (names ignore case)", function.name, name)
		}
		function.args = append(function.args, &symbol{role: roleArgument, name: name, at: function.at})
	}
	return nil
}

func (f *file) readAux(rest text) error {
	equals := rest.index('=')
	if equals < 1 {
		return f.errorAt(rest[0].at, "expected aux name=formula")
	}
	formula, err := f.parseFormula(rest[equals+1:], rest.end())
	if err != nil {
		return err
	}
	return f.add(&symbol{role: roleAux, name: rest[:equals].trim().String(), at: rest[0].at, formula: formula})
}

func (f *file) readSet(rest text) error {
	open := rest.index('{')
	if open < 1 {
		return f.errorAt(rest[0].at, "expected set name {name=value, …}")
	}
	if len(f.sets) == maxNames {
		return f.errorAt(rest[0].at, "the file has more than %d sets", maxNames)
	}
	f.sets = append(f.sets, parameterSet{rest[:open].trim().String(), rest[0].at, items(rest[open+1:].before('}'))})
	return nil
}
