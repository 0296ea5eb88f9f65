package cycle

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// FromHopf follows the family that is born at a Hopf point, and those that branch from it.
func (fs *Families) FromHopf(ctx context.Context, param float64, point []float64) error {
	if pr := fs.problem; pr.smooth && !pr.forced {
		if s, ok := pr.chartOf(pr.faceOf(point), point).hopfSeed(param, point); ok {
			fs.queue = append(fs.queue, s)
		} else {
			fs.addGap(param, param, "No cycle was found at this Hopf point.")
		}
	}
	return fs.drain(ctx)
}

// FromRest follows, under seasons, a state that is an equilibrium at all times. Its multipliers give its stability.
func (fs *Families) FromRest(ctx context.Context, param float64, point []float64) error {
	c := fs.problem.chartOf(fs.problem.faceOf(point), point)
	l := newLoop(len(c.kept), c.aligned(evenMesh(leastIntervals), 1), func(u []float64, _ float64) { c.encode(u, point) })
	l.logPeriod, l.param = math.Log(c.season(c.params(param))), param
	fs.queue = append(fs.queue, seed{chart: c, seasons: 1, loop: l})
	return fs.drain(ctx)
}

// hopfSeed is the equilibrium as a loop of the critical pair's period, which leaves along Re(v exp 2πiτ).
func (c *chart) hopfSeed(param float64, point []float64) (seed, bool) {
	n := len(c.kept)
	centre := make([]float64, n)
	c.encode(centre, point)
	jacobian := c.linearised.Machine(slices.Repeat(c.params(param), 2)).Eval(0, centre, []float64{0})[n:][:n*n]
	var eigen mat.Eigen
	if n < 2 || math.IsNaN(0*dot(jacobian, jacobian)) || !eigen.Factorize(mat.NewDense(n, n, jacobian), mat.EigenRight) {
		return seed{}, false
	}
	values, pair, least := eigen.Values(nil), -1, 1e-2
	for k, value := range values {
		if damping := math.Abs(real(value)) / imag(value); imag(value) > 0 && damping < least {
			pair, least = k, damping
		}
	}
	if pair < 0 {
		return seed{}, false
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	s := seed{chart: c, born: true, loop: newLoop(n, evenMesh(leastIntervals), func(u []float64, _ float64) { copy(u, centre) })}
	s.loop.logPeriod, s.loop.param = math.Log(2*math.Pi/imag(values[pair])), param
	s.direction = newLoop(n, s.loop.mesh, func(u []float64, phase float64) {
		for k := range u {
			u[k] = real(vectors.At(k, pair) * cmplx.Rect(1, 2*math.Pi*phase))
		}
	})
	return s, true
}
