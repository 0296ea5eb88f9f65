package roots

import "math"

// A difference this much smaller than its terms is rounding error, and counts as 0.
// That is 45 roundings: a margin for a short sum.
const cancellation = 1e-14

// inverter inverts small matrices without allocating. Unlike an LU
// factorisation it goes on through a singular one, which the search meets often
// and still needs a preconditioner for.
type inverter struct {
	n        int
	matrix   []float64 // to be filled by rows; invert destroys it
	result   []float64
	hasPivot []bool
}

func newInverter(n int) inverter {
	return inverter{matrix: make([]float64, n*n), result: make([]float64, n*n), hasPivot: make([]bool, n)}
}

func (v *inverter) row(i int) []float64 { return v.result[i*v.n:][:v.n] }

// invert runs Gauss–Jordan elimination with partial pivoting, and leaves the row
// operations in result. Where column j has no pivot, row j of the result
// combines the matrix's rows to 0.
func (v *inverter) invert() {
	n := v.n
	clear(v.result[:n*n])
	clear(v.hasPivot)
	for i := range n {
		v.result[i*n+i] = 1
	}
	for j := range n {
		best, size := -1, 0.0
		for i := range n {
			if entry := math.Abs(v.matrix[i*n+j]); !v.hasPivot[i] && entry > size {
				best, size = i, entry
			}
		}
		if best >= 0 {
			v.pivot(best, j)
		}
	}
}

// pivot moves row i to row j, and clears the rest of column j with it.
func (v *inverter) pivot(i, j int) {
	n, scale := v.n, 1/v.matrix[i*v.n+j]
	for _, m := range [][]float64{v.matrix, v.result} {
		for k := range n {
			m[i*n+k], m[j*n+k] = m[j*n+k], m[i*n+k]
			m[j*n+k] *= scale
		}
	}
	v.hasPivot[j] = true
	for other := range n {
		if factor := v.matrix[other*n+j]; other != j && factor != 0 {
			subtract(v.matrix[other*n:][:n], factor, v.matrix[j*n:][:n])
			subtract(v.row(other), factor, v.row(j))
		}
	}
}

func subtract(row []float64, factor float64, other []float64) {
	for k, old := range row {
		row[k] -= factor * other[k]
		if math.Abs(row[k]) < cancellation*math.Abs(old) {
			row[k] = 0
		}
	}
}
