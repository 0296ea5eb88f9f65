package cycle

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// invader is a group of absent states that feed each other while they are rare.
type invader struct {
	own     linearFlow
	arrival linearFlow // with the states that follow it in
}

// linearFlow is v′ = J v for some absent states, along an orbit.
type linearFlow struct {
	states   []int
	jacobian *expr.Program
	resets   []*expr.Program // by event: the matrix by which it multiplies v
}

// findInvaders lists the strongly connected parts of the absent states' Jacobian. with gives the states in the chart.
func (c *chart) findInvaders(with map[expr.Expr]expr.Expr) (invaders []invader) {
	absent := system.Every(len(c.sizes)) &^ c.face
	entry := func(i, j int) expr.Expr {
		slope := expr.Diff(c.sys.Skeleton[i], expr.State(j))
		if i == j && c.sys.Kinds[i] == system.Proportional {
			slope = c.sys.SkeletonGrowth[i]
		}
		return expr.Replace([]expr.Expr{slope}, with)[0]
	}
	matrices := []func(i, j int) expr.Expr{entry}
	for _, v := range c.events {
		matrices = append(matrices, func(i, j int) expr.Expr {
			return expr.Replace([]expr.Expr{expr.Diff(v.Set[i], expr.State(j))}, with)[0]
		})
	}
	flowOf := func(states system.Set) linearFlow {
		var programs []*expr.Program
		for _, matrix := range matrices {
			var entries []expr.Expr
			for i := range states.All() {
				for j := range states.All() {
					entries = append(entries, matrix(i, j))
				}
			}
			programs = append(programs, expr.Compile(entries...))
		}
		return linearFlow{states.List(), programs[0], programs[1:]}
	}
	feeds := make([]system.Set, len(c.sizes))
	for j := range absent.All() {
		for i := range absent.All() {
			if slices.ContainsFunc(matrices, func(matrix func(i, j int) expr.Expr) bool { return matrix(i, j) != expr.Zero }) {
				feeds[j] |= system.Only(i)
			}
		}
	}
	for left := absent; left != 0; {
		fed, group := system.Only(left.First()).Closure(feeds), system.Set(0)
		for i := range fed.All() {
			if system.Only(i).Closure(feeds).Has(left.First()) {
				group |= system.Only(i)
			}
		}
		invaders, left = append(invaders, invader{flowOf(group), flowOf(fed)}), left&^group
	}
	return invaders
}

// logMultiplier is the logarithm of the factor by which the group grows in a period.
func (v invader) logMultiplier(o *orbit, params []float64) float64 {
	if n := len(v.own.states); n > 1 {
		matrix := identity(n)
		logScale := v.own.carry(o, params, matrix, func(float64, float64) {})
		values, ok := eigenvalues(matrix, n)
		if !ok {
			return math.NaN()
		}
		return logScale + math.Log(cmplx.Abs(values[0]))
	}
	machine, dial, sum := v.own.jacobian.Machine(params), o.chart.dial(o.seasons, o.Period, params), 0.0
	for j := range o.intervals() {
		origin, speed := dial.from(o.mesh[j])
		for k, w := range gauss.weight {
			sum += w * o.step(j) * speed * machine.Eval(origin+o.phase(j, k+1)*speed, o.node(j, k+1), nil)[0]
		}
		v.own.pulses(o, j, origin+o.mesh[j+1]*speed, params, func(factor []float64) { sum += math.Log(math.Abs(factor[0])) })
	}
	return sum
}

// pulses visits the matrix of each pulse at the end of the j-th interval.
func (f linearFlow) pulses(o *orbit, j int, time float64, params []float64, visit func(matrix []float64)) {
	if b := o.chart.beatAt(o.mesh[j+1], o.seasons); b != nil {
		u := o.end(j)
		o.chart.through(b, time, params, u, func(event int, _ []float64) { visit(f.resets[event].Machine(params).Eval(time, u, nil)) })
	}
}

