package community

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// face holds a web's formulas with the absent populations at 0, and whatever has been learnt of them.
type face struct {
	web    *web
	states Set // the populations present, and the other states that are followed
	list   []int
	logged Set // the populations that are factors of their own equations here
	level
	process growth.Process // the web's, with the absent populations at 0 unless it is plain

	parts      []part        // by formula
	reads      []Set         // by state: the states in its equation
	noiseReads []Set         // and those in its noise
	inherent   system.Traits // those of the equations and of what is averaged, noise aside

	switching  Set  // the states that a switch in the equations, or in what is averaged, reads
	plainNoise bool // each state's noise is a multiple of it, by a factor that reads no state

	// averaged lists the formulas that vary with the face's states and no others, the states first.
	averaged []int

	growth     func() *memo.Program // the varying part of each state's growth
	spec       func() simulate.Spec
	profile    func() *system.Profile
	simulation func() *simulate.System
	linearCode func() *linearCode

	linears *memo.Table[*linear]
	runs    *memo.Table[findings]
	escapes *memo.Table[bool]
	cache   sync.Map // what other files derive from the formulas
}

// part is a formula on a face, as a term without states plus a term with them.
type part struct {
	fixed    *season.Signal
	whole    expr.Expr
	varying  expr.Expr
	needs    Set  // the states that varying reads, with all that drive them
	infinite bool // absence has left ln 0 or a division by 0 in varying
}

func newFace(w *web, key faceKey) *face {
	states := key.states
	absent := w.populations &^ states
	f := &face{web: w, states: states, list: states.List(), level: w.levelOn(states), reads: make([]Set, w.n), noiseReads: make([]Set, w.n)}
	f.process = w.equations
	if !f.process.IsPlain() {
		f.process = f.process.Without(absent)
	}
	formulas := w.without(absent, w.formulas...)
	for i := range w.populations.All() {
		switch fed := w.feeds(states, i); {
		case absent.Has(i) && (fed || w.echoes.Has(i)):
			formulas[i] = expr.Zero // the face is only that of a formula's needs, or the rate is that of a group
		case absent.Has(i):
			formulas[i] = w.whileRare(i, absent)
		case fed || w.echoes.Has(i):
		case f.tied.Has(i):
			formulas[i] = w.without(absent, w.equations.Change(i))[0]
		default:
			formulas[i], _ = w.ownGrowth(i, absent)
			f.logged |= system.Only(i)
		}
	}
	for i := range f.pinned.All() {
		formulas[i] = expr.Zero
	}
	formulas = f.pin(f.process.Active(formulas)...)
	for i := range (system.Every(w.n) &^ absent).All() {
		f.noiseReads[i] = f.process.Reads(f.pin(w.without(absent, w.equations.Noise[i]...)...)...)
		f.reads[i] = f.noiseReads[i] | f.process.Reads(append(f.process.Acting(system.Only(i)), formulas[i])...)&^absent | f.mates(i)
	}
	for _, e := range formulas {
		fixed, varying := f.process.Split(e)
		f.parts = append(f.parts, part{season.Compile(fixed), e, varying, f.needsOf(varying), isInfinite(varying)})
	}
	f.listAveraged(key.bare)
	f.prepare()
	return f
}

// needsOf gives the states that formulas read, with all that drive those. Pinned
// states come too, so that the formulas are the same on the face of their needs.
func (f *face) needsOf(formulas ...expr.Expr) Set {
	needs := (f.process.Reads(formulas...) &^ (f.web.populations &^ f.states)).Closure(f.reads)
	if needs != 0 {
		needs |= f.pinned
	}
	return needs
}

func (f *face) listAveraged(bare bool) {
	n := f.web.n
	for _, i := range f.list {
		f.averaged = append(f.averaged, n+i)
	}
	for k, p := range f.parts {
		asked := k >= 2*n || k < n && (f.web.populations&^f.states).Has(k)
		if asked && !bare && p.needs != 0 && p.needs&^f.states == 0 && !p.infinite && !p.varying.Contains(growth.Unknown) {
			f.averaged = append(f.averaged, k)
		}
	}
}

// isInfinite reports whether e has an infinite part that nothing tames, as tanh tames x/0.
func isInfinite(e expr.Expr) bool {
	found, sizes := false, map[expr.Expr]expr.Expr{}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		found = found || n.Op() == expr.OpConst && !(math.Abs(n.Value()) < hugeRate) || n.Op() == expr.OpDiv && n.Arg(1) == expr.Zero
		if n.Op().Arity() == 0 && n.Op() != expr.OpConst {
			sizes[n] = expr.Const(1 + system.Spread(len(sizes), 0))
		}
	})
	return found && !(math.Abs(expr.Replace([]expr.Expr{e}, sizes)[0].Value()) < hugeRate)
}

