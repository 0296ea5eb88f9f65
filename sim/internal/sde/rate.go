package sde

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/model"
)

// Noise on ln x, a season's frequency and the decay of a state without noise are gentler
// on a step than the decay of a noisy state, and count for this share.
const gentleShare = 0.25

// Euler's step on σx dW lowers the growth of ln x by ¾σ⁴h, which soon matters beside
// a net growth that is far below σ². So its noise counts this many times over.
const eulerNoiseWeight = 10

// squaredRate estimates the square of the system's fastest rate, to be compared with
// 1/h. Its core is Σᵢⱼ |Jᵢⱼ Jⱼᵢ| over the drift's Jacobian, which is at least |Σ λ²|
// over the eigenvalues and does not change with the states' units. An implicit step is free of that core.
//
// The slope of a root is infinite at its zero, so terms with one count only
// above the minimum step.
func (f *frame) squaredRate() expr.Expr {
	jacobian := make([]gradient, f.states())
	for i, a := range f.drift {
		jacobian[i] = f.gradient(a)
	}
	regular, singular := expr.Zero, expr.Zero
	add := func(term expr.Expr) {
		if hasRoot(term) {
			singular = expr.Add(singular, term)
		} else {
			regular = expr.Add(regular, term)
		}
	}
	for i, row := range jacobian {
		for _, j := range row.states() {
			switch back, isLoop := jacobian[j][i]; {
			case f.implicit:
			case j == i && !f.isNoisy(i):
				add(times(gentleShare, square(back)))
			case j == i:
				add(square(back))
			case isLoop && j > i:
				add(times(2, expr.Abs(expr.Mul(row[j], back))))
			}
		}
		isRead := slices.ContainsFunc(jacobian, func(g gradient) bool { return g[i].Valid() })
		add(square(f.noiseRate(i, isRead)))
	}
	for _, wave := range expr.Find(isWave, f.terms()...) {
		add(times(gentleShare, square(expr.Diff(wave.Arg(0), expr.Time()))))
	}
	return expr.Add(regular, expr.Mul(f.aboveMinStep(), within(singular, largestNumber)))
}

// watchedRate is the squared rate by which a method's step is judged too coarse.
func (f *frame) watchedRate(method model.Method) expr.Expr {
	rate := f.squaredRate()
	if method == model.Euler {
		for i := range f.states() {
			rate = larger(rate, square(times(eulerNoiseWeight, f.noiseRate(i, false))))
		}
	}
	return rate
}

func isWave(e expr.Expr) bool {
	return (e.Op() == expr.OpSin || e.Op() == expr.OpCos) && e.Uses(expr.OnTime)
}

// noiseRate is the rate at which state i's noise changes its own strength: σ² for σx
// and for σ√(x(1 − x)). Noise on ln x counts too if the drift reads x.
func (f *frame) noiseRate(i int, isRead bool) expr.Expr {
	rate := expr.Zero
	for _, b := range f.noise[i] {
		if !hasRoot(b) {
			rate = expr.Add(rate, square(f.slope(b, i)))
		} else {
			rate = expr.Add(rate, times(0.5, expr.Abs(f.slope(f.slope(undoRoots(b), i), i))))
		}
	}
	if f.isLog(i) && isRead {
		rate = expr.Add(rate, times(gentleShare, sumOfSquares(f.noise[i])))
	}
	return rate
}
