package community

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// face holds a web's formulas with the absent populations at 0, and whatever has been learnt of them.
type face struct {
	web    *Web
	states Set // the populations present, and the other states that are followed
	list   []int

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
	lineCode   func() []*expr.Program // by place in list: its drift and variance, then what is averaged
	linearCode func() *linearCode

	linears  *memo.Table[*linear]
	runs     *memo.Table[findings]
	compared *memo.Table[comparison]
	escapes  *memo.Table[bool]
}

// part is a formula on a face, as a term without states plus a term with them.
type part struct {
	fixed    *season.Signal
	whole    expr.Expr
	varying  expr.Expr
	needs    Set  // the states that varying reads, with all that drive them
	infinite bool // absence has left ln 0 or a division by 0 in varying
}

func newFace(w *Web, states Set) *face {
	absent := w.populations &^ states
	f := &face{
		web: w, states: states, list: states.List(), reads: make([]Set, w.n), noiseReads: make([]Set, w.n),
	}
	formulas := without(absent, w.formulas...)
	for i := range w.n {
		if absent.Has(i) {
			formulas[i] = w.whileRare(i, absent)
			continue
		}
		f.noiseReads[i] = system.StatesIn(without(absent, w.equations.Noise[i]...)...)
		f.reads[i] = f.noiseReads[i] | system.StatesIn(formulas[i])
	}
	for _, e := range formulas {
		fixed, varying := split(e)
		f.parts = append(f.parts, part{season.Compile(fixed), e, varying, system.StatesIn(varying).Closure(f.reads), isInfinite(varying)})
	}
	f.listAveraged()
	f.prepare()
	return f
}

// whileRare is the growth of the absent population i. The others go to 0 first,
// which matters where the limits do not commute.
func (w *Web) whileRare(i int, absent Set) expr.Expr {
	growth, x := without(absent&^system.Only(i), w.formulas[i]), expr.State(i)
	if w.sys.Kinds[i] != system.Proportional {
		return growth[0].With(x, expr.Const(rare))
	}
	// A switch at 0 is on the side of a population that is rare, not absent.
	with := map[expr.Expr]expr.Expr{x: expr.Zero}
	expr.Walk(growth, func(e expr.Expr) {
		if maySwitchAtZero(e, x) {
			with[e] = e.With(x, expr.Const(rare))
		}
	})
	return expr.Replace(growth, with)[0]
}

// maySwitchAtZero reports whether e is a discontinuity that is not plainly away from x = 0.
func maySwitchAtZero(e, x expr.Expr) bool {
	if op := e.Op(); op != expr.OpLess && op != expr.OpLessEq && op != expr.OpEqual {
		return op == expr.OpFloor
	}
	gap := expr.Sub(e.Arg(0), e.Arg(1)).With(x, expr.Zero)
	return gap.Op() != expr.OpConst || !(math.Abs(gap.Value()) > 0)
}

func (f *face) listAveraged() {
	n := f.web.n
	for _, i := range f.list {
		f.averaged = append(f.averaged, n+i)
	}
	for k, p := range f.parts {
		asked := k >= 2*n || k < n && (f.web.populations&^f.states).Has(k)
		if asked && p.needs != 0 && p.needs&^f.states == 0 && !p.infinite {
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
		deciding = append(append(deciding, f.parts[i].whole), without(f.web.populations&^f.states, f.web.equations.Noise[i]...)...)
		f.plainNoise = f.plainNoise && f.web.sys.Kinds[i] == system.Proportional && system.StatesIn(f.web.sys.NoisePerCapita[i]...)&f.states == 0
	}
	for _, k := range f.averaged {
		deciding = append(deciding, varying[k])
	}
	f.inherent, f.switching = system.TraitsOf(deciding...), system.StatesIn(expr.Find(system.IsSwitch, deciding...)...)
	f.runs = memo.New[findings](deciding...)
	f.linears, f.compared, f.escapes = memo.New[*linear](varying...), memo.New[comparison](varying...), memo.New[bool](varying...)
	f.growth = sync.OnceValue(func() *memo.Program { return memo.Compile(varying[:f.web.n]...) })
	f.linearCode = sync.OnceValue(func() *linearCode { return compileLinear(f, varying) })
	f.simulation = sync.OnceValue(func() *simulate.System { return simulate.Compile(f.spec()) })
	f.spec = sync.OnceValue(f.restrict)
	f.profile = sync.OnceValue(func() *system.Profile { return f.spec().Profile() })
	f.lineCode = sync.OnceValue(func() (programs []*expr.Program) {
		spec := f.spec()
		for k, drift := range spec.Drift {
			programs = append(programs, expr.Compile(slices.Concat([]expr.Expr{drift, expr.SumOfSquares(spec.Noise[k])}, spec.Averaged)...))
		}
		return programs
	})
}

// restrict makes the face a system of its own, with its states numbered from 0.
func (f *face) restrict() simulate.Spec {
	equations, renumbered := f.web.equations.Restrict(f.list)
	spec := simulate.Spec{Equations: equations, Params: f.web.params}
	for _, i := range f.list {
		spec.Populations, spec.Growth = append(spec.Populations, f.web.populations.Has(i)), append(spec.Growth, f.parts[i].whole)
	}
	for _, k := range f.averaged {
		spec.Averaged = append(spec.Averaged, f.parts[k].varying)
	}
	spec.Growth, spec.Averaged = expr.Replace(spec.Growth, renumbered), expr.Replace(spec.Averaged, renumbered)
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

// lineHandles are the traits that quadrature and the scan of a drift handle.
const lineHandles = system.Diffusive | system.Switched

// isLine reports whether the face is one state, and fit for the methods of package line.
func (f *face) isLine() bool { return len(f.list) == 1 && f.inherent.Within(lineHandles) }

// pick takes the face's states from a point of the whole system.
func (f *face) pick(point []float64) []float64 { return system.Pick(point, f.list) }