// carry takes a matrix once round the orbit by Runge and Kutta's classical method, in steps that its own rates set.
// It keeps the matrix normalised, and gives the logarithm of its scale to visit after each step, and at the end.
func (f linearFlow) carry(o *orbit, params, matrix []float64, visit func(phase, logScale float64)) (logScale float64) {
	// The steps of an interval. With its rate times a step below the last, each is right to 2e-5. The most is a budget.
	const leastSteps, mostSteps, stepByRate = 8, 2000, 0.3
	n, machine, u := len(f.states), f.jacobian.Machine(params), make([]float64, o.n)
	dial := o.chart.dial(o.seasons, o.Period, params)
	slope, stage, sum := make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	for j := range o.intervals() {
		origin, speed := dial.from(o.mesh[j])
		jacobian := func(phase float64) []float64 {
			weights := gauss.basis((phase - o.mesh[j]) / o.step(j))
			o.combine(u, j, &weights)
			return machine.Eval(origin+phase*speed, u, nil)
		}
		fastest, middle := 0.0, jacobian(o.phase(j, 2))
		for i := range n {
			fastest += math.Abs(middle[i*n+i])
		}
		steps := max(leastSteps, int(min(fastest*o.step(j)*speed/stepByRate, mostSteps)))
		h := o.step(j) / float64(steps)
		for step := range steps {
			phase := o.mesh[j] + float64(step)*h
			copy(sum, matrix)
			for k, offset := range [4]float64{0, 0.5, 0.5, 1} {
				floats.AddScaledTo(stage, matrix, offset*h*speed, slope)
				multiply(slope, jacobian(phase+offset*h), stage, n)
				addScaled(sum, h*speed*[4]float64{1, 2, 2, 1}[k]/6, slope)
			}
			copy(matrix, sum)
			logScale += normalise(matrix)
			visit(min(o.mesh[j+1], o.mesh[j]+float64(step+1)*h*(1+simultaneous)), logScale)
		}
		f.pulses(o, j, origin+o.mesh[j+1]*speed, params, func(pulse []float64) {
			multiply(matrix, pulse, slices.Clone(matrix), n)
			logScale += normalise(matrix)
			visit(o.mesh[j+1], logScale)
		})
	}
	return logScale
}

// enter gives the loop on a larger face in which the group, whose multiplier on o is 1, is rare,
// and the direction in which it grows.
func (v invader) enter(o *orbit) (c *chart, l, direction loop) {
	// The first is a margin, small enough to be linear. The 2³⁰-th power parts multipliers that differ by 1e-8.
	const rare, squarings = 1e-4, 30
	states, params := v.arrival.states, o.chart.params(o.param)
	n, matrix := len(states), identity(len(states))
	v.arrival.carry(o, params, matrix, func(float64, float64) {})
	for range squarings { // which leaves Perron's vector in the columns
		multiply(matrix, slices.Clone(matrix), slices.Clone(matrix), n)
		normalise(matrix)
	}
	shape, face, top := track{n: n}, o.chart.face, math.Inf(-1)
	v.arrival.carry(o, params, matrix, func(phase, logScale float64) {
		shape.times = append(shape.times, phase)
		for r, i := range states {
			level := logScale + math.Log(floats.Norm(matrix[r*n:][:n], 1))
			shape.values, face, top = append(shape.values, level), face|system.Only(i), max(top, level-math.Log(o.chart.sizes[i]))
		}
	})
	c = o.chart.chartOf(o.chart.space.Closure(face), o.High)
	decode, u, levels := o.chart.decode.Machine(params), make([]float64, o.n), make([]float64, n)
	l = newLoop(len(c.kept), o.mesh, func(target []float64, phase float64) {
		o.eval(u, phase)
		shape.eval(levels, phase)
		point := decode.Eval(0, u, nil)
		for i := range (c.face &^ face).All() {
			point[i] = rare * rare * c.sizes[i] // fed only at second order
		}
		for r, i := range states {
			point[i] = rare * math.Exp(levels[r]-top)
		}
		c.encode(target, point)
	})
	l.logPeriod, l.param = o.logPeriod, o.param
	return c, l, newLoop(l.n, l.mesh, func(target []float64, _ float64) {
		for k, i := range c.kept {
			target[k] = expr.Truth(!o.chart.face.Has(i))
		}
	})
}
