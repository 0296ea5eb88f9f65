package verdicts

func (b *builder) closedEpidemic() {
	b.note("closed epidemic")
	hosts := b.epidemic(b.size)
	if b.chance(0.4) {
		b.note("births that replace deaths")
		mu := b.rate("mu", 0.05, 0.5)
		for _, i := range hosts[1:] {
			b.flow(i, hosts[0], b.linear(mu, i))
		}
	}
	b.totals = [][]int{hosts}
}

// nutrientCycle is a food web whose dead go back to the nutrient.
func (b *builder) nutrientCycle() {
	b.note("nutrient cycle")
	all := []int{b.state("N")}
	for b.room() > 0 {
		food, i := pick(b, all...), b.state("x")
		b.flow(food, i, b.response(food, i))
		b.transfer(i, all[0], 0.1, 1.5)
		b.transfers = append(b.transfers, exchange{from: food, to: i})
		all, b.groups = append(all, i), append(b.groups, []int{i})
	}
	b.totals = [][]int{all}
}

// frequencies is a replicator equation, whose total is kept only where it is 1.
func (b *builder) frequencies() {
	b.note("frequencies")
	var all []int
	left := 64 // sixty-fourths sum to 1 exactly
	for n := min(b.size, 4); n > 0; n-- {
		i, part := b.state("p"), left
		if n > 1 {
			part = 1 + b.random.IntN(left-n)
		}
		b.start[i], left = float64(part)/64, left-part
		all, b.groups = append(all, i), append(b.groups, []int{i})
	}
	var earnings []term
	for _, i := range all {
		earnings = append(earnings, b.times(i, b.payoff(all)))
	}
	for _, i := range all {
		b.flow(outside, i, earnings[i])
		b.flow(i, outside, b.times(i, added(earnings)))
	}
	if b.chance(0.25) {
		b.note("mutation")
		b.transfer(all[0], all[1], 0.05, 0.3)
	}
	b.transfers, b.totals = []exchange{{from: all[0], to: all[1]}}, [][]int{all}
}
