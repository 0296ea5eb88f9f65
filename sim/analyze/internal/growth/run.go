package growth

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Integrating has one more state for each of the formulas, which that state integrates, ticks and all.
func (p Process) Integrating(formulas []expr.Expr) Process {
	n, rates, effects := len(p.Names), slices.Clone(formulas), make([][]expr.Expr, len(formulas))
	for c, e := range formulas {
		rates[c], effects[c] = p.apart(e)
	}
	p.Equations = p.Augment("an average", rates)
	for c, byEvent := range effects {
		for k, effect := range byEvent {
			p.Events[k].Set[n+c] = expr.Add(expr.State(n+c), effect)
		}
	}
	return p
}

// Calm is the process without chance, in which each state keeps the growth that chance gives it. A
// growth is that of ln x where the state is logged. A process that has no chance stays what it is.
func (p Process) Calm(growths []expr.Expr, logged []bool) Process {
	drift, next := make([]expr.Expr, len(growths)), slices.Clone(p.Next)
	for i, growth := range growths {
		x := expr.State(i)
		drift[i], _ = p.apart(growth.With(Unknown, expr.Zero))
		switch {
		case p.IsMap() && p.isChancy(i) && logged[i]:
			next[i] = expr.Mul(x, expr.Apply(expr.OpExp, drift[i]))
			drift[i] = expr.Sub(next[i], x)
		case p.IsMap() && p.isChancy(i):
			next[i] = expr.Add(x, drift[i])
		case p.IsMap():
			drift[i] = p.Drift[i]
		case logged[i]:
			drift[i] = expr.Mul(x, drift[i])
		}
	}
	calm := Process{p.Flow(drift), p.Switches, p.Shares}
	calm.Next = next
	for _, v := range p.Events {
		v.Set = slices.Clone(p.Draws.AtMeans(v.Set))
		if v.Trigger == system.AtRandom {
			v.Set = identity(len(growths))
		}
		calm.Events = append(calm.Events, v)
	}
	return calm
}

func (p Process) isChancy(i int) bool {
	_, traits := p.Behind(p.Acting(system.Only(i))...)
	return traits.Has(system.Random)
}

func identity(n int) (states []expr.Expr) {
	for i := range n {
		states = append(states, expr.State(i))
	}
	return states
}

// Blended has the regimes blended into one.
func (p Process) Blended() Process {
	return p.Rewrite(func(formulas []expr.Expr) (blend []expr.Expr) {
		for _, e := range formulas {
			blend = append(blend, p.blended(p.InEachRegime(e)))
		}
		return blend
	})
}

// Needed is the equations without the events, regimes and delays that do nothing to them.
func (p Process) Needed() system.Equations {
	if p.IsPlain() {
		return p.Equations
	}
	p.Events = slices.DeleteFunc(slices.Clone(p.Events), func(v system.Event) bool { return slices.Equal(v.Set, identity(len(v.Set))) })
	formulas := slices.Concat(p.Drift, slices.Concat(p.Noise...), p.Next)
	for _, v := range p.Events {
		formulas = slices.Concat(formulas, v.Timing, v.Set)
	}
	_, traits := p.Behind(formulas...)
	if !traits.Has(system.Delayed) {
		p.Memory = system.Memory{}
	}
	if !traits.Has(system.Drawn) {
		p.Draws = nil
	}
	if !traits.Has(system.Modulated) {
		return p.Equations
	}
	return p.Whole()
}

// Whole is the equations with all their events, under the same numbers.
func (p Process) Whole() system.Equations {
	if p.Switches == nil {
		return p.Equations
	}
	return p.Equations.Rewrite(replacing(Regime, system.RegimeLeaf)).WithRegimes(slices.Repeat([]string{"a regime"}, len(p.Switches)), p.Switches)
}

// Spans lists the lengths of time that the process itself sets: the periods of its events, and its lags.
func (p Process) Spans(formulas ...expr.Expr) (spans []expr.Expr) {
	all, _ := p.Behind(formulas...)
	for _, leaf := range expr.FindOp(expr.OpPast, all...) {
		if k := leaf.Index(); k < firstLeaf {
			spans = append(spans, p.Delays[k].Lag)
		} else if k >= firstTick && p.Events[k-firstTick].Trigger == system.Periodic {
			spans = append(spans, p.Events[k-firstTick].Timing[0])
		}
	}
	return p.Smoothed(spans...)
}
