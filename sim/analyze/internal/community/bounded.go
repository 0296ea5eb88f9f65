package community

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// flux is one monomial of a face's drifts.
type flux struct {
	algebra.Term
	places map[int]int // by state: that of its coefficient
}

type fluxes struct {
	all          []flux
	coefficients algebra.Coefficients
	atoms        []expr.Expr
	ranges       *interval.Program // of the atoms
	results      *memo.Table[bool]
}

func (f *face) fluxes() *fluxes {
	type key struct{}
	return memo.Once(&f.cache, key{}, func() *fluxes {
		x, drifts := &fluxes{}, f.web.without(f.web.populations&^f.states, system.Pick(f.web.equations.Drift, f.list)...)
		var terms []algebra.Term
		rows := map[uint64]int{}
		for k, drift := range drifts {
			for _, t := range algebra.Expand(drift.With(expr.Time(), expr.State(f.web.n))) {
				if _, ok := rows[t.Monomial()]; !ok {
					rows[t.Monomial()], x.all = len(x.all), append(x.all, flux{t, map[int]int{}})
				}
				x.all[rows[t.Monomial()]].places[f.list[k]], terms = len(terms), append(terms, t)
				for _, factor := range t.Factors {
					if !slices.Contains(x.atoms, factor.Atom) {
						x.atoms = append(x.atoms, factor.Atom)
					}
				}
			}
		}
		x.coefficients, x.ranges, x.results = algebra.CompileCoefficients(terms), interval.Compile(x.atoms...), memo.New[bool](drifts...)
		return x
	})
}

// staysBounded looks for weights with which U = Σ wᵢxᵢ obeys U′ ≤ C − εU, which persistence by invasion
// assumes. Every flux must be bounded, or be outweighed by a population's crowding, or not raise U.
func (s *Solver) staysBounded(f *face) bool {
	var open Set
	for _, i := range f.list {
		if !s.setting.Space.Box[i].Bounded() {
			open |= system.Only(i)
		}
	}
	if open == 0 || open&^s.web.nonNegative != 0 || f.process.IsMap() {
		return open == 0
	}
	swelling, ok := s.swelling(f, open)
	if !ok {
		return false
	}
	x := f.fluxes()
	return x.results.Get(s.params, []float64{float64(open), expr.Truth(swelling)}, func() (bool, bool) {
		b := budget{open: open, coefficients: x.coefficients.At(s.params), ranges: map[expr.Expr]interval.Interval{}}
		box := append(slices.Clip(s.setting.Space.Box), interval.Interval{Hi: math.Inf(1)})
		for k, r := range x.ranges.Machine(interval.Points(s.params)).Eval(box) {
			b.ranges[x.atoms[k]] = r
		}
		return b.balances(x.all) && (!swelling || b.crowded == open), true
	})
}

// swelling reports whether an event can multiply one of some states by more than 1, which only crowding
// makes up for. It fails for an event that is not affine.
func (s *Solver) swelling(f *face, states Set) (swelling, ok bool) {
	for i := range states.All() {
		slopes, ok := f.process.Slopes(i)
		if !ok {
			return false, false
		}
		if slopes != nil {
			swelling = swelling || !(slices.Max(expr.Compile(slopes...).Machine(s.params).Eval(0, nil, nil)) <= 1)
		}
	}
	return swelling, true
}

// budget weighs a face's fluxes at given parameters.
type budget struct {
	open         Set // the states without an upper bound
	crowded      Set // those of them that lose a power of themselves
	coefficients []float64
	ranges       map[expr.Expr]interval.Interval
}

