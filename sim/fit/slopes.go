package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
)

// deriveSlopes adds the sensitivity equations, s′ = (∂f/∂x) s + ∂f/∂θ, for as many unknowns at a time as
// a system has room for. They do not hold across a discontinuity that the unknowns can move.
func (p *problem) deriveSlopes() {
	sys := p.scenario.Model.System()
	room := system.MostStates/len(sys.Names) - 1
	moves := func(e expr.Expr) bool {
		return e.Op().IsDiscontinuous() && slices.ContainsFunc(p.unknowns, func(u unknown) bool { return e.Contains(u.leaf) })
	}
	if room < 1 || !sys.Traits(p.scenario.Params).Within(system.Diffusive|system.Forced) || expr.Find(moves, sys.Skeleton...) != nil {
		return
	}
	for first := 0; first < len(p.unknowns); first += room {
		some := p.unknowns[first:min(first+room, len(p.unknowns))]
		quiet := sys.Quiet()
		extended := quiet.Augment("a sensitivity", slopesOf(quiet.Skeleton, some, len(sys.Names)))
		formulas := formulasOf(p.scenario.Model)
		read := expr.Compile(append(formulas, slopesOf(formulas, some, len(sys.Names))...)...)
		states := make([]int, len(sys.Names))
		for i := range states {
			states[i] = i
		}
		p.exact = append(p.exact, follower{extended.SystemOf(states...), read, first, len(some)})
	}
}

// slopesOf lists the total derivatives of formulas by each unknown in turn. That of state i by unknown j is state (1 + j)n + i.
func slopesOf(formulas []expr.Expr, unknowns []unknown, n int) (slopes []expr.Expr) {
	for j, u := range unknowns {
		for _, f := range formulas {
			slope := expr.Zero
			if u.leaf.Op() == expr.OpParam {
				slope = expr.Diff(f, u.leaf)
			}
			for i := range n {
				slope = expr.Add(slope, expr.Mul(expr.Diff(f, expr.State(i)), expr.State((1+j)*n+i)))
			}
			slopes = append(slopes, slope)
		}
	}
	return slopes
}

func (p *problem) startOf(f follower, states []float64) []float64 {
	start := slices.Concat(states, make([]float64, f.count*len(states)))
	for j, u := range p.unknowns[f.first:][:f.count] {
		if u.leaf.Op() == expr.OpState {
			start[(1+j)*len(states)+u.leaf.Index()] = 1
		}
	}
	return start
}

// slopes is the Jacobian of the residuals. Differences stand in where the exact one fails, as that of √x does at 0.
func (p *problem) slopes(ctx context.Context, values []float64, st stage) (*mat.Dense, error) {
	slopes := mat.NewDense(st.points, len(values), nil)
	rough := st
	rough.tolerance *= 100 // in a search, slopes only point the way
	var err error
	for _, f := range p.exact {
		if _, _, err = p.follow(ctx, f, values, rough, slopes); err != nil {
			break
		}
	}
	if errors.Is(err, process.ErrStepLimit) && st.tolerance > 0 {
		return nil, err
	}
	if p.exact != nil && err == nil && finite(mat.Sum(slopes)) {
		return slopes, nil
	}
	for j := range values {
		if err := p.difference(ctx, values, j, st, slopes); err != nil {
			return nil, err
		}
	}
	if !finite(mat.Sum(slopes)) {
		return nil, errors.New("the path has no finite slopes")
	}
	return slopes, nil
}

// difference is central, or one-sided at the edge of a domain. Its width balances truncation against the solver's error.
func (p *problem) difference(ctx context.Context, values []float64, j int, st stage, slopes *mat.Dense) error {
	// A difference spans at least the cube root of this, 1e-4, so that the rounding of a long path does not swamp it.
	const finestTolerance = 1e-12
	u := p.unknowns[j]
	h := math.Cbrt(max(st.tolerance, finestTolerance)) * max(math.Abs(values[j]), u.size()/100)
	var ends [2]float64
	var residuals [2][]float64
	for side, sign := range [2]float64{-1, 1} {
		moved := slices.Clone(values)
		moved[j] = u.toward(values[j], values[j]+sign*h)
		var err error
		residuals[side], err = p.residuals(ctx, moved, st)
		if err != nil {
			return err
		}
		ends[side] = moved[j]
	}
	for k := range st.points {
		slopes.Set(k, j, (residuals[1][k]-residuals[0][k])/(ends[1]-ends[0]))
	}
	return nil
}
