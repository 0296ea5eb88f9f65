package growth

import (
	"maps"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Linearise replaces a group's equations by their linearisation at 0, and takes the group out of the others.
// The slopes are taken at a multiple of the states: 0, or a tiny one where they depend on ratios, since f(x) = J(x) x if f is homogeneous.
func (p Process) Linearise(group system.Set, multiple float64) Process {
	near := p.Zeros(group)
	leaves := slices.SortedFunc(maps.Keys(near), func(a, b expr.Expr) int {
		return int(a.Op()-expr.OpState)*firstLeaf + a.Index() - int(b.Op()-expr.OpState)*firstLeaf - b.Index()
	})
	for leaf := range near {
		near[leaf] = expr.Mul(expr.Const(multiple), leaf)
	}
	linear := func(f expr.Expr) expr.Expr {
		if multiple != 0 {
			// This is many times smaller, and its derivatives do not overflow.
			if part, ok := firstOrder(f, near); ok {
				return part
			}
		}
		sum := expr.Zero
		for _, leaf := range leaves {
			sum = expr.Add(sum, expr.Mul(expr.Replace([]expr.Expr{expr.Diff(f, leaf)}, near)[0], leaf))
		}
		return sum
	}
	out := p.Without(group)
	for i := range group.All() {
		out.Drift[i], out.Skeleton[i] = linear(p.Drift[i]), linear(p.Skeleton[i])
		for k, g := range p.Noise[i] {
			out.Noise[i][k] = linear(g)
		}
		if p.IsMap() {
			out.Next[i] = linear(p.Next[i])
		}
		for k, v := range out.Events {
			if !isIdle(v) {
				v.Set[i] = linear(p.Events[k].Set[i])
			}
		}
	}
	return out
}

// IsLinearisable reports whether a rare group follows its linearisation, and InShares can follow that. It does not
// if its members are counted out by draws, or fed by an event however rare they are, or if their past drives their noise.
func (p Process) IsLinearisable(group system.Set) bool {
	for _, k := range p.Draws.Read(p.Acting(group)...) {
		if p.Draws[k].Law >= draw.Poisson && p.Reads(p.Draws[k].Args...)&group != 0 {
			return false
		}
	}
	noise := slices.Concat(system.Pick(p.Noise, group.List())...)
	return !slices.ContainsFunc(expr.FindOp(expr.OpPast, noise...), func(leaf expr.Expr) bool { return p.Zeros(group)[leaf].Valid() })
}

func sumOver(group system.Set, of func(j int) expr.Expr) expr.Expr {
	sum := expr.Zero
	for j := range group.All() {
		sum = expr.Add(sum, of(j))
	}
	return sum
}

// InShares turns a linearised group's states into its shares p = x/Σx, and also gives the growth
// of ln Σx, whose mean is the top Lyapunov exponent (Khasminskii). With dx = a dt + Σ bₖ dWₖ,
// A = Σa/Σx and Bₖ = Σbₖ/Σx, that growth is A − ½ ΣBₖ², and dp = (a − pA) dt + Σ (bₖ − pBₖ)(dWₖ − Bₖ dt).
// A group that reads its own past needs ln Σx too, which is then one more state.
func (p Process) InShares(group system.Set) (shares Process, growth expr.Expr) {
	n := len(p.Names)
	p = p.withLogTotal(group)
	out := p.Rewrite(slices.Clone)
	mean := func(of func(i int) expr.Expr) expr.Expr {
		return expr.Div(sumOver(group, of), sumOver(group, expr.State))
	}
	factor := func(values []expr.Expr) expr.Expr { return mean(func(i int) expr.Expr { return values[i] }) }
	rescale := func(values []expr.Expr) {
		by, total := factor(values), sumOver(group, func(i int) expr.Expr { return values[i] })
		for i := range group.All() {
			values[i] = expr.Div(values[i], total)
		}
		if len(values) > n {
			values[n] = expr.Add(values[n], logSize(by))
		}
	}
	growth = factor(p.Drift)
	for i := range group.All() {
		out.Drift[i] = expr.Sub(p.Drift[i], expr.Mul(expr.State(i), growth))
	}
	for k := range p.Motions() {
		// Noise that is common to all members is taken out first, so that it plainly leaves the shares alone.
		common := expr.Diff(p.Noise[group.First()][k], expr.State(group.First()))
		own := func(i int) expr.Expr {
			return sumOver(group, func(j int) expr.Expr {
				x := expr.State(j)
				return expr.Mul(expr.Sub(expr.Diff(p.Noise[i][k], x), expr.Mul(common, expr.Diff(expr.State(i), x))), x)
			})
		}
		rest := mean(own)
		strength := expr.Add(common, rest)
		for i := range group.All() {
			out.Noise[i][k] = expr.Sub(own(i), expr.Mul(expr.State(i), rest))
			out.Drift[i] = expr.Sub(out.Drift[i], expr.Mul(strength, out.Noise[i][k]))
		}
		if len(p.Names) > n {
			out.Noise[n][k] = strength
		}
		growth = expr.Sub(growth, expr.Mul(expr.Const(0.5), expr.Mul(strength, strength)))
	}
	if len(p.Names) > n {
		out.Drift[n] = growth
	}
	logFactor := func(values []expr.Expr) expr.Expr { return p.meanLog(factor(values)) }
	if p.IsMap() {
		rescale(out.Next)
		out.Drift, growth = system.Map(out.Names, out.Next, out.Draws).Drift, logFactor(p.Next)
	}
	for _, v := range out.Events {
		if slices.ContainsFunc(group.List(), v.Changes) {
			rescale(v.Set)
		}
	}
	out.Skeleton = out.Drift
	return out, expr.Add(growth, p.overEvents(group, logFactor))
}

// withLogTotal adds the state L = ln Σx to a group that reads its own past, since x(t − τ)/Σx(t) = p(t − τ) exp(L(t − τ) − L).
func (p Process) withLogTotal(group system.Set) Process {
	read, with := expr.FindOp(expr.OpPast, system.Pick(p.Drift, group.List())...), map[expr.Expr]expr.Expr{}
	n, delays := len(p.Names), slices.Clip(p.Delays)
	for k, d := range p.Delays {
		if share := expr.Past(k); group.Has(d.State) && slices.Contains(read, share) {
			if group.Len() == 1 {
				share = expr.One
			}
			with[expr.Past(k)] = expr.Mul(share, expr.Apply(expr.OpExp, expr.Sub(expr.Past(len(delays)), expr.State(n))))
			delays = append(delays, system.Delay{State: n, Lag: d.Lag, Text: d.Text})
		}
	}
	if len(with) == 0 {
		return p
	}
	p.Equations = p.Augment("the logarithm of a total", []expr.Expr{expr.Zero})
	p.Delays = delays
	p.Histories = slices.DeleteFunc(slices.Clone(p.Histories), func(h system.History) bool { return group.Has(h.State) })
	return p.Rewrite(func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, with) })
}
