package growth

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

func switchesOf(sys *system.System) (rates [][]expr.Expr) {
	for from, row := range sys.Regimes.Rates {
		rates = append(rates, replacing(system.RegimeLeaf, expr.Const(float64(from)))(row))
	}
	return rates
}

func isSteady(switches [][]expr.Expr) bool {
	return !slices.ContainsFunc(slices.Concat(switches...), func(rate expr.Expr) bool { return rate.Uses(expr.OnState | expr.OnTime) })
}

// RegimeShares is the stationary law of a chain with constant rates, and nil for any other. It
// fails if the chain can be trapped in more than one set of regimes, so that chance decides its long run.
func RegimeShares(sys *system.System, params []float64) (shares []float64, ok bool) {
	if sys.Regimes == nil {
		return nil, true
	}
	type key struct{}
	switches := system.Cached(sys, key{}, func() [][]expr.Expr { return switchesOf(sys) })
	n, flat := len(switches), slices.Concat(switches...)
	if n > system.MostStates {
		return nil, false
	}
	rates, next := expr.Compile(flat...).Machine(params).Eval(0, make([]float64, len(sys.Names)), nil), make([]system.Set, n)
	for k, rate := range rates {
		if rate > 0 || flat[k].Uses(expr.OnState|expr.OnTime) {
			next[k/n] |= system.Only(k % n)
		}
	}
	lasting := system.Only(0).Closure(next)
	for k := range lasting.All() {
		lasting &= system.Only(k).Closure(next)
	}
	if lasting == 0 || !isSteady(switches) {
		return nil, lasting != 0
	}
	// πQ = 0, with Σπ = 1 in place of the first equation.
	list := lasting.List()
	balance, sum := mat.NewDense(len(list), len(list), nil), mat.NewVecDense(len(list), nil)
	for c, from := range list {
		for r, to := range list {
			balance.Set(r, c, balance.At(r, c)+rates[from*n+to])
			balance.Set(c, c, balance.At(c, c)-rates[from*n+to])
		}
		balance.Set(0, c, 1)
	}
	sum.SetVec(0, 1)
	if sum.SolveVec(balance, sum) != nil {
		return nil, false
	}
	shares = make([]float64, n)
	for c, k := range list {
		shares[k] = sum.AtVec(c)
	}
	return shares, true
}

// InEachRegime lists what a formula is in each regime, or just the formula if it reads none.
func (p Process) InEachRegime(e expr.Expr) (each []expr.Expr) {
	if p.Switches == nil || !e.Contains(Regime) {
		return []expr.Expr{e}
	}
	for k := range p.Switches {
		each = append(each, e.With(Regime, expr.Const(float64(k))))
	}
	return each
}

// joined is the inverse of InEachRegime.
func joined(each []expr.Expr) expr.Expr {
	if len(slices.Compact(slices.Clone(each))) == 1 {
		return each[0]
	}
	return system.ByRegime(each).With(system.RegimeLeaf, Regime)
}

// byRegime joins what is derived from the process in each regime.
func (p Process) byRegime(derive func(Process) expr.Expr) expr.Expr {
	if p.Switches == nil {
		return derive(p)
	}
	var each []expr.Expr
	for k := range p.Switches {
		each = append(each, derive(p.Rewrite(replacing(Regime, expr.Const(float64(k))))))
	}
	return joined(each)
}

// blended weighs the regimes' formulas by their shares, or equally where those are not known.
func (p Process) blended(each []expr.Expr) expr.Expr {
	if len(slices.Compact(slices.Clone(each))) == 1 {
		return each[0]
	}
	sum := expr.Zero
	for k, e := range each {
		share := expr.Const(1 / float64(len(each)))
		if p.Shares != nil {
			share = p.Shares[k]
		}
		sum = expr.Add(sum, expr.Mul(share, e))
	}
	return sum
}
