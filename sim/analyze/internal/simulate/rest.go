package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// A stable equilibrium has captured a trajectory that stays this near it for a window, in
	// ln x, and nearer by this factor than in the window before. That spares the hundreds of
	// cycles over which an epidemic's oscillations die down.
	captureRadius, closingIn = 0.1, 0.8
	// From within captureRadius, Newton's method doubles its digits and needs about five steps. The rest are a margin.
	newtonSteps, newtonStop = 20, 1e-12
	// An eigenvalue within this share of the largest may be 0, as it is on a continuum of equilibria.
	// That is a margin of a thousand over newtonStop.
	neutralShare = 1e-9
)

// compileRests computes the flow's rates and the totals, their Jacobian, and what is averaged.
func (s *System) compileRests() *expr.Program {
	n := len(s.spec.Growth)
	if system.TraitsOf(s.flow().Skeleton...) != 0 || s.beyond != 0 {
		return nil
	}
	rows := slices.Concat(s.flow().Skeleton[:n], s.spec.Totals)
	outputs := slices.Clone(rows)
	for _, row := range rows {
		for j := range n {
			outputs = append(outputs, expr.Diff(row, expr.State(j)))
		}
	}
	return expr.Compile(append(outputs, s.spec.Averaged...)...)
}

// comesToRest settles the trajectory at a stable equilibrium with all its states, if one has captured it.
// Beside an unstable one it gives the time in which paths there draw away by a factor of e.
func (s *System) comesToRest(trajectory *Trajectory, params, start []float64, previous, w window) (rests bool, escapeTime float64) {
	if previous.length == 0 {
		return false, 0
	}
	point, scales := slices.Clone(trajectory.Last), make([]float64, len(start))
	for i, x := range point {
		scales[i] = x
		if !s.spec.Tracked[i] {
			scales[i] = max(math.Abs(x), math.Abs(start[i]), previous.ranges[i], math.SmallestNonzeroFloat64)
		}
		if s.spec.Tracked[i] && !(x > 0 && w.ranges[i] < 2*captureRadius) {
			return false, 0
		}
	}
	if s.rests() == nil {
		return false, 0
	}
	machine := s.rests().Machine(params)
	jacobian := s.newton(machine, point, scales)
	distance := func(w window) (largest float64) {
		for i, x := range point {
			unit := scales[i]
			if s.spec.Tracked[i] {
				x, unit = math.Log(x), 1
			}
			largest = max(largest, math.Abs(w.lows[i]-x)/unit, math.Abs(w.lows[i]+w.ranges[i]-x)/unit)
		}
		return largest
	}
	if jacobian == nil || !(distance(w) < captureRadius) {
		return false, 0
	}
	switch rate, margin := topExponent(jacobian, scales); {
	case rate > margin:
		return false, 1 / rate
	case !(rate < -margin && distance(w) < max(closingIn*distance(previous), motionless)):
		return false, 0
	}
	out := machine.Eval(0, point, nil)
	*trajectory = Trajectory{Ending: Settled, Stays: slices.Repeat([]bool{true}, len(point)), Last: point, Still: true}
	for _, v := range out[len(out)-len(s.spec.Averaged):] {
		trajectory.Averages = append(trajectory.Averages, number.Number{Value: v, Slack: neutralShare * math.Abs(v), Method: number.Attractor})
	}
	return true, 0
}

// newton moves the point to an equilibrium on the totals' levels. It returns the Jacobian
// of the rates and totals by x/scales, or nil if it does not converge.
func (s *System) newton(machine *expr.Machine, point, scales []float64) *mat.Dense {
	n, rows := len(point), len(point)+len(s.spec.Totals)
	jacobian, balanced, misses := mat.NewDense(rows, n, nil), mat.NewDense(rows, n, nil), mat.NewVecDense(rows, nil)
	var step mat.VecDense
	for range newtonSteps {
		out := machine.Eval(0, point, nil)
		if sum := floats.Sum(out[:rows+rows*n]); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil
		}
		for r := range rows {
			row := floats.MulTo(jacobian.RawRowView(r), out[rows+r*n:][:n], scales)
			size := max(floats.Norm(row, 1), 1e-300)
			floats.ScaleTo(balanced.RawRowView(r), 1/size, row)
			misses.SetVec(r, out[r]/size)
		}
		if step.SolveVec(balanced, misses) != nil {
			return nil
		}
		for i := range point {
			point[i] -= scales[i] * step.AtVec(i)
		}
		if mat.Norm(&step, 1) < newtonStop*float64(n) {
			return jacobian
		}
	}
	return nil
}

// topExponent is the largest real part of an eigenvalue along the totals' levels, with the margin within which it may be 0.
func topExponent(jacobian *mat.Dense, scales []float64) (rate, margin float64) {
	rows, n := jacobian.Dims()
	flow := mat.NewDense(n, n, nil)
	flow.Apply(func(i, _ int, v float64) float64 { return v / scales[i] }, jacobian.Slice(0, n, 0, n))
	size := mat.Norm(flow, 1)
	if rows > n {
		var svd mat.SVD
		var directions, along mat.Dense
		if !svd.Factorize(jacobian.Slice(n, rows, 0, n), mat.SVDFullV) {
			return math.NaN(), 0
		}
		svd.VTo(&directions)
		rank := svd.Rank(number.Rounding)
		if rank == n {
			return math.Inf(-1), 0
		}
		level := directions.Slice(0, n, rank, n)
		along.Product(level.T(), flow, level)
		flow = &along
	}
	return number.TopEigenvalue(flow).Value, neutralShare * size
}
