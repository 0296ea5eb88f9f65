package draw

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"trophic/sim/internal/expr"
)

// Program computes formulas that read draws, and no other inputs. It is immutable.
type Program struct {
	laws    []Law
	args    []*expr.Program
	results *expr.Program
}

// Compile makes the program for the formulas.
func (t Table) Compile(formulas ...expr.Expr) *Program {
	p, inputs := &Program{}, map[expr.Expr]expr.Expr{}
	for place, k := range t.Read(formulas...) {
		inputs[Leaf(k)] = expr.Input(place)
		p.laws, p.args = append(p.laws, t[k].Law), append(p.args, expr.Compile(expr.Replace(t[k].Args, inputs)...))
	}
	p.results = expr.Compile(expr.Replace(formulas, inputs)...)
	return p
}

// Sampler runs a Program. It is not safe for concurrent use.
type Sampler struct {
	laws    []Law
	args    []*expr.Machine
	results *expr.Machine
	drawn   []float64
	stream  Stream
}

// Sampler makes a sampler that is set to the given parameters.
func (p *Program) Sampler(params []float64) *Sampler {
	s := &Sampler{laws: p.laws, results: p.results.Machine(params), drawn: make([]float64, len(p.laws))}
	for _, args := range p.args {
		s.args = append(s.args, args.Machine(params))
	}
	return s
}

// Eval returns the formulas' values in a slice that the next call overwrites. Each draw takes its own
// branch of the stream. The error names a law whose arguments make no sense.
func (s *Sampler) Eval(t float64, states []float64, stream Stream) ([]float64, error) {
	for k, law := range s.laws {
		s.stream = stream.Branch(uint64(k))
		var err error
		s.drawn[k], err = law.sample(s.args[k].Eval(t, states, s.drawn), &s.stream)
		if err != nil {
			return nil, err
		}
	}
	return s.results.Eval(t, states, s.drawn), nil
}

const (
	// A count that has been through a logarithm is whole only to this share.
	wholeTolerance = 1e-9
	// Floats count exactly up to here.
	largestCount = 1 << 53
)

func (l Law) sample(args []float64, stream *Stream) (float64, error) {
	a, b := args[0], args[len(args)-1]
	switch l {
	case Normal:
		if !(b >= 0) {
			return 0, fmt.Errorf("normal(%g, %g) needs a standard deviation of at least 0", a, b)
		}
		return mathext.NormalQuantile(stream.Uniform()), nil
	case Uniform:
		if !(a <= b) {
			return 0, fmt.Errorf("uniform(%g, %g) needs its lower end first", a, b)
		}
		return stream.Uniform(), nil
	case Exponential:
		if !(a >= 0) {
			return 0, fmt.Errorf("exponential(%g) needs a mean of at least 0", a)
		}
		return stream.Exponential(), nil
	case Poisson:
		if !(a >= 0 && a <= largestCount) {
			return 0, fmt.Errorf("poisson(%g) needs a mean from 0 to %.0g", a, float64(largestCount))
		}
		return distuv.Poisson{Lambda: a, Src: stream}.Rand(), nil
	}
	switch n := math.Round(a); {
	case !(n >= 0 && n <= largestCount && math.Abs(a-n) <= wholeTolerance*n && b >= 0 && b <= 1):
		return 0, fmt.Errorf("binomial(%g, %g) needs a whole number of trials and a chance from 0 to 1", a, b)
	case n == 0 || b == 0 || b == 1:
		return n * b, nil
	default:
		return distuv.Binomial{N: n, P: b, Src: stream}.Rand(), nil
	}
}
