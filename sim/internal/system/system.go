// Package system owns the description of a process: its equations and all that are
// derived from them (equations.go), its traits (traits.go), and how each state
// behaves at 0 (percapita.go).
package system

import (
	"sync"

	"trophic/sim/internal/expr"
)

// Kind says how a state behaves at 0.
type Kind int

const (
	// Free states may cross 0.
	Free Kind = iota
	// Proportional states have a drift and noise that are multiples of the
	// state. They never reach 0, and can be followed as ln |x|.
	Proportional
	// Absorbed states have a drift and noise that vanish at 0, but more slowly
	// than the state, as √x does. They can reach 0, and then stay there.
	Absorbed
)

// System is equations with what is known of their states. It is immutable.
type System struct {
	Equations
	Kinds []Kind

	// Drift, Skeleton and Noise divided by the state, in a form that can be
	// evaluated at 0. They are set for Proportional states only.
	Growth, SkeletonGrowth []expr.Expr
	NoisePerCapita         [][]expr.Expr

	cache *sync.Map
}

// New derives a system from equations as written. noise may be nil; otherwise
// every state has a row with one entry for each Brownian motion.
func New(names []string, drift []expr.Expr, noise [][]expr.Expr, stratonovich bool) *System {
	e := Equations{Names: names}.Flow(drift)
	copy(e.Noise, noise)
	if stratonovich {
		e.Drift = make([]expr.Expr, len(drift))
		for i := range drift {
			e.Drift[i] = expr.Add(drift[i], itoCorrection(e.Noise, i))
		}
	}
	return e.System()
}

// System classifies the equations' states.
func (e Equations) System() *System { return e.SystemOf(e.everyState()...) }

func (e Equations) everyState() []int {
	states := make([]int, len(e.Names))
	for i := range states {
		states[i] = i
	}
	return states
}

// SystemOf classifies just the given states, and leaves the others Free.
func (e Equations) SystemOf(states ...int) *System {
	n := len(e.Names)
	s := &System{e, make([]Kind, n), make([]expr.Expr, n), make([]expr.Expr, n), make([][]expr.Expr, n), new(sync.Map)}
	for _, i := range states {
		s.classify(i)
	}
	s.weakenKinds()
	return s
}

// itoCorrection is ½ Σⱼₖ gⱼₖ ∂gᵢₖ/∂xⱼ. Where a term is 0 × ∞, as it is for √x
// at 0, it counts as 0: noise that has vanished moves nothing.
func itoCorrection(noise [][]expr.Expr, i int) expr.Expr {
	sum := expr.Zero
	for k, g := range noise[i] {
		for j, row := range noise {
			if row[k] == expr.Zero {
				continue
			}
			term := expr.Mul(row[k], expr.Diff(g, expr.State(j)))
			if hasRoot(g) {
				term = expr.If(expr.Apply(expr.OpEqual, row[k], expr.Zero), expr.Zero, term)
			}
			sum = expr.Add(sum, term)
		}
	}
	return expr.Mul(expr.Const(0.5), sum)
}

func hasRoot(e expr.Expr) bool {
	return expr.Find(func(n expr.Expr) bool { return n.Uses(expr.OnState) && (n.Op() == expr.OpSqrt || n.Op() == expr.OpPow) }, e) != nil
}

// KeepsSign reports whether state i's drift and noise vanish at 0.
func (s *System) KeepsSign(i int) bool { return s.Kinds[i] != Free }

// Traits are the system's at these parameters.
func (s *System) Traits(params []float64) Traits {
	type key struct{}
	return Cached(s, key{}, s.Profile).Traits(params)
}

// Quiet is the system without chance: no white noise and no jumps, the first regime for ever, and draws at their means.
func (s *System) Quiet() *System {
	if s.Motions() == 0 && s.Draws == nil && !s.eventTraits().Has(Random) {
		return s
	}
	type key struct{}
	return Cached(s, key{}, func() *System {
		quiet := s.Flow(s.Skeleton)
		quiet.Next, quiet.Events = s.nextWith(s.Draws.AtMeans), s.quietEvents()
		return quiet.System()
	})
}

// LogGrowth is the Generator of ln xᵢ, f/x − ½ Σ (g/x)², which for a Proportional state has a value at 0.
func (s *System) LogGrowth(i int) expr.Expr {
	growth, noise := s.Growth[i], s.NoisePerCapita[i]
	if s.Kinds[i] != Proportional {
		growth, noise = expr.Div(s.Drift[i], expr.State(i)), nil
		for _, g := range s.Noise[i] {
			noise = append(noise, expr.Div(g, expr.State(i)))
		}
	}
	return expr.Sub(growth, expr.Mul(expr.Const(0.5), expr.SumOfSquares(noise)))
}

// Cached returns what build made for this system and key, and calls it on
// first use. A key of a private type cannot collide with another package's.
func Cached[K comparable, V any](s *System, key K, build func() V) V {
	entry, ok := s.cache.Load(key)
	if !ok {
		entry, _ = s.cache.LoadOrStore(key, sync.OnceValue(build))
	}
	return entry.(func() V)()
}
