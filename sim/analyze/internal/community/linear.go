package community

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// A formula that is not affine as written may be at given parameters, as with a
	// handling time of 0. It is if it stays this close to its tangent at so many points.
	// The tolerance is a margin of some thousands of roundings. One point would show almost any curvature; the rest are for kinks.
	affineTolerance = 1e-12
	affineProbes    = 8
)

// linearCode computes each formula's varying part, then the slopes of all by the face's states.
type linearCode struct {
	program *memo.Program
	shapes  []shape
}

// shape is what a formula's form says about its being affine in the states.
type shape int

const (
	affine shape = iota
	perhapsAffine
	notAffine
)

func compileLinear(f *face, varying []expr.Expr) *linearCode {
	code, outputs := &linearCode{}, slices.Clone(varying)
	for _, e := range varying {
		form, reads := affine, system.StatesIn(e)
		for _, i := range f.list {
			slope := expr.Zero
			if reads.Has(i) {
				slope = expr.Diff(e, expr.State(i))
			}
			outputs = append(outputs, slope)
			if slope.Uses(expr.OnState | expr.OnTime) {
				form = perhapsAffine
			}
		}
		if reads&^f.states != 0 || !isRational(e) {
			form = notAffine
		}
		code.shapes = append(code.shapes, form)
	}
	code.program = memo.Compile(outputs...)
	return code
}

// isRational reports whether e is so smooth that it cannot be affine at a few points and not between them.
func isRational(e expr.Expr) bool {
	rational := true
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		switch n.Op() {
		case expr.OpTime, expr.OpState, expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpDiv, expr.OpNeg, expr.OpPow, expr.OpSqrt:
		case expr.OpSin, expr.OpCos:
			rational = rational && !n.Uses(expr.OnState)
		default:
			rational = rational && !n.Uses(expr.OnState|expr.OnTime)
		}
	})
	return rational
}

// linear is a face's varying parts as offsets + slopes × states, where they have that form.
type linear struct {
	slopes  lotka.Matrix // by formula, then state
	offsets []number.Number
	affine  []bool // by formula
	fragile []bool // by formula: it is affine only while the states are present, as x/x is

	solvable    bool // every state's growth is affine, and the environment settles by itself
	dissipative bool // and the populations' matrix is, and they leave the environment alone
}

func (s *Solver) linear(f *face) *linear {
	return f.linears.Get(s.params, nil, func() (*linear, bool) {
		l := s.linearise(f)
		environment := f.states & s.web.environment
		l.solvable = !slices.ContainsFunc(f.list, func(i int) bool { return !l.affine[i] }) && isStable(l.slopes, environment) && !f.overshoots(environment)
		l.dissipative = l.solvable && !f.overshoots(f.states) && l.slopes.Dissipative(f.states&^environment)
		for i := range environment.All() {
			l.dissipative = l.dissipative && f.reads[i]&^environment == 0
		}
		return l, true
	})
}

// overshoots reports whether some states answer to the past, or move by whole steps, so that slopes do not tell their stability.
func (f *face) overshoots(states Set) bool {
	formulas := f.process.Acting(states)
	for i := range states.All() {
		formulas = append(formulas, f.parts[i].whole)
	}
	_, traits := f.process.Behind(formulas...)
	return states != 0 && traits.Has(system.Delayed|system.Discrete)
}

func (s *Solver) linearise(f *face) *linear {
	code, count := f.linearCode(), len(f.parts)
	machine := code.program.Borrow(s.params)
	defer code.program.Return(machine)
	l := &linear{slopes: lotka.NewMatrix(count, s.web.n), offsets: make([]number.Number, count), affine: make([]bool, count)}
	point := slices.Repeat([]float64{1}, s.web.n)
	out := machine.Eval(0, point, nil)
	for k, form := range code.shapes {
		for c, i := range f.list {
			l.slopes[k][i] = out[count+k*len(f.list)+c]
		}
		value, size := l.tangent(k, point)
		if offset := out[k] - value; math.Abs(offset) > number.Rounding*size {
			l.offsets[k] = number.Rounded(offset, size)
		}
		l.affine[k] = form != notAffine && size < hugeRate
	}
	for probe := range affineProbes {
		t, unproven := s.probe(point, f.states, probe), false
		for k, got := range machine.Eval(t, point, nil)[:count] {
			want, size := l.tangent(k, point)
			l.affine[k] = l.affine[k] && math.Abs(got-want) <= affineTolerance*size
			unproven = unproven || l.affine[k] && code.shapes[k] == perhapsAffine
		}
		if !unproven {
			break
		}
	}
	clear(point)
	for _, atOrigin := range machine.Eval(0, point, nil)[:count] {
		l.fragile = append(l.fragile, math.IsNaN(atOrigin))
	}
	return l
}

// probe gives the states sizes scattered over 14 decades, each with the sign of its start, and returns a time.
func (s *Solver) probe(point []float64, states Set, k int) (t float64) {
	// Margins: from 1e-6 to 1e8 spans densities and head counts alike.
	const smallest, decades, latest = 1e-6, 14, 1000
	for i := range states.All() {
		point[i] = math.Copysign(smallest*math.Pow10(int(decades*system.Spread(k, i)))*(1+system.Spread(i, k)), s.setting.Start[i])
	}
	return latest * system.Spread(k, s.web.n)
}

// tangent is formula k's affine form at a point, and the sum of its terms' sizes.
func (l *linear) tangent(k int, point []float64) (value, size float64) {
	value, size = l.offsets[k].Value, math.Abs(l.offsets[k].Value)+l.offsets[k].Slack/affineTolerance
	for i, slope := range l.slopes[k] {
		value, size = value+slope*point[i], size+math.Abs(slope*point[i])
	}
	return value, size
}

// isStable reports whether all eigenvalues of the matrix on these states have negative real parts.
func isStable(a lotka.Matrix, states Set) bool {
	list := states.List()
	if len(list) <= 1 {
		return len(list) == 0 || a[list[0]][list[0]] < 0
	}
	block := mat.NewDense(len(list), len(list), nil)
	for r, i := range list {
		for c, j := range list {
			block.Set(r, c, a[i][j])
		}
	}
	return number.TopEigenvalue(block).Value < -affineTolerance*mat.Norm(block, 1)
}