func (f *face) prepare() {
	var varying, deciding []expr.Expr
	for _, p := range f.parts {
		varying = append(varying, p.varying)
	}
	f.plainNoise = true
	for _, i := range f.list {
		deciding = append(append(deciding, f.parts[i].whole), f.web.without(f.web.populations&^f.states, f.web.equations.Noise[i]...)...)
		f.plainNoise = f.plainNoise && f.web.sys.Kinds[i] == system.Proportional && system.StatesIn(f.web.sys.NoisePerCapita[i]...)&f.states == 0
	}
	for _, k := range f.averaged {
		deciding = append(deciding, varying[k])
	}
	deciding, beyond := f.process.Behind(append(deciding, f.process.Acting(f.states)...)...)
	f.inherent, f.switching = beyond|system.TraitsOf(deciding...), system.StatesIn(expr.Find(system.IsSwitch, deciding...)...)
	for _, h := range f.process.Histories {
		deciding = append(deciding, h.Formula)
	}
	f.runs = memo.New[findings](append(deciding, f.gaps...)...)
	f.linears, f.escapes = memo.New[*linear](varying...), memo.New[bool](f.process.Smoothed(varying...)...)
	f.growth = sync.OnceValue(func() *memo.Program { return memo.Compile(f.process.Smoothed(varying[:f.web.n]...)...) })
	f.linearCode = sync.OnceValue(func() *linearCode { return compileLinear(f, varying) })
	f.simulation = sync.OnceValue(func() *simulate.System { return simulate.Compile(f.spec()) })
	f.spec = sync.OnceValue(f.restrict)
	f.profile = sync.OnceValue(func() *system.Profile { return f.spec().Profile() })
}

// restrict makes the face a system of its own, with its states numbered from 0.
func (f *face) restrict() simulate.Spec {
	process, renumbered := f.process.Restrict(f.list)
	spec := simulate.Spec{Process: process, Params: f.web.params}
	for _, i := range f.list {
		// A clock rises for ever, and is not waited for.
		tracked := f.web.nonNegative.Has(i) && (f.web.populations.Has(i) || f.reads[i].Has(i) || f.tied.Has(i))
		spec.Logged, spec.Tracked = append(spec.Logged, f.logged.Has(i)), append(spec.Tracked, tracked)
		spec.Growth = append(spec.Growth, f.parts[i].whole)
	}
	for _, k := range f.averaged {
		spec.Averaged = append(spec.Averaged, f.parts[k].varying)
	}
	spec.Growth, spec.Averaged = expr.Replace(spec.Growth, renumbered), expr.Replace(spec.Averaged, renumbered)
	spec.Totals = expr.Replace(f.gaps, renumbered)
	return spec
}

// growthAt returns a machine for the varying part of each state's growth, which the caller gives back.
func (f *face) growthAt(params []float64) *expr.Machine { return f.growth().Borrow(params) }

func (f *face) giveBack(machine *expr.Machine) { f.growth().Return(machine) }

func (f *face) noisy(params []float64) bool {
	return f.profile().Traits(params).Has(system.Random)
}

func (f *face) noisyIn(i int, params []float64) bool {
	return f.profile().Diffuses(slices.Index(f.list, i), params)
}

// timed are the traits that keep states from resting, even without noise.
const timed = system.Forced | system.Pulsed | system.Triggered

// lineHandles are the traits that quadrature and the scan of a drift handle.
const lineHandles = system.Diffusive | system.Switched

// isLine reports whether the face has one degree of freedom, and is fit for the methods of package line.
func (f *face) isLine() bool {
	return ((f.states&^f.pinned).Len() == 1 || f.pair != nil) && f.inherent.Within(lineHandles)
}

// spread is the inverse of pick. The states that are not on the face are 0.
func (f *face) spread(picked []float64) []float64 {
	point := make([]float64, f.web.n)
	for k, i := range f.list {
		point[i] = picked[k]
	}
	return point
}

// pick takes the face's states from a point of the whole system.
func (f *face) pick(point []float64) []float64 { return system.Pick(point, f.list) }

// among turns a set that counts the face's own states into one of the web's.
func (f *face) among(own system.Set) (states Set) {
	for k := range own.All() {
		states |= system.Only(f.list[k])
	}
	return states
}

// own is the inverse of among.
func (f *face) own(states Set) (own system.Set) {
	for i := range (states & f.states).All() {
		own |= system.Only(slices.Index(f.list, i))
	}
	return own
}
