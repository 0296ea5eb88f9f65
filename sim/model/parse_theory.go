package model

import (
	"cmp"
	"slices"

	"trophic/sim/internal/document"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

func (r *reader) theory(root *document.Value, names *scope) {
	m := r.model
	if table := root.Get("auxiliary"); r.is(table, document.Table) {
		r.allow(table, "equations initial")
		names.motions = nil
		b := r.block(table, names, len(m.States))
		m.auxiliary = &Auxiliary{values(b.states), b.system}
	}
	names.theory = true
	r.quantities(root.Get("quantities"), names)
	for _, table := range r.tables(root.Get("theorems"), "id when claims says flaw noise_free") {
		m.Theorems = append(m.Theorems, Theorem{
			ID:         r.unique(r.need(table, "id"), r.theoremIDs()),
			Conditions: r.conditions(table.Get("when"), names),
			Claims:     r.claims(table.Get("claims"), Persists, Extinct, NotPersistent),
			Says:       r.text(table.Get("says")),
			Flaw:       r.text(table.Get("flaw")),
			NoiseFree:  r.flag(table.Get("noise_free")),
		})
	}
	for _, table := range r.tables(root.Get("guides"), "state label at low high theorem") {
		r.guide(table, names)
	}
}

func (r *reader) quantities(table *document.Value, names *scope) {
	var definitions []*binding
	for _, entry := range r.items(table, document.Table) {
		source := entry
		if entry.Kind == document.Table {
			r.allow(entry, "value symbol about")
			source = r.need(entry, "value")
		}
		if !r.is(source, document.String) {
			return
		}
		q := Quantity{Name: entry.Key, Symbol: cmp.Or(r.text(entry.Get("symbol")), syntax.Symbol(entry.Key)), About: r.text(entry.Get("about"))}
		b := &binding{class: syntax.Value, symbol: q.Symbol, source: source}
		b.parse = func(classify syntax.Classifier) (*syntax.Node, error) { return syntax.Parse(source.Text, classify) }
		r.declare(names, entry, b)
		r.model.Quantities, definitions = append(r.model.Quantities, q), append(definitions, b)
	}
	for i, b := range definitions {
		if r.err != nil {
			return
		}
		if value, err := names.checkDefinition(b); r.check(b.source, err) && r.check(b.source, names.checkFormula(value)) {
			r.model.Quantities[i].Formula = Formula{names.print(b.body), value}
		}
	}
}

// written parses a formula, or returns nil.
func (r *reader) written(v *document.Value, names *scope) *syntax.Node {
	if v != nil && v.Kind == document.Number {
		return &syntax.Node{Kind: syntax.Number, Text: v.Text, Value: r.number(v, 0)}
	}
	if !r.is(v, document.String) {
		return nil
	}
	if node, err := syntax.Parse(v.Text, names.classify); r.check(v, err) {
		names.note(v, node)
		return node
	}
	return nil
}

func (r *reader) formula(v *document.Value, names *scope) Formula {
	return r.lowered(v, r.written(v, names), names)
}

func (r *reader) lowered(v *document.Value, node *syntax.Node, names *scope) Formula {
	if r.err != nil {
		return Formula{}
	}
	if value, err := names.lower(node, nil); r.check(v, err) && r.check(v, names.checkFormula(value)) {
		return Formula{names.print(node), value}
	}
	return Formula{}
}

// conditions reads one comparison or a list of them. Each may be a chain, or joined by "and".
func (r *reader) conditions(v *document.Value, names *scope) []Condition {
	if v != nil && v.Kind != document.List {
		return r.comparisons(v, r.written(v, names), names)
	}
	var conditions []Condition
	for _, item := range r.items(v, document.List) {
		conditions = append(conditions, r.comparisons(item, r.written(item, names), names)...)
	}
	return conditions
}

func (r *reader) comparisons(v *document.Value, node *syntax.Node, names *scope) []Condition {
	switch {
	case r.err != nil:
		return nil
	case node.Kind == syntax.Group:
		return r.comparisons(v, node.Args[0], names)
	case node.Kind == syntax.Infix && node.Text == "and":
		return append(r.comparisons(v, node.Args[0], names), r.comparisons(v, node.Args[1], names)...)
	case node.Kind == syntax.Infix && slices.Contains(syntax.Comparisons, node.Text):
		return []Condition{{r.lowered(v, node.Args[0], names), Relation(node.Text), r.lowered(v, node.Args[1], names)}}
	}
	r.fail(v.Offset, `a condition compares two formulas, as in "sigma^2 < 2*r"; for "or", state two theorems`)
	return nil
}

func (r *reader) claims(table *document.Value, allowed ...Fate) []Claim {
	fates := lists.Convert(allowed, func(fate Fate) string { return string(fate) })
	var claims []Claim
	for _, entry := range r.items(table, document.Table) {
		i := r.state(entry.Key, entry.KeyOffset)
		claims = append(claims, Claim{i, Fate(r.choice(entry, "fate", fates))})
	}
	slices.SortFunc(claims, func(a, b Claim) int { return a.State - b.State })
	return claims
}

func (r *reader) theoremIDs() []string {
	return lists.Convert(r.model.Theorems, func(theorem Theorem) string { return theorem.ID })
}

func (r *reader) guide(table *document.Value, names *scope) {
	state, low, high := r.need(table, "state"), table.Get("at"), table.Get("at")
	if low == nil {
		low, high = r.need(table, "low"), r.need(table, "high")
	} else if extra := cmp.Or(table.Get("low"), table.Get("high")); extra != nil {
		r.fail(extra.KeyOffset, "give at for a line, or low and high for a band, not both")
	}
	if r.err != nil {
		return
	}
	g := Guide{
		State:   r.state(r.text(state), state.Offset),
		Low:     r.formula(low, names),
		High:    r.formula(high, names),
		Theorem: r.choice(table.Get("theorem"), "theorem", r.theoremIDs()),
	}
	g.Label = cmp.Or(r.text(table.Get("label")), g.Low.Text)
	r.model.Guides = append(r.model.Guides, g)
}
