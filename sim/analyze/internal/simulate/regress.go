package simulate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/analyze/internal/number"
)

// A control that barely varies and that the steps have biased, as pulses can, sends a regression far outside its
// data, where even its error is wrong. That shows as an error this many times that of the plain mean.
const wildFactor = 10

// regress removes from each row of draws what the controls, whose true means are
// 0, explain of it, and gives the intercept with its standard error.
func regress(draws, controls [][]float64) []number.Number {
	basis, means := orthonormal(controls)
	n := float64(len(draws[0]))
	leverage := 1/n + floats.Dot(means, means)
	results := make([]number.Number, len(draws))
	for k, row := range draws {
		mean, plain := stat.Mean(row, nil), meanOf(row)
		floats.AddConst(-mean, row)
		for c, direction := range basis {
			share := floats.Dot(row, direction)
			floats.AddScaled(row, -share, direction)
			mean -= share * means[c]
		}
		variance := floats.Dot(row, row) / (n - 1 - float64(len(basis)))
		results[k] = number.Number{Value: mean, Error: math.Sqrt(variance * leverage), Slack: fine.settled * math.Abs(mean), Method: number.Sampling}
		if results[k].Error > wildFactor*plain.Error {
			results[k].Value, results[k].Error = plain.Value, plain.Error
		}
	}
	return results
}

// orthonormal centres the controls and makes them orthonormal, dropping any that
// add nothing. It returns them with the sample means that they then would have.
func orthonormal(controls [][]float64) (basis [][]float64, means []float64) {
	// A regression with nearly as many controls as draws would fit the noise, and understate the error.
	const drawsPerControl = 4
	const leastNew = 1e-6 // the share of a control's spread that must be its own
	if len(controls) == 0 {
		return nil, nil
	}
	for _, row := range controls[:min(len(controls), len(controls[0])/drawsPerControl)] {
		size, mean := floats.Norm(row, 2), stat.Mean(row, nil)
		floats.AddConst(-mean, row)
		for c, direction := range basis {
			share := floats.Dot(row, direction)
			floats.AddScaled(row, -share, direction)
			mean -= share * means[c]
		}
		if rest := floats.Norm(row, 2); rest > leastNew*size {
			floats.Scale(1/rest, row)
			basis, means = append(basis, row), append(means, mean/rest)
		}
	}
	return basis, means
}
