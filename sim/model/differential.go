package model

import (
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// While an equation is read, dt and the dWs are inputs with negative indices, and
// its drift and noise are its derivatives by them.
var dt = expr.Input(-1)

func dW(k int) expr.Expr { return expr.Input(-2 - k) }

func hasDifferential(e expr.Expr) bool {
	return expr.Find(func(n expr.Expr) bool { return n.Op() == expr.OpInput && n.Index() < 0 }, e) != nil
}

// line is a statement with what it defines: a state's change, or else a name.
type line struct {
	syntax.Statement
	source     *document.Value
	state      *Variable
	definition *binding
}

// build turns declared lines into a system whose first state is State(first).
func (s *scope) build(lines []line, first int, calculus Calculus) (block, error) {
	var result block
	var changes, rates []expr.Expr
	var stateLines, reactionLines []line
	for _, l := range lines {
		node, value, err := s.readLine(l)
		if err != nil {
			return block{}, err
		}
		if l.state == nil || !isReacting(l.state.Name, lines) {
			result.typeset = append(result.typeset, func() string { return s.typesetLine(l, node) })
		}
		if l.Form == syntax.Reaction {
			result.printed = append(result.printed, s.printSides(l)+" : "+s.print(node))
			rates, reactionLines = append(rates, value), append(reactionLines, l)
			continue
		}
		result.printed = append(result.printed, s.printHead(l)+" = "+s.print(node))
		if l.state != nil {
			result.states, changes, stateLines = append(result.states, *l.state), append(changes, value), append(stateLines, l)
		}
	}
	if err := checkStarts(lines); err != nil {
		return block{}, err
	}
	discrete, err := isMap(stateLines, changes)
	switch {
	case err != nil:
		return block{}, err
	case first > 0 && (discrete || len(rates) > 0):
		return block{}, syntax.Errorf(lines[0].Offset, "auxiliary equations are differential equations, not maps or reactions")
	case discrete:
		result.system = system.Map(Names(result.states), changes, s.draws).System()
		return result, nil
	}
	drift, noise := make([]expr.Expr, len(changes)), make([][]expr.Expr, len(changes))
	for i, l := range stateLines {
		change, ok := renumber(changes[i], first)
		if first > 0 && change.Uses(expr.OnPast) {
			return block{}, syntax.Errorf(l.Offset, "an auxiliary equation cannot have a delay")
		}
		if draw.In(change) {
			return block{}, syntax.Errorf(l.Offset, misplacedDraw)
		}
		if first > 0 && change.Contains(system.RegimeLeaf) {
			return block{}, syntax.Errorf(l.Offset, "an auxiliary equation cannot read the regime")
		}
		if !ok {
			return block{}, syntax.Errorf(l.Offset, "an auxiliary equation cannot use the model's own states")
		}
		drift[i], noise[i], err = split(l, change, len(s.motions))
		if err != nil {
			return block{}, err
		}
		if l.Log {
			drift[i], noise[i] = fromLogarithm(expr.State(i), drift[i], noise[i], calculus)
		}
	}
	result.system = system.New(Names(result.states), drift, noise, calculus == Stratonovich)
	for k, l := range reactionLines {
		result.system.Reactions = append(result.system.Reactions, s.reaction(l, rates[k], result.states))
	}
	return result, nil
}

// checkStarts finds dy = … dt where y is missing from [initial], which reads as a name that nothing uses.
func checkStarts(lines []line) error {
	for _, l := range lines {
		if d := l.definition; d != nil && !d.used && d.value.Valid() && hasDifferential(d.value) {
			return missingStart(l.Offset, strings.TrimPrefix(l.Name, "d"))
		}
	}
	return nil
}

func (s *scope) readLine(l line) (*syntax.Node, expr.Expr, error) {
	if l.definition != nil {
		value, err := s.checkDefinition(l.definition)
		return l.definition.body, value, err
	}
	node, err := l.Parse(s.classify)
	if err != nil {
		return nil, expr.Expr{}, err
	}
	s.note(l.source, node)
	value, err := s.lower(node, nil)
	return node, value, err
}

func (s *scope) printHead(l line) string {
	switch {
	case l.Log && l.Form == syntax.Rate:
		return "d ln " + l.state.Symbol + "/dt"
	case l.Log:
		return "d ln " + l.state.Symbol
	case l.state != nil && l.Form == syntax.Rate:
		return "d" + l.state.Symbol + "/dt"
	case l.Form == syntax.Step:
		return l.state.Symbol + "(t+1)"
	case l.state != nil:
		return "d" + l.state.Symbol
	case l.Form == syntax.Function:
		args := lists.Convert(l.Args, s.symbol)
		return s.symbol(l.Name) + "(" + strings.Join(args, ", ") + ")"
	}
	return s.symbol(l.Name)
}

// renumber makes State(first) the state 0. It fails if e reads an earlier one.
func renumber(e expr.Expr, first int) (_ expr.Expr, ok bool) {
	moves := map[expr.Expr]expr.Expr{}
	ok = true
	for _, n := range expr.FindOp(expr.OpState, e) {
		moves[n], ok = expr.State(n.Index()-first), ok && n.Index() >= first
	}
	return expr.Replace([]expr.Expr{e}, moves)[0], ok
}

// split separates a state's change into its drift and its noise.
func split(l line, change expr.Expr, motions int) (drift expr.Expr, noise []expr.Expr, err error) {
	noise = slices.Repeat([]expr.Expr{expr.Zero}, motions)
	if l.Form == syntax.Rate {
		if hasDifferential(change) {
			err = syntax.Errorf(l.Offset, "a rate has no dt or dW; with noise, write d%s = (…) dt + … dW", l.state.Name)
		}
		return change, noise, err
	}
	if !linear(change, map[expr.Expr]bool{}) {
		return drift, nil, syntax.Errorf(l.Offset,
			"each term of d%[1]s needs one dt or dW; write d%[1]s = (… + …) dt + … dW, or d%[1]s/dt = …", l.state.Name)
	}
	for k := range noise {
		noise[k] = expr.Diff(change, dW(k))
	}
	return expr.Diff(change, dt), noise, nil
}

// linear reports whether e is a sum of terms that each have one differential as a factor.
func linear(e expr.Expr, known map[expr.Expr]bool) bool {
	if !e.Uses(expr.OnInput) {
		return e == expr.Zero
	}
	result, ok := known[e]
	if ok {
		return result
	}
	free := func(i int) bool { return !e.Arg(i).Uses(expr.OnInput) }
	is := func(i int) bool { return linear(e.Arg(i), known) }
	switch e.Op() {
	case expr.OpInput:
		result = true
	case expr.OpNeg:
		result = is(0)
	case expr.OpAdd, expr.OpSub:
		result = is(0) && is(1)
	case expr.OpMul:
		result = free(0) && is(1) || free(1) && is(0)
	case expr.OpDiv:
		result = free(1) && is(0)
	case expr.OpIf:
		result = free(0) && is(1) && is(2)
	}
	known[e] = result
	return result
}
