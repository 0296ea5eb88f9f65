package cycle

import "math"

// The right-hand sides of a chain give Newton's change and the family's tangent.
const newtonSide, tangentSide = 0, 1

// solveChain reduces the condensed links and the two borders to the equations that close the loop, and solves those.
//
// It eliminates one mesh point after another by rotations. Multiplying the links together would
// lose an unstable orbit (Wright, "Stable parallel algorithms for two-point boundary value problems").
func (s *solver) solveChain(l loop, borders [2][]float64) (closing []float64) {
	n, intervals := s.n, l.intervals()
	// The columns: this mesh point, the next, the first, ln T and p, and the two right-hand sides.
	next, first, free, sides, width := n, 2*n, 3*n, 3*n+2, 3*n+4
	// The rows: n carried along, n of the next link, and the borders.
	work := make([]float64, (2*n+2)*width)
	row := func(i int) []float64 { return work[i*width:][:width] }
	load := func(top, j, from, to int) {
		for r := range n {
			target, link := row(top+r), s.links[(j*n+r)*(n+3):]
			clear(target)
			addScaled(target[from:], -1, link[:n])
			target[to+r], target[free], target[free+1], target[sides] = 1, -link[n], -link[n+1], link[n+2]
		}
	}
	load(0, 0, first, 0)
	for b, border := range borders {
		copy(row(2*n + b)[first:], border[:n])
		copy(row(2*n+b), border[n:2*n])
		copy(row(2*n + b)[free:], border[intervals*n:])
	}
	row(2*n + 1)[sides+1] = 1
	s.reduced = resize(s.reduced, intervals*n*width)
	for j := 1; j < intervals; j++ {
		load(n, j, 0, next)
		for b := 0; b < 2 && j+1 < intervals; b++ {
			copy(row(2*n + b)[next:], borders[b][(j+1)*n:][:n])
		}
		for c := range n {
			pivot := row(c)[c:]
			for r := c + 1; r < 2*n; r++ {
				rotate(pivot, row(r)[c:])
			}
			for b := range borders {
				addScaled(row(2*n + b)[c:], -row(2*n + b)[c]/pivot[0], pivot)
			}
		}
		copy(s.reduced[j*n*width:], work[:n*width])
		copy(work, work[n*width:2*n*width])
		for r := range 2*n + 2 {
			copy(row(r), row(r)[next:first])
			clear(row(r)[next:first])
		}
	}
	// The last mesh point is the first.
	copy(work[n*width:], work[2*n*width:])
	for r := range n + 2 {
		addScaled(row(r)[first:], 1, row(r)[:n])
		closing = append(closing, row(r)[first:]...)
	}
	eliminate(closing, n+2, n+4)
	return closing
}

// substitute works back from the closing equations' solution for one right-hand side.
func (s *solver) substitute(l loop, closing []float64, side int) loop {
	n, width := s.n, 3*s.n+4
	known, ends := make([]float64, 3*n+2), make([]float64, n+3)
	for r := range n + 2 {
		known[2*n+r] = closing[r*(n+4)+n+2+side]
	}
	change := loop{n, l.mesh, make([]float64, len(l.values)), known[3*n], known[3*n+1]}
	ends[n], ends[n+1], ends[n+2] = change.logPeriod, change.param, float64(1-side)
	copy(known, known[2*n:3*n])
	for j := l.intervals() - 1; j >= 0; j-- {
		copy(known[n:], known[:n])
		for r := n - 1; r >= 0 && j > 0; r-- {
			row := s.reduced[(j*n+r)*width:]
			known[r] = (row[3*n+2+side] - dot(known[r+1:], row[r+1:])) / row[r]
		}
		if j == 0 {
			copy(known, known[2*n:3*n])
		}
		copy(ends, known[:n])
		values := change.values[j*nodes*n:]
		copy(values, known[:n])
		for r := range stages * n {
			values[n+r] = dot(ends, s.inner[(j*stages*n+r)*(n+3):])
		}
	}
	return change
}

// rotate turns two rows so that the second begins with 0.
func rotate(a, b []float64) {
	if b[0] == 0 {
		return
	}
	length := math.Sqrt(a[0]*a[0] + b[0]*b[0])
	cos, sin := a[0]/length, b[0]/length
	b = b[:len(a)]
	for i, x := range a {
		a[i], b[i] = cos*x+sin*b[i], cos*b[i]-sin*x
	}
}
