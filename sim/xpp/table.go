package xpp

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"trophic/sim/internal/lists"
	"trophic/sim/model"
)

// table is a function with values at evenly spaced points.
type table struct {
	size    int
	lo, hi  float64
	values  []float64 // nil while a formula gives them
	stepped bool
}

func (t *table) spacing() float64 { return (t.hi - t.lo) / float64(t.size-1) }

func (t *table) point(i int) float64 { return t.lo + (t.hi-t.lo)*float64(i)/float64(t.size-1) }

func (t *table) at(x float64) float64 {
	position := (x - t.lo) / t.spacing()
	switch i := min(max(math.Floor(position), 0), float64(t.size-2)); {
	case math.IsNaN(i):
		return i
	case t.stepped:
		return t.values[int(min(max(position, 0), float64(t.size-1)))]
	default:
		return t.values[int(i)] + (position-i)*(t.values[int(i)+1]-t.values[int(i)])
	}
}

// readTable reads NAME % SIZE LO HI formula, or NAME FILE.
func (f *file) readTable(at place, rest text) (err error) {
	word := func() string {
		w := rest.before(' ')
		rest = rest[len(w):].trim()
		return w.String()
	}
	s := &symbol{role: roleFunction, name: word(), at: at, args: []*symbol{{role: roleArgument, name: "t", at: at}}}
	switch {
	case len(rest) == 0:
		return f.errorAt(at, "expected table name FILE, or table name %% points low high formula")
	case rest.starts('@'):
		return f.refuse(at, "table with @ (two arguments)")
	case rest.starts('%'):
		end := rest.end()
		rest = rest[1:].trim()
		s.table, err = f.newTable(at, word(), word(), word())
		if err == nil {
			s.formula, err = f.parseFormula(rest.before('%'), end)
		}
	default:
		s.table, err = f.loadTable(at, word())
	}
	if err != nil {
		return err
	}
	return f.declare(s)
}

func (f *file) newTable(at place, size, lo, hi string) (*table, error) {
	var numbers [3]float64
	for i, written := range []string{size, lo, hi} {
		var err error
		numbers[i], err = strconv.ParseFloat(written, 64)
		if err != nil {
			return nil, f.errorAt(at, "a table starts with three numbers: how many points it has, the lowest and the highest")
		}
	}
	if !(numbers[0] >= 2 && numbers[0] <= maxPoints && numbers[1] < numbers[2]) || math.IsInf(numbers[2]-numbers[1], 0) {
		return nil, f.errorAt(at, "a table has from 2 to %d points, from a lower number to a higher one", maxPoints)
	}
	return &table{size: int(numbers[0]), lo: numbers[1], hi: numbers[2]}, nil
}

// loadTable reads a file with one number on each line: the size, the two ends, and the values.
func (f *file) loadTable(at place, name string) (*table, error) {
	if f.open == nil {
		return nil, f.errorAt(at, "the table is in the file %s, and no other file can be read here", name)
	}
	data, err := f.open(name)
	var source string
	if err == nil {
		source, err = model.Decode(data)
	}
	if err != nil {
		return nil, f.errorAt(at, "cannot read the table %s: %v", name, err)
	}
	var words []string
	for line := range strings.Lines(source) {
		if fields := strings.Fields(line); len(fields) > 0 {
			words = append(words, fields[0])
		}
	}
	if len(words) < 3 {
		return nil, f.errorAt(at, "%s is no table: that has its size, its two ends and its values, one on each line", name)
	}
	if strings.HasPrefix(words[0], "s") {
		return nil, f.refuse(at, "a table with cubic interpolation (s before its size)")
	}
	size, stepped := strings.CutPrefix(words[0], "i")
	t, err := f.newTable(at, size, words[1], words[2])
	if err != nil {
		return nil, err
	}
	if len(words)-3 < t.size {
		return nil, f.errorAt(at, "%s announces %d values, and has %d", name, t.size, len(words)-3)
	}
	t.stepped = stepped
	if stepped {
		f.warn(at, "XPPAUT carries a table in steps on straight past its ends; here it holds its values there")
	}
	for i, written := range words[3 : 3+t.size] {
		v, err := strconv.ParseFloat(strings.TrimRight(written, ",;"), 64)
		if err != nil || math.IsNaN(v-v) {
			return nil, f.errorAt(at, "value %d of %s is no finite number", i+1, name)
		}
		t.values = append(t.values, v)
	}
	return t, nil
}

// tabulate works out the tables that have formulas. One that reads parameters stays a formula, so that it follows their sliders.
func (f *file) tabulate() error {
	random, points := rand.New(rand.NewPCG(1, 1)), 0 //nolint:gosec // a table's draws are the same at each reading
	for _, s := range f.withRole(roleFunction) {
		switch {
		case s.table == nil || s.formula == nil:
			continue
		case s.reads.change || s.reads.noise:
			return f.refuse(s.at, "a table whose formula reads variables")
		case s.reads.draw:
			f.warn(s.at, "the values of %s are drawn once, with the file's parameters, and are the same for every seed", s.name)
		case s.reads.parameter || s.reads.state:
			f.interpolate(s)
			continue
		}
		points += s.table.size
		if points > maxPoints {
			return f.errorAt(s.at, "the tables have more than %d points", maxPoints)
		}
		values := make([]float64, s.table.size)
		for i := range values {
			e := evaluator{known: map[*symbol]float64{}, random: random}
			values[i] = e.value(s.formula, map[*symbol]float64{s.args[0]: s.table.point(i)})
			f.evaluated += e.steps
			if math.IsNaN(values[i]-values[i]) || f.evaluated > maxEvaluation {
				return f.errorAt(s.at, "the value of %s at %g is not finite, or takes too long to work out", s.name, s.table.point(i))
			}
		}
		s.table.values, s.formula = values, nil
	}
	return nil
}

// interpolate makes s the line through the two points of its formula that are next to its argument.
func (f *file) interpolate(s *symbol) {
	t, exact := s.table, f.define(roleFunction, s.name+"_exact", s.at, s.formula)
	x := &symbol{role: roleArgument, name: "t", at: s.at}
	exact.args, s.args, s.table = s.args, []*symbol{x}, nil
	lo, spacing := number(t.lo), number(t.spacing())
	position := operator("/", operator("-", reference(x), lo), spacing)
	// Past the ends the position rests in the middle of the outer pieces, away from the floor's discontinuities.
	left := builtinCall("flr", builtinCall("min", builtinCall("max", position, number(0.5)), number(float64(t.size)-1.5)))
	value := func(i *node) *node {
		return &node{kind: callNode, symbol: exact, args: []*node{operator("+", lo, operator("*", i, spacing))}}
	}
	rise := operator("-", value(operator("+", left, number(1))), value(left))
	s.formula = operator("+", value(left), operator("*", operator("-", position, left), rise))
}

func (t *translation) series(functions []*symbol) {
	list := func(numbers []float64) string { return strings.Join(lists.Convert(numbers, formatNumber), ",") }
	for _, s := range functions {
		if s.table == nil || t.full() {
			continue
		}
		points := make([]float64, s.table.size)
		for i := range points {
			points[i] = s.table.point(i)
		}
		t.heading("[series." + tomlKey(s.spelled) + "]")
		t.line(s.at, "t = [%s]", list(points))
		t.line(s.at, "values = [%s]", list(s.table.values))
		if s.table.stepped {
			t.line(s.at, `between = "step"`)
		} else {
			t.line(s.at, `beyond = "straight"`)
		}
	}
}
