package system

import "math"

// Spread is the given coordinate of the k-th of a sequence of points that fill
// the unit cube evenly.
func Spread(k, coordinate int) float64 {
	// Square roots of distinct numbers of the form m² + 1 are seldom related rationally.
	m := float64(coordinate + 1)
	turns := 0.5 + float64(k+1)*math.Sqrt(m*m+1)*math.Phi
	return turns - math.Floor(turns)
}
