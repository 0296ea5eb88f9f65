package system

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/lists"
)

// A range around 0 that is narrower than this is 0 and its rounding, as 1 + sign(−θ) is.
const roundedZero = 1e-6

// doubts are the terms that vanish at 0 only if thresholds, caps or exponents are positive.
type doubts struct {
	states  []int             // by term
	program *interval.Program // the terms at 0, with t as one more state
	poles   []powerPole
}

func (s *System) doubts() doubts {
	var d doubts
	var terms []expr.Expr
	for i, kind := range s.Kinds {
		if kind == Free {
			continue
		}
		with := map[expr.Expr]expr.Expr{expr.State(i): expr.Zero, expr.Time(): expr.State(len(s.Kinds))}
		for _, term := range expr.Replace(append([]expr.Expr{s.Skeleton[i]}, s.Noise[i]...), with) {
			if term != expr.Zero && !term.Uses(expr.OnInput) {
				d.states, terms = append(d.states, i), append(terms, term)
			}
		}
	}
	d.poles = s.powerPoles()
	d.program = interval.Compile(terms...)
	return d
}

// At returns the system to follow from a point at the given parameters. That is s,
// unless they undo what its kinds assume: with θ < 0, x′ = if(x > θ, 1, 0) − x does
// not vanish at 0. Such states are Free in the result, which is shared and cached.
// With p < 1, x′ = −x^p reaches 0, and x is Absorbed.
func (s *System) At(params, point []float64) *System {
	type doubtsKey struct{}
	d := Cached(s, doubtsKey{}, s.doubts)
	if len(d.states) == 0 && len(d.poles) == 0 {
		return s
	}
	box := slices.Repeat([]interval.Interval{{Lo: math.Inf(-1), Hi: math.Inf(1)}}, len(point)+1)
	for i, x := range point {
		if s.Kinds[i] != Free && !math.Signbit(x) {
			box[i].Lo = 0
		}
	}
	kinds := slices.Clone(s.Kinds)
	for _, pole := range d.poles {
		if pole.holds(params) {
			kinds[pole.state] = Absorbed
		}
	}
	for k, bound := range d.program.Machine(interval.Points(params)).Eval(box) {
		if rounded := bound.Lo < 0 && bound.Hi > 0 && bound.Width() < roundedZero; !bound.IsZero() && !bound.Empty() && !rounded {
			kinds[d.states[k]] = Free
		}
	}
	if slices.Equal(kinds, s.Kinds) {
		return s
	}
	type kindsKey string
	return Cached(s, kindsKey(lists.Convert(kinds, func(k Kind) byte { return byte(k) })), func() *System {
		other := *s
		other.Kinds, other.cache = kinds, new(sync.Map)
		return &other
	})
}
