package characteristic

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// A polynomial of degree |λ|τ/2 starts to resolve exp(λθ) over the lag. These give it some six digits.
	degreePerTurn, leastDegree = 0.7, 10
	// The largest matrix, whose eigenvalues take about a tenth of a second.
	largestMatrix = 320
	// Below this product of lag and rate, rounding in the collocation matrix is worse than leaving the lag out of a first guess.
	negligibleLag = 1e-6
	// Newton's method may move a resolved guess by this share of its scale.
	largestMove = 1e-2
	mostNewton  = 40
)

// rootsAbove has all the roots to the right of a floor, and those to its left that are resolved too. They
// are eigenvalues of the equation's generator on Chebyshev points (Breda, Maset and Vermiglio, "Pseudospectral
// differencing methods for characteristic roots of delay differential equations"), refined by Newton's method.
func (l Linear) rootsAbove(floor, longest float64) (roots []complex128, ok bool) {
	size := l.radius(0, true)
	// exp(λθ) for a large real λ is steep, and needs a degree that grows as √(λτ).
	degree := math.Ceil(leastDegree + degreePerTurn*longest*(l.radius(floor, false)-floor) + math.Sqrt(min(size*longest, 900)))
	if size*longest < negligibleLag {
		degree = 0
	}
	delayed := l.delayedStates()
	if !(float64(l.size())+degree*float64(len(delayed)) <= largestMatrix) {
		return nil, false
	}
	guesses, ok := eigenvalues(l.generator(int(degree), longest, delayed))
	for _, guess := range guesses {
		if imag(guess) < 0 || degree > 0 && real(guess) < floor && math.Abs(imag(guess))*longest > degree {
			continue
		}
		root := l.refine(guess)
		switch {
		case cmplx.Abs(root-guess) <= largestMove*min(1/longest+math.Abs(real(guess)), size+cmplx.Abs(guess)):
			if imag(guess) == 0 {
				roots = append(roots, complex(real(root), 0))
			} else {
				roots = append(roots, root, cmplx.Conj(root))
			}
		case real(guess) >= floor && math.Abs(imag(guess))*longest <= 2*degree:
			return nil, false
		}
	}
	slices.SortFunc(roots, byFallingRealPart)
	return roots, ok
}

func (l Linear) delayedStates() (states []int) {
	n := l.size()
	for _, term := range l.Terms {
		for k, v := range term.Matrix {
			if v != 0 && !slices.Contains(states, k%n) {
				states = append(states, k%n)
			}
		}
	}
	return states
}

// generator acts on the present states, followed by the past of each delayed one at the points after the first.
func (l Linear) generator(degree int, longest float64, delayed []int) *mat.Dense {
	n := l.size()
	a := mat.NewDense(n+degree*len(delayed), n+degree*len(delayed), nil)
	add := func(i, j int, v float64) { a.Set(i, j, a.At(i, j)+v) }
	for k, v := range l.Now {
		add(k/n, k%n, v)
	}
	points, weights := chebyshev(degree, longest)
	for k, state := range delayed {
		place := func(point int) int {
			if point == 0 {
				return state
			}
			return n + k*degree + point - 1
		}
		for p := 1; p <= degree; p++ {
			for q := range points {
				if q != p {
					slope := weights[q] / weights[p] / (points[p] - points[q])
					add(place(p), place(q), slope)
					add(place(p), place(p), -slope)
				}
			}
		}
		for _, term := range l.Terms {
			for q, share := range interpolation(points, weights, -term.Lag) {
				for i := range n {
					add(i, place(q), share*term.Matrix[i*n+state])
				}
			}
		}
	}
	return a
}

// chebyshev gives the points from 0 back to −length, and their barycentric weights.
func chebyshev(degree int, length float64) (points, weights []float64) {
	for k := range degree + 1 {
		points = append(points, length*(math.Cos(math.Pi*float64(k)/float64(max(degree, 1)))-1)/2)
		weights = append(weights, float64(1-2*(k%2)))
	}
	weights[0] /= 2
	weights[degree] /= 2
	return points, weights
}

// interpolation gives each point's share in a polynomial's value at t.
func interpolation(points, weights []float64, t float64) []float64 {
	shares, sum := make([]float64, len(points)), 0.0
	if k := slices.Index(points, t); k >= 0 {
		shares[k] = 1
		return shares
	}
	for k, point := range points {
		shares[k] = weights[k] / (t - point)
		sum += shares[k]
	}
	for k := range shares {
		shares[k] /= sum
	}
	return shares
}

// refine is Newton's method on the determinant of Δ(λ), whose logarithm has the slope trace(Δ⁻¹Δ′).
func (l Linear) refine(root complex128) complex128 {
	n, last := l.size(), math.Inf(1)
	rows := slices.Collect(slices.Chunk(make([]complex128, 2*n*n), 2*n))
	for range mostNewton {
		for i, row := range rows {
			for j := range n {
				row[j], row[n+j] = complex(-l.Now[i*n+j], 0), 0
			}
			row[i], row[n+i] = row[i]+root, 1
		}
		for _, term := range l.Terms {
			lag := complex(term.Lag, 0)
			factor := cmplx.Exp(-root * lag)
			for k, v := range term.Matrix {
				rows[k/n][k%n] -= complex(v, 0) * factor
				rows[k/n][n+k%n] += complex(v, 0) * factor * lag
			}
		}
		slope, singular := traceOfQuotient(rows)
		step := cmplx.Abs(1 / slope)
		// Once steps stop shrinking they are rounding, or the guess was no root.
		if singular || step >= last {
			break
		}
		root, last = root-1/slope, step
	}
	return root
}

// traceOfQuotient is that of A⁻¹B, by Gauss–Jordan elimination on the rows of [A B]. gonum has no complex solver.
func traceOfQuotient(rows [][]complex128) (trace complex128, singular bool) {
	n := len(rows)
	for k := range n {
		for i := k + 1; i < n; i++ {
			if cmplx.Abs(rows[i][k]) > cmplx.Abs(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		if rows[k][k] == 0 {
			return 0, true
		}
		for i, row := range rows {
			factor := row[k] / rows[k][k]
			for j := k; i != k && j < 2*n; j++ {
				row[j] -= factor * rows[k][j]
			}
		}
	}
	for k, row := range rows {
		trace += row[n+k] / row[k]
	}
	return trace, false
}
