package system

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"trophic/sim/internal/expr"
)

// Delay is a state as it was some time ago. Formulas read the k-th as expr.Past(k).
type Delay struct {
	State int
	Lag   expr.Expr // it may read time, parameters, states and earlier delays
	Text  string    // as written, for messages
}

// History is a state before t = 0, as a formula of time and parameters.
type History struct {
	State   int
	Formula expr.Expr
}

// Memory is what equations read of the past. A state without a History was at its start.
type Memory struct {
	Delays    []Delay
	Histories []History
}

// Lags lists the delays' lags.
func (m Memory) Lags() []expr.Expr {
	lags := make([]expr.Expr, len(m.Delays))
	for k, d := range m.Delays {
		lags[k] = d.Lag
	}
	return lags
}

func (m Memory) traits() Traits {
	if m.Delays == nil {
		return 0
	}
	return Delayed | TraitsOf(m.Lags()...)
}

func (m Memory) rewrite(change func([]expr.Expr) []expr.Expr) Memory {
	if m.Delays == nil {
		return m
	}
	changed := Memory{slices.Clone(m.Delays), slices.Clone(m.Histories)}
	for k, lag := range change(m.Lags()) {
		changed.Delays[k].Lag = lag
	}
	for k, h := range m.Histories {
		changed.Histories[k].Formula = change([]expr.Expr{h.Formula})[0]
	}
	return changed
}

// restrict keeps the past of the listed states, and adds to a substitution what becomes of each delay.
func (m Memory) restrict(states []int, with map[expr.Expr]expr.Expr) (kept Memory) {
	for k, d := range m.Delays {
		with[expr.Past(k)], d.State = expr.Zero, slices.Index(states, d.State)
		if d.State >= 0 {
			with[expr.Past(k)], kept.Delays = expr.Past(len(kept.Delays)), append(kept.Delays, d)
		}
	}
	for _, h := range m.Histories {
		if i := slices.Index(states, h.State); i >= 0 && kept.Delays != nil {
			kept.Histories = append(kept.Histories, History{i, h.Formula})
		}
	}
	return kept
}

// Substitute puts a formula in the place of each delay.
func (m Memory) Substitute(formulas []expr.Expr, value func(k int, d Delay) expr.Expr) []expr.Expr {
	if m.Delays == nil {
		return formulas
	}
	with := map[expr.Expr]expr.Expr{}
	for k, d := range m.Delays {
		with[expr.Past(k)] = value(k, d)
	}
	return expr.Replace(formulas, with)
}

// Present gives formulas as they are on a path that rests, where the past is the present.
func (m Memory) Present(formulas []expr.Expr) []expr.Expr {
	return m.Substitute(formulas, func(_ int, d Delay) expr.Expr { return expr.State(d.State) })
}

// feeding makes each delay vanish with its state. The factors keep x(t − τ) − x from cancelling.
func (m Memory) feeding(formulas []expr.Expr) []expr.Expr {
	return m.Substitute(formulas, func(k int, d Delay) expr.Expr { return expr.Mul(expr.Const(float64(k+2)), expr.State(d.State)) })
}

// AtRest is the system with the present in place of the past. It has the same equilibria and
// kinds of state, but other paths, another stability, and perhaps more totals.
func (s *System) AtRest() *System {
	if s.Delays == nil {
		return s
	}
	type key struct{}
	return Cached(s, key{}, func() *System {
		rest := *s
		rest.Equations, rest.cache = s.Rewrite(s.Present), new(sync.Map)
		rest.Memory = Memory{}
		rest.Growth, rest.SkeletonGrowth, rest.NoisePerCapita = slices.Clone(s.Growth), slices.Clone(s.SkeletonGrowth), slices.Clone(s.NoisePerCapita)
		for i, growth := range s.Growth {
			if growth.Valid() {
				rates := s.Present(append([]expr.Expr{growth, s.SkeletonGrowth[i]}, s.NoisePerCapita[i]...))
				rest.Growth[i], rest.SkeletonGrowth[i], rest.NoisePerCapita[i] = rates[0], rates[1], rates[2:]
			}
		}
		return &rest
	})
}

// CheckLags returns an error if a constant lag is below 0 or not finite. name gives a parameter's name.
func (s *System) CheckLags(params []float64, name func(param int) string) error {
	for k, d := range s.Delays {
		if d.Lag.Uses(expr.OnTime | expr.OnState) {
			continue
		}
		type key int
		lag := Cached(s, key(k), func() *expr.Program { return expr.Compile(d.Lag) }).Machine(params).Eval(0, nil, nil)[0]
		if lag >= 0 && lag-lag == 0 {
			continue
		}
		var values []string
		for _, p := range expr.FindOp(expr.OpParam, d.Lag) {
			values = append(values, fmt.Sprintf("%s = %g", name(p.Index()), params[p.Index()]))
		}
		return fmt.Errorf("with %s, the lag of %s is %g; a lag must be finite and at least 0", strings.Join(values, " and "), d.Text, lag)
	}
	return nil
}
