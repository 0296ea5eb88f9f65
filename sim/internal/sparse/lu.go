package sparse

// Number is an entry of a matrix.
type Number interface{ float64 | complex128 }

// Factor replaces a matrix's values, by slot, with its LU factors. The diagonal gets the pivots' reciprocals,
// by which the caller must judge the result, since rows are never exchanged.
func Factor[T Number](p *Plan, values []T) {
	for k := range p.Pivots {
		pivot := &p.Pivots[k]
		inverse, updates := 1/values[pivot.Row], pivot.Updates
		values[pivot.Row] = inverse
		for _, below := range pivot.Below {
			factor := values[below.Slot] * inverse
			values[below.Slot] = factor
			for r, right := range pivot.Right {
				values[updates[r]] -= factor * values[right.Slot]
			}
			updates = updates[len(pivot.Right):]
		}
	}
}

// Solve replaces b with the solution of Ax = b, given A's factors.
func Solve[T Number](p *Plan, factors, b []T) {
	for k := range p.Pivots {
		pivot := &p.Pivots[k]
		x := b[pivot.Row]
		for _, below := range pivot.Below {
			b[below.Index] -= factors[below.Slot] * x
		}
	}
	for k := len(p.Pivots) - 1; k >= 0; k-- {
		pivot := &p.Pivots[k]
		x := b[pivot.Row]
		for _, right := range pivot.Right {
			x -= factors[right.Slot] * b[right.Index]
		}
		b[pivot.Row] = x * factors[pivot.Row]
	}
}
