package algebra

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
)

// Signs are those that a formula may take, beside 0. None means that it is 0 throughout.
type Signs uint8

// The signs. Either is also the answer where nothing could be proved.
const (
	Positive Signs = 1 << iota
	Negative
	Either = Positive | Negative
)

// AtLeastZero reports whether the formula is proved never to be negative.
func (s Signs) AtLeastZero() bool { return s&Negative == 0 }

// AtMostZero reports whether the formula is proved never to be positive.
func (s Signs) AtMostZero() bool { return s&Positive == 0 }

// Times gives the signs of a product.
func (s Signs) Times(o Signs) Signs {
	switch {
	case s == 0 || o == 0:
		return 0
	case s == Either || o == Either:
		return Either
	case s == o:
		return Positive
	}
	return Negative
}

// Outward rounding leaves 1 − exp(−x) this far below 0 at x = 0.
const outwardRounding = 0x1p-48

func signsOf(a interval.Interval) (s Signs) {
	if a.Empty() {
		return Either
	}
	if a.Hi > outwardRounding*min(1, max(0, -a.Lo)) {
		s |= Positive
	}
	if a.Lo < -outwardRounding*min(1, max(0, a.Hi)) {
		s |= Negative
	}
	return s
}

// Prover bounds the sign of one formula. It is safe for concurrent use.
type Prover struct {
	factors []*Prover // if it is a product or a quotient
	negated bool

	ranges     *interval.Program
	polynomial func() *polynomialProver
}

// NewProver prepares a formula of so many states. Time, if it is read, runs from 0 for ever.
func NewProver(e expr.Expr, states int) *Prover {
	if op := e.Op(); varies(e) && (op == expr.OpMul && e.Arg(0) != e.Arg(1) || op == expr.OpDiv || op == expr.OpNeg) {
		p := &Prover{negated: op == expr.OpNeg}
		for _, arg := range e.Args() {
			p.factors = append(p.factors, NewProver(arg, states))
		}
		return p
	}
	return &Prover{
		ranges:     interval.Compile(e.With(expr.Time(), expr.State(states))),
		polynomial: sync.OnceValue(func() *polynomialProver { return newPolynomialProver(e, states) }),
	}
}

// Signs are those that the formula may take in a box of states.
func (p *Prover) Signs(params []float64, box []interval.Interval) Signs {
	return p.signs(params, append(slices.Clip(box), interval.Interval{Hi: math.Inf(1)}))
}

// signs tries the range of the whole, then the signs of its terms, then ranges over parts of the box.
func (p *Prover) signs(params []float64, box []interval.Interval) Signs {
	if p.factors != nil {
		product := Positive
		if p.negated {
			product = Negative
		}
		for _, factor := range p.factors {
			product = product.Times(factor.signs(params, box))
		}
		return product
	}
	machine := p.ranges.Machine(interval.Points(params))
	signs := signsOf(machine.Eval(box)[0])
	if signs == Either {
		signs = p.polynomial().signs(params, box)
	}
	if signs == Either {
		signs = subdivide(machine, p.ranges.States, box)
	}
	return signs
}

// polynomialProver reads a sign off a formula's numerator, whose terms may all have one.
type polynomialProver struct {
	terms        Polynomial
	coefficients Coefficients
	atoms        map[expr.Expr]*Prover
	divisors     []expr.Expr
}

func newPolynomialProver(e expr.Expr, states int) *polynomialProver {
	// b(1 + a cos t) has a sign, and its terms do not.
	x := expansion{done: map[expr.Expr][]Term{}, wholeSeasons: true}
	terms, divisors, ok := x.numerator(collect(x.of(e)))
	p := &polynomialProver{terms, CompileCoefficients(terms), map[expr.Expr]*Prover{}, divisors}
	atoms := slices.Clone(divisors)
	for _, t := range terms {
		for _, f := range t.Factors {
			atoms = append(atoms, f.Atom)
		}
	}
	if !ok || !e.Uses(expr.OnState) || slices.Contains(atoms, e) {
		return nil
	}
	for _, atom := range atoms {
		if p.atoms[atom] == nil {
			p.atoms[atom] = NewProver(atom, states)
		}
	}
	return p
}

func (p *polynomialProver) signs(params []float64, box []interval.Interval) (signs Signs) {
	if p == nil {
		return Either
	}
	known := make(map[expr.Expr]Signs, len(p.atoms))
	for atom, prover := range p.atoms {
		known[atom] = prover.signs(params, box)
	}
	for k, c := range p.coefficients.At(params) {
		term := signsOf(interval.Point(c))
		for _, f := range p.terms[k].Factors {
			if f.Power%2 == 1 {
				term = term.Times(known[f.Atom])
			}
		}
		signs |= term
	}
	for _, divisor := range p.divisors {
		signs = signs.Times(known[divisor])
	}
	return signs
}

// subdivide halves the box until each part has a sign, or two have opposite ones.
func subdivide(machine *interval.Machine, read []expr.Load, box []interval.Interval) (signs Signs) {
	// A bump of 1% of its place, in one state, takes about 60 boxes. Beyond this, simulation is the cheaper way.
	const mostBoxes = 400
	pending := [][]interval.Interval{slices.Clone(box)}
	for count := 0; count < len(pending); count++ {
		part := pending[count]
		if own := signsOf(machine.Eval(part)[0]); own != Either {
			signs |= own
		} else if len(read) > 0 {
			widest := slices.MaxFunc(read, func(a, b expr.Load) int { return cmp.Compare(octaves(part[a.Index]), octaves(part[b.Index])) }).Index
			upper, cut := slices.Clone(part), Middle(part[widest])
			part[widest].Hi, upper[widest].Lo = cut, cut
			pending = append(pending, part, upper)
		} else {
			return Either
		}
		if signs == Either || len(pending) > mostBoxes {
			return Either
		}
	}
	return signs
}

// Sizes beyond this, and below its inverse, are not told apart.
const vast = 1e30

func octaves(a interval.Interval) float64 {
	if a.Lo < 0 && a.Hi > 0 {
		return math.Inf(1)
	}
	return math.Log2(min(a.Largest(), vast) / max(a.Smallest(), 1/vast))
}

// Middle is 0 for a range round it, and otherwise its middle on a logarithmic scale.
func Middle(a interval.Interval) float64 {
	if a.Lo < 0 && a.Hi > 0 {
		return 0
	}
	middle := math.Copysign(math.Sqrt(min(a.Largest(), vast))*math.Sqrt(max(a.Smallest(), 1/vast)), a.Lo+a.Hi)
	return max(a.Lo, min(middle, a.Hi))
}
