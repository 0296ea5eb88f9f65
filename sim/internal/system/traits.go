package system

import (
	"slices"
	"sync"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Traits say what sort of process some equations describe. A solver is chosen by
// them, and an analysis names those that it handles.
type Traits uint16

// The traits.
const (
	Diffusive Traits = 1 << iota // it has white noise
	Forced                       // it reads time
	Switched                     // it is discontinuous in the states
	Discrete                     // it is a map
	Delayed                      // it reads the past
	Pulsed                       // it has events at set times
	Triggered                    // it has events on conditions
	Jumping                      // it has jumps at random times
	Modulated                    // it has regimes
	Drawn                        // its events or its map have draws

	// Random are the traits by which paths differ from seed to seed.
	Random = Diffusive | Jumping | Modulated | Drawn
)

// Has reports whether t has any of the traits.
func (t Traits) Has(traits Traits) bool { return t&traits != 0 }

// Within reports whether t has no traits but those handled.
func (t Traits) Within(handled Traits) bool { return t&^handled == 0 }

// WithoutDraws leaves out the draws of a map, which the model without noise takes at their means.
func (t Traits) WithoutDraws() Traits {
	if t.Has(Discrete) {
		return t &^ Drawn
	}
	return t
}

// TraitsOf gives the traits that formulas bring to a process.
func TraitsOf(formulas ...expr.Expr) (t Traits) {
	expr.Walk(formulas, func(e expr.Expr) {
		if IsForcing(e) {
			t |= Forced
		} else if IsSwitch(e) {
			t |= Switched
		}
	})
	return t
}

// IsForcing reports whether e is a function of time alone.
func IsForcing(e expr.Expr) bool { return e.Uses(expr.OnTime) && !e.Uses(expr.OnState|expr.OnInput) }

// IsSwitch reports whether e is a discontinuity that the states decide.
func IsSwitch(e expr.Expr) bool { return e.Op().IsDiscontinuous() && e.Uses(expr.OnState) }

// Profile finds the traits of equations at any parameters: a noise strength of 0 is no noise.
type Profile struct {
	always Traits
	idle   sync.Pool     // machines for noises: a map asks at each of its points, several times
	noises *expr.Program // by state: how many of its noise terms are left
	drawn  *expr.Program // for a map with no other draws: 0 if none of its own has any effect; else nil
}

// Profile compiles the equations' profile.
func (e Equations) Profile() *Profile {
	hybrid, each := e.eventTraits(), e.InEachRegime()
	e.Noise = slices.Clone(e.Noise)
	for _, other := range each[1:] {
		hybrid |= other.eventTraits() | TraitsOf(other.Skeleton...)
		for i, row := range other.Noise {
			e.Noise[i] = slices.Concat(e.Noise[i], row)
		}
	}
	// alive[n] is 1 unless n is surely 0 at every time and state.
	terms, alive := slices.Concat(e.Noise...), map[expr.Expr]expr.Expr{}
	expr.Walk(terms, func(n expr.Expr) { alive[n] = mayBeNonzero(n, alive) })
	counts := slices.Repeat([]expr.Expr{expr.Zero}, len(e.Noise))
	for i, row := range e.Noise {
		for _, g := range row {
			counts[i] = expr.Add(counts[i], alive[g])
		}
	}
	always := hybrid | TraitsOf(append(terms, e.Skeleton...)...)
	if e.IsMap() {
		always |= Discrete
	}
	p := &Profile{always: always | e.traits(), noises: expr.Compile(counts...)}
	if e.IsMap() && !e.IsHybrid() && len(each) == 1 && always.Has(Drawn) {
		p.always, p.drawn = p.always&^Drawn, expr.Compile(feelsDraws(e.Next))
	}
	return p
}

// Traits are those at these parameters.
func (p *Profile) Traits(params []float64) Traits {
	if p.drawn != nil && p.drawn.Machine(params).Eval(0, nil, nil)[0] != 0 {
		return p.always | Drawn
	}
	if p.anyNoise(params) {
		return p.always | Diffusive
	}
	return p.always
}

func (p *Profile) anyNoise(params []float64) bool {
	machine, ok := p.idle.Get().(*expr.Machine)
	if !ok {
		machine = p.noises.Machine(params)
	}
	defer p.idle.Put(machine)
	machine.SetParams(params)
	return slices.ContainsFunc(machine.Eval(0, nil, nil), func(count float64) bool { return count != 0 })
}

// Diffuses reports whether state i has white noise at these parameters.
func (p *Profile) Diffuses(i int, params []float64) bool {
	return p.noises.Machine(params).Eval(0, nil, nil)[i] != 0
}

// feelsDraws is a formula in the parameters, which is 0 if every draw in the formulas is multiplied by 0.
func feelsDraws(formulas []expr.Expr) expr.Expr {
	alive, feels := map[expr.Expr]expr.Expr{}, map[expr.Expr]expr.Expr{}
	anyOf := func(parts ...expr.Expr) expr.Expr {
		found := expr.Zero
		for _, part := range parts {
			if feels[part].Valid() {
				found = expr.Apply(expr.OpMax, found, feels[part])
			}
		}
		return found
	}
	expr.Walk(formulas, func(n expr.Expr) {
		alive[n], feels[n] = mayBeNonzero(n, alive), expr.One
		if !draw.IsLeaf(n) {
			feels[n] = expr.Mul(alive[n], anyOf(n.Arg(0), n.Arg(1), n.Arg(2)))
		}
	})
	return anyOf(formulas...)
}

func mayBeNonzero(e expr.Expr, alive map[expr.Expr]expr.Expr) expr.Expr {
	if !e.Uses(expr.OnTime | expr.OnState | expr.OnInput) {
		return expr.If(e, expr.One, expr.Zero)
	}
	a, b := alive[e.Arg(0)], alive[e.Arg(1)]
	switch e.Op() {
	case expr.OpMul:
		return expr.Mul(a, b)
	case expr.OpAdd, expr.OpSub, expr.OpMin, expr.OpMax:
		return expr.Apply(expr.OpMax, a, b)
	case expr.OpIf:
		return expr.Apply(expr.OpMax, b, alive[e.Arg(2)])
	case expr.OpDiv, expr.OpNeg, expr.OpSqrt, expr.OpAbs, expr.OpSin, expr.OpTanh:
		return a
	}
	return expr.One
}
