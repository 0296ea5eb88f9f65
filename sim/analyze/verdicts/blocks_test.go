package verdicts

import "slices"

// population is a set of states, and the ways in which they breed.
type population struct {
	members []int
	births  []birth
}

type birth struct{ parent, child int }

// openCommunity is bounded: every state dies, births from nothing are crowded or
// saturate, and a consumer gains less than its food loses.
func (b *builder) openCommunity() {
	if b.size >= 4 && b.chance(0.12) {
		b.vectorAndHost()
	}
	var producers []population
	for b.room() > 0 {
		earlier := len(b.names)
		p := b.structure()
		b.groups = append(b.groups, p.members)
		for _, i := range p.members {
			b.transfer(i, outside, 0.05, 0.7)
		}
		if earlier > 0 && b.chance(0.65) {
			b.consume(p, earlier)
			continue
		}
		b.produce(p)
		for _, rival := range producers {
			b.compete(p, rival)
			b.compete(rival, p)
		}
		producers = append(producers, p)
	}
}

func (b *builder) structure() (p population) {
	if b.room() == 1 || b.chance(0.5) {
		i := b.state("x")
		return population{[]int{i}, []birth{{i, i}}}
	}
	n := min(b.room(), pick(b, 2, 2, 3))
	switch b.choose("stages", "patches", "infection", "infection") {
	case "stages":
		p.members = []int{b.state("J")}
		for k := 1; k < n; k++ {
			p.members = append(p.members, b.state("A"))
			b.transfer(p.members[k-1], p.members[k], 0.3, 3)
		}
		p.births = []birth{{p.members[n-1], p.members[0]}}
	case "patches":
		for k := range n {
			i := b.state("P")
			p.members, p.births = append(p.members, i), append(p.births, birth{i, i})
			if k > 0 {
				b.transfer(i-1, i, 0.05, 1)
			}
			if k > 0 && b.chance(0.8) {
				b.transfer(i, i-1-b.random.IntN(k), 0.05, 1)
			}
		}
	default:
		p.members = b.epidemic(min(b.room(), pick(b, 2, 3, 4)))
		s := p.members[0]
		p.births = []birth{{s, s}}
		for _, i := range p.members[1:] {
			if b.chance(0.5) {
				p.births = append(p.births, birth{i, pick(b, s, s, s, i)})
			}
		}
	}
	return p
}

func (b *builder) produce(p population) {
	kind := b.choose("inflow", "linear births", "logistic births", "saturating births", "Allee effect")
	if kind == "inflow" {
		b.flow(outside, p.members[0], constant(b.rate("q", 0.2, 2)))
		return
	}
	crowded := false
	for _, n := range p.births {
		r := b.rate("r", 0.5, 3)
		switch {
		case kind == "logistic births" && len(p.births) == 1 && n.parent == n.child:
			b.flow(outside, n.child, b.logistic(r, n.parent))
		case kind == "saturating births":
			b.flow(outside, n.child, b.bevertonHolt(r, n.parent, p.members))
		case kind == "Allee effect":
			b.flow(outside, n.child, b.mateFinding(r, n.parent))
			crowded = true
		default:
			b.flow(outside, n.child, b.linear(r, n.parent))
			crowded = true
		}
	}
	if crowded {
		b.crowd(p)
	}
}

func (b *builder) crowd(p population) {
	c, together := b.coefficient("c", 0.1, 0.6), b.chance(0.5)
	for _, i := range p.members {
		if together {
			b.flow(i, outside, b.massAction(c, i, p.members...))
		} else {
			b.flow(i, outside, b.massAction(c, i, i))
		}
	}
}

// consume feeds a population on one or two of the states before it.
func (b *builder) consume(p population, earlier int) {
	for _, prey := range b.random.Perm(earlier)[:min(earlier, pick(b, 1, 1, 2))] {
		for _, n := range p.births {
			b.fluxes = append(b.fluxes, flux{prey, n.child, b.number(0.4, 0.95), b.response(prey, n.parent)})
		}
	}
	if b.chance(0.25) {
		b.crowd(p)
	}
}

func (b *builder) compete(p, rival population) {
	b.note("competition")
	c := b.rate("c", 0.1, 2)
	for _, i := range p.members {
		b.flow(i, outside, b.massAction(c, i, rival.members...))
	}
}

// epidemic adds n compartments, the susceptible first, and the transfers between them.
func (b *builder) epidemic(n int) []int {
	s := b.state("S")
	hosts := []int{s}
	var courses [][]int // of each strain
	for left := n - 1; left > 0; left = n - len(hosts) {
		letters := pick(b, "I", "I", "EI", "IR", "IR", "EIR")
		if len(letters) > left {
			continue
		}
		var course []int
		for _, letter := range letters {
			course = append(course, b.state(string(letter)))
		}
		hosts, courses = append(hosts, course...), append(courses, course)
	}
	for _, course := range courses {
		infectious := course[slices.IndexFunc(course, func(i int) bool { return b.names[i][0] == 'I' })]
		rate, among := b.incidence(s, infectious, hosts)
		b.flow(s, course[0], rate)
		if course[0] == infectious {
			b.transfers = append(b.transfers, exchange{from: s, to: infectious, among: among})
		}
		for k := 1; k < len(course); k++ {
			b.transfer(course[k-1], course[k], 0.1, 2)
		}
		if b.chance(0.65) {
			b.transfer(course[len(course)-1], s, 0.05, 1.5)
		}
		b.groups = append(b.groups, course)
	}
	return hosts
}

func (b *builder) vectorAndHost() {
	b.note("vector and host")
	hosts := [2][]int{{b.state("S"), b.state("I")}, {b.state("U"), b.state("V")}}
	for k, h := range hosts {
		b.produce(population{h, []birth{{h[0], h[0]}, {h[1], h[0]}}})
		b.flow(h[0], h[1], b.massAction(b.rate("beta", 0.2, 2), h[0], hosts[1-k][1]))
		b.transfer(h[0], outside, 0.05, 0.5)
		b.transfer(h[1], outside, 0.1, 1)
	}
	b.transfer(hosts[0][1], hosts[0][0], 0.05, 1)
	b.groups = append(b.groups, hosts[0], hosts[1], []int{hosts[0][1], hosts[1][1]})
}
