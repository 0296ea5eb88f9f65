// Package growth gives the long-run growth of a state in any kind of process, as one formula whose
// time average is that growth (growth.go). What such a formula reads beside the present states is
// a leaf: a delay, the regime, or the ticks of an event. average.go parts it into what is known and what
// must be averaged, shares.go does as much for a rare group, and run.go makes systems that do the averaging.
package growth

import (
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Beyond are the traits that take a process beyond differential equations with white noise.
const Beyond = system.Discrete | system.Delayed | system.Pulsed | system.Triggered | system.Jumping | system.Modulated | system.Drawn

// The leaves are numbered among the delays, of which nothing is assumed either, but far above them.
const firstLeaf, firstTick = 1 << 20, 1<<20 + 2

var (
	// Regime is the number of the regime in force, from 0.
	Regime = expr.Past(firstLeaf)
	// Unknown stands for a mean over draws that cannot be found.
	Unknown = expr.Past(firstLeaf + 1)
)

// Tick is a unit impulse at each time of the k-th event. Its factor reads the values from before the event.
func Tick(k int) expr.Expr { return expr.Past(firstTick + k) }

// Process is equations that hold in all regimes at once, with any compensators in their drift.
type Process struct {
	system.Equations
	Switches [][]expr.Expr // the rates from one regime to another
	Shares   []expr.Expr   // of time, by regime; nil unless the rates are constant
}

// Of is the process of a system. The shares of its regimes are the parameters from a given one on.
func Of(sys *system.System, firstShare int) Process {
	if sys.Regimes == nil {
		return Process{Equations: sys.Unfolded()}
	}
	p := Process{Equations: sys.Regimes.Joint.Unfolded().Rewrite(replacing(system.RegimeLeaf, Regime)), Switches: switchesOf(sys)}
	for k := range p.Switches {
		if isSteady(p.Switches) {
			p.Shares = append(p.Shares, expr.Param(firstShare+k))
		}
	}
	return p
}

func replacing(leaf, value expr.Expr) func([]expr.Expr) []expr.Expr {
	return func(formulas []expr.Expr) []expr.Expr {
		return expr.Replace(formulas, map[expr.Expr]expr.Expr{leaf: value})
	}
}

// IsPlain reports whether the process is only differential equations, with or without white noise.
func (p Process) IsPlain() bool {
	return len(p.Events) == 0 && p.Switches == nil && p.Delays == nil && !p.IsMap()
}

// Rewrite has a change made to every formula but the histories, which are over before any long run.
func (p Process) Rewrite(change func([]expr.Expr) []expr.Expr) Process {
	changed := Process{Equations: p.Equations.Rewrite(change), Shares: p.Shares}
	changed.Histories = p.Histories
	for _, row := range p.Switches {
		changed.Switches = append(changed.Switches, change(row))
	}
	return changed
}

// Restrict is that of the equations. Events keep their numbers.
func (p Process) Restrict(states []int) (Process, map[expr.Expr]expr.Expr) {
	equations, renumbered := p.Equations.Restrict(states)
	kept := Process{Equations: equations, Shares: p.Shares}
	for _, row := range p.Switches {
		kept.Switches = append(kept.Switches, expr.Replace(row, renumbered))
	}
	return kept, renumbered
}

// Zeros is the substitution that sets some states to 0, now and in the past.
func (p Process) Zeros(states system.Set) map[expr.Expr]expr.Expr {
	zeros := states.Zeros()
	for k, d := range p.Delays {
		if states.Has(d.State) {
			zeros[expr.Past(k)] = expr.Zero
		}
	}
	return zeros
}

// Without has some states at 0. An event whose condition can then never turn does nothing.
func (p Process) Without(absent system.Set) Process {
	zeros := p.Zeros(absent)
	p = p.Rewrite(func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, zeros) })
	for _, v := range p.Events {
		for i := range v.Set {
			if isIdle(v) || absent.Has(i) && v.Set[i] == expr.Zero {
				v.Set[i] = expr.State(i)
			}
		}
	}
	return p
}

func isIdle(v system.Event) bool {
	return v.Trigger == system.Conditional && !v.Timing[0].Uses(expr.OnState|expr.OnTime)
}

// Active leaves out of formulas the events that never happen.
func (p Process) Active(formulas []expr.Expr) []expr.Expr { return p.silenced(isIdle, formulas...) }