func (b *budget) balances(all []flux) bool {
	list := b.open.List()
	row := func(x flux) []float64 {
		gains := make([]float64, len(list))
		for k, i := range list {
			if place, ok := x.places[i]; ok {
				gains[k] = b.coefficients[place]
			}
		}
		return gains
	}
	for _, x := range all {
		if i, power := b.loneState(x.Term); power > 1 && slices.Max(row(x)) <= 0 && slices.Min(row(x)) < 0 {
			b.crowded |= system.Only(i)
		}
	}
	// Each row must be at most 0, and those of the uncrowded states' own losses below it.
	var rows [][]float64
	var strict []bool
	decaying := b.crowded
	for _, x := range all {
		gains := row(x)
		if !slices.ContainsFunc(gains, func(g float64) bool { return g != 0 }) || b.isTame(x.Term) {
			continue
		}
		if slices.ContainsFunc(x.Factors, func(f algebra.Factor) bool { return !(b.ranges[f.Atom].Lo >= 0) }) {
			rows, strict = append(rows, negated(gains)), append(strict, false) // it may have either sign, so it must cancel
		}
		i, power := b.loneState(x.Term)
		if power == 1 {
			decaying |= system.Only(i)
		}
		rows, strict = append(rows, gains), append(strict, power == 1)
	}
	return decaying == b.open && hasWeights(rows, strict)
}

func negated(row []float64) (opposite []float64) {
	for _, v := range row {
		opposite = append(opposite, -v)
	}
	return opposite
}

// loneState gives the state and the power of a term that is a power of one open state, or else a power of 0.
func (b *budget) loneState(t algebra.Term) (state, power int) {
	if len(t.Factors) != 1 || t.Factors[0].Atom.Op() != expr.OpState || !b.open.Has(t.Factors[0].Atom.Index()) {
		return 0, 0
	}
	return t.Factors[0].Atom.Index(), t.Factors[0].Power
}

// isTame reports whether a term is at most a constant times 1, or times a crowded state.
func (b *budget) isTame(t algebra.Term) bool {
	var above []expr.Expr // the unbounded factors
	var below []algebra.Polynomial
	for _, f := range t.Factors {
		switch r := b.ranges[f.Atom]; {
		case f.Power > 0 && !r.Bounded():
			above = append(above, slices.Repeat([]expr.Expr{f.Atom}, f.Power)...)
		case f.Power < 0 && !(r.Lo >= 0):
			return false
		case f.Power < 0:
			below = append(below, slices.Repeat([]algebra.Polynomial{algebra.Expand(f.Atom)}, -f.Power)...)
		}
	}
	// A denominator is at least any one of its terms, so x/(h + x) is bounded by way of x, and x/(h + y) by way of h.
	var cancels func(above []expr.Expr, below []algebra.Polynomial) bool
	cancels = func(above []expr.Expr, below []algebra.Polynomial) bool {
		if len(below) == 0 {
			return len(above) == 0 || len(above) == 1 && above[0].Op() == expr.OpState && b.crowded.Has(above[0].Index())
		}
		return slices.ContainsFunc(below[0], func(part algebra.Term) bool {
			left := slices.Clone(above)
			for _, f := range part.Factors {
				for range max(f.Power, -f.Power) {
					k := slices.Index(left, f.Atom)
					if k < 0 || f.Power < 0 {
						return false
					}
					left = slices.Delete(left, k, k+1)
				}
			}
			return cancels(left, below[1:])
		})
	}
	return cancels(above, below)
}

// hasWeights reports whether some weights of at least 1 make every row at most 0, and the strict ones negative.
func hasWeights(rows [][]float64, strict []bool) bool {
	var gaining []int
	for r, row := range rows {
		if slices.Max(row) > 0 {
			gaining = append(gaining, r)
		}
	}
	if gaining == nil {
		return true
	}
	// The unknowns are the weights less 1, then each row's slack.
	n := len(rows[0])
	var used []int
	for k := range n {
		if slices.ContainsFunc(gaining, func(r int) bool { return rows[r][k] != 0 }) {
			used = append(used, k)
		}
	}
	a, bounds := mat.NewDense(len(gaining), len(used)+len(gaining), nil), make([]float64, len(gaining))
	for r, from := range gaining {
		size := max(slices.Max(rows[from]), -slices.Min(rows[from]))
		for c, k := range used {
			a.Set(r, c, rows[from][k]/size)
			bounds[r] -= rows[from][k] / size
		}
		a.Set(r, len(used)+r, 1)
		if strict[from] {
			bounds[r]--
		}
	}
	_, _, err := lp.Simplex(slices.Repeat([]float64{1}, len(used)+len(gaining)), a, bounds, tinyRate, nil)
	return err == nil
}
