package arc

import "math"

// eliminate overwrites b with the solution of a·x = b, and a, which is stored by rows, with rubbish.
// It returns the sign of the determinant: 0 if that vanishes or is not a number.
//
// Rows are equilibrated first, since equations differ in size by any factor. A path solves
// thousands of systems of two or three unknowns, on which gonum's checks would cost ten times the work.
func eliminate(a, b []float64) (sign float64) {
	n := len(b)
	if !equilibrate(a, b) {
		return 0
	}
	sign = 1
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if math.Abs(a[i*n+k]) > math.Abs(a[best*n+k]) {
				best = i
			}
		}
		pivot := a[k*n : (k+1)*n]
		if best != k {
			for j := k; j < n; j++ {
				pivot[j], a[best*n+j] = a[best*n+j], pivot[j]
			}
			b[k], b[best], sign = b[best], b[k], -sign
		}
		if pivot[k] == 0 {
			return 0
		}
		sign *= math.Copysign(1, pivot[k])
		for i := k + 1; i < n; i++ {
			row := a[i*n : (i+1)*n]
			if factor := row[k] / pivot[k]; factor != 0 {
				for j := k + 1; j < n; j++ {
					row[j] -= factor * pivot[j]
				}
				b[i] -= factor * b[k]
			}
		}
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			b[i] -= a[i*n+j] * b[j]
		}
		b[i] /= a[i*n+i]
	}
	return sign
}

// equilibrate makes the largest entry of each row 1. It fails if that is 0 or not finite.
func equilibrate(a, b []float64) bool {
	n := len(b)
	for i := range n {
		row, largest := a[i*n:(i+1)*n], 0.0
		for _, v := range row {
			largest = max(largest, math.Abs(v))
		}
		if !(largest > 0 && largest <= math.MaxFloat64) {
			return false
		}
		for j := range row {
			row[j] /= largest
		}
		b[i] /= largest
	}
	return true
}