// silenced leaves some events out of formulas, even where their effect is infinite.
func (p Process) silenced(which func(system.Event) bool, formulas ...expr.Expr) []expr.Expr {
	if len(p.Events) == 0 {
		return formulas
	}
	ticks, zeros := map[expr.Expr]bool{}, map[expr.Expr]expr.Expr{}
	for k, v := range p.Events {
		ticks[Tick(k)] = which(v)
	}
	expr.Walk(formulas, func(e expr.Expr) {
		if ticks[e] || e.Op() == expr.OpMul && (ticks[e.Arg(0)] || ticks[e.Arg(1)]) {
			zeros[e] = expr.Zero
		}
	})
	return expr.Replace(formulas, zeros)
}

// Acting lists what moves some states beside their drift and white noise.
func (p Process) Acting(states system.Set) (formulas []expr.Expr) {
	for i := range states.All() {
		if p.IsMap() {
			formulas = append(formulas, p.Next[i])
		}
		for k, v := range p.Events {
			if v.Changes(i) {
				formulas = append(formulas, v.Set[i], Tick(k))
			}
		}
	}
	return formulas
}

// Behind lists the formulas, and all that their leaves depend on. It also gives the traits Beyond that they bring.
func (p Process) Behind(formulas ...expr.Expr) (all []expr.Expr, traits system.Traits) {
	if p.IsPlain() {
		return formulas, 0
	}
	if p.IsMap() {
		traits = system.Discrete
	}
	all, seen := slices.Clone(formulas), map[expr.Expr]bool{Unknown: true}
	for done := 0; done < len(all); {
		fresh := all[done:]
		done = len(all)
		for _, k := range p.Draws.Read(fresh...) {
			if !seen[draw.Leaf(k)] {
				all, traits, seen[draw.Leaf(k)] = append(all, p.Draws[k].Args...), traits|system.Drawn, true
			}
		}
		for _, leaf := range expr.FindOp(expr.OpPast, fresh...) {
			if !seen[leaf] {
				more, trait := p.behindLeaf(leaf)
				all, traits, seen[leaf] = append(all, more...), traits|trait, true
			}
		}
	}
	return all, traits
}

func (p Process) behindLeaf(leaf expr.Expr) ([]expr.Expr, system.Traits) {
	switch k := leaf.Index(); {
	case leaf == Regime:
		return slices.Concat(append(slices.Clip(p.Switches), p.Shares)...), system.Modulated
	case k < firstLeaf:
		return []expr.Expr{expr.State(p.Delays[k].State), p.Delays[k].Lag}, system.Delayed
	default:
		v := p.Events[k-firstTick]
		return v.Timing, [...]system.Traits{system.Periodic: system.Pulsed, system.Listed: system.Pulsed,
			system.Conditional: system.Triggered, system.AtRandom: system.Jumping}[v.Trigger]
	}
}

// Reads is the set of states that formulas depend on, directly or through their leaves.
func (p Process) Reads(formulas ...expr.Expr) system.Set {
	all, _ := p.Behind(formulas...)
	return system.StatesIn(all...)
}

// Steering is the set of states that decide when events happen, when the regime switches, or how long a lag is.
func (p Process) Steering() system.Set {
	formulas := slices.Concat(p.Lags(), slices.Concat(p.Switches...))
	for _, v := range p.Events {
		formulas = append(formulas, v.Timing...)
	}
	return p.Reads(formulas...)
}

// Echoes reports whether a state's drift reads its own past.
func (p Process) Echoes(i int) bool {
	return slices.ContainsFunc(expr.FindOp(expr.OpPast, p.Drift[i]), func(leaf expr.Expr) bool {
		return leaf.Index() < firstLeaf && p.Delays[leaf.Index()].State == i
	})
}

// FromFirstPeriod has each periodic event begin within its first period, in the same phase, so that no run waits for it.
func (p Process) FromFirstPeriod() Process {
	p.Events = slices.Clone(p.Events)
	for k, v := range p.Events {
		if v.Trigger == system.Periodic && v.Timing[0] != v.Timing[1] {
			period, first := v.Timing[0], v.Timing[1]
			phase := expr.Sub(first, expr.Mul(period, expr.Apply(expr.OpFloor, expr.Div(first, period))))
			p.Events[k].Timing = []expr.Expr{period, expr.Apply(expr.OpMax, phase, expr.Zero)}
		}
	}
	return p
}
