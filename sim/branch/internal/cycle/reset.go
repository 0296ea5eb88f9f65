package cycle

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// reset is an event in a chart.
type reset struct {
	values, jacobian []expr.Expr
	program          *expr.Program // of both
}

// compileResets takes the states in the chart.
func (c *chart) compileResets(with map[expr.Expr]expr.Expr) {
	for _, v := range c.events {
		var r reset
		for k, i := range c.kept {
			value, offset := v.Set[i], expr.Zero
			if factor, ok := v.Factor(i); ok && c.logarithmic(k) {
				value, offset = factor, expr.State(k)
			}
			value = expr.Replace([]expr.Expr{value}, with)[0]
			if c.logarithmic(k) {
				value = expr.Add(offset, expr.Apply(expr.OpLog, value))
			}
			r.values = append(r.values, value)
			for l := range c.kept {
				r.jacobian = append(r.jacobian, expr.Diff(value, expr.State(l)))
			}
		}
		r.program = expr.Compile(slices.Concat(r.values, r.jacobian)...)
		c.resets = append(c.resets, r)
	}
}

// end is where the j-th interval ends, before any pulse.
func (l loop) end(j int) []float64 {
	u := make([]float64, l.n)
	l.combine(u, j, &gauss.end)
	return u
}

// through takes u through a beat's pulses. Before each, visit gets its event and its Jacobian.
func (c *chart) through(b beat, time float64, params, u []float64, visit func(event int, jacobian []float64)) {
	for _, p := range b {
		out := c.resets[p.event].program.Machine(params).Eval(time, u, nil)
		if visit != nil {
			visit(p.event, out[len(u):])
		}
		copy(u, out)
	}
}

// linkThrough carries the j-th link on through the pulses at its end. The second time and parameters are nudged.
func (s *solver) linkThrough(b beat, l loop, j int, times [2]float64, params [2][]float64, nudge float64) {
	n, columns := s.n, s.n+3
	link, u, nudged, next := s.links[j*n*columns:][:n*columns], l.end(j), l.end(j), l.node((j+1)%l.intervals(), 0)
	for r := range n {
		link[r*columns+n+2] -= u[r] - next[r]
	}
	s.through(b, times[0], params[0], u, func(_ int, jacobian []float64) {
		before := slices.Clone(link)
		clear(link)
		for i, slope := range jacobian {
			addScaled(link[i/n*columns:], slope, before[i%n*columns:][:columns])
		}
	})
	s.through(b, times[1], params[1], nudged, nil)
	for r := range n {
		link[r*columns+n+1] += (nudged[r] - u[r]) / nudge
		link[r*columns+n+2] += u[r] - next[r]
	}
}

// tangentEvents are the periodic events of tangentSystem: v becomes Jv at its old length, and ρ gains the logarithm of the stretch.
func (c *chart) tangentEvents(v []expr.Expr) (events []system.Event) {
	for k, event := range c.events {
		if event.Trigger != system.Periodic {
			continue
		}
		pushed := product(c.resets[k].jacobian, v)
		stretch := expr.Apply(expr.OpSqrt, expr.Div(expr.SumOfSquares(pushed), expr.SumOfSquares(v)))
		for i := range pushed {
			pushed[i] = expr.Div(pushed[i], stretch)
		}
		event.Set = slices.Concat(c.resets[k].values, pushed, []expr.Expr{expr.Add(expr.State(2*len(v)), expr.Apply(expr.OpLog, stretch))})
		event.Floored = make([]bool, len(event.Set))
		events = append(events, event)
	}
	return events
}

// product is that of a square matrix, by rows, and a vector.
func product(matrix, v []expr.Expr) []expr.Expr {
	sums := slices.Repeat([]expr.Expr{expr.Zero}, len(v))
	for i, entry := range matrix {
		sums[i/len(v)] = expr.Add(sums[i/len(v)], expr.Mul(entry, v[i%len(v)]))
	}
	return sums
}
