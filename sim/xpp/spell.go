package xpp

import (
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/syntax"
)

// speller hands out names that trophic's equations can use, each once.
type speller map[string]bool

func spelling(name string) string { return key(syntax.Canonical(name)) }

// claim returns name, or a name like it if that is taken or is no name in trophic.
func (taken speller) claim(name string) string {
	if !syntax.IsName(name) {
		name = strings.Map(func(r rune) rune {
			if r < 0x80 && isNamePart(r) && r != '.' {
				return r
			}
			return '_'
		}, syntax.Canonical(name))
		name = strings.TrimRight(name, "_")
		if !syntax.IsName(name) {
			name = "q_" + name
		}
	}
	free := name
	for n := 2; taken[spelling(free)]; n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	taken[spelling(free)] = true
	return free
}

// written reports whether the translation has a line for s.
func (s *symbol) written() bool {
	if s.role == roleAux && (s.reads.draw || s.reads.delay) {
		return false
	}
	return s.role == roleState || s.role != roleWiener && (s.reads == nil || !s.reads.noise)
}

// spell chooses each symbol's name in the translation: its own, unless that means something else there.
func (f *file) spell() {
	names, columns := speller{"t": true, "pi": true, "floor": true}, speller{"t": true}
	if slices.ContainsFunc(f.formulas(), func(r root) bool { return r.has((*node).isDraw) }) || len(f.events) > 0 {
		names["uniform"], names["normal"], names["poisson"] = true, true, true
	}
	wieners := f.withRole(roleWiener)
	for i, w := range wieners {
		names["dt"] = true
		w.spelled = names.claim("dW" + strconv.Itoa(i+1))
	}
	for _, r := range []role{roleState, roleParameter} {
		for _, s := range f.withRole(r) {
			if s.invented {
				continue
			}
			s.spelled = names.claim(s.name)
			if s.spelled != s.name {
				f.warn(s.at, "%s is called %s here, since the name is not free in trophic's equations", s.name, s.spelled)
			}
		}
	}
	// A definition named dx would read as the equation of x.
	for _, s := range f.withRole(roleState) {
		if s.invented {
			s.spelled = names.claim(s.name)
		}
		names["d"+spelling(s.spelled)], columns[spelling(s.spelled)] = true, true
	}
	for _, s := range f.symbols {
		switch {
		case s.spelled != "" || !s.written():
		case s.role == roleAux:
			s.spelled = columns.claim(s.name)
		default:
			s.spelled = names.claim(s.name)
		}
	}
	for _, function := range f.withRole(roleFunction) {
		f.spellArguments(function, names)
	}
}

// spellArguments lets an argument hide the name that it hides in the file, and no other.
func (f *file) spellArguments(function *symbol, names speller) {
	var own []string
	for _, arg := range function.args {
		hidden := f.byName[key(arg.name)]
		hides := key(arg.name) == "t" || hidden != nil && hidden.spelled == hidden.name && hidden.role != roleFunction
		// A shift may have brought in the hidden name, and a delay is written with t.
		hides = hides && (function.formula == nil || !function.formula.has(func(n *node) bool {
			return hidden != nil && n.symbol == hidden || key(arg.name) == "t" && n.calls("delay")
		}))
		arg.spelled = arg.name
		if !hides || slices.Contains(own, spelling(arg.name)) {
			arg.spelled = names.claim(arg.name)
			own = append(own, spelling(arg.spelled))
		}
	}
	for _, name := range own {
		delete(names, name)
	}
}
