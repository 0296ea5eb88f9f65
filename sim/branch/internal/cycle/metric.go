package cycle

import "math"

// metric measures changes of a loop, so that 1 is a large one whatever the model's units.
type metric struct {
	units []float64 // by coordinate
	param float64
}

func (c *chart) metricAt(l loop) metric {
	m := metric{make([]float64, l.n), max(c.width(), math.Abs(l.param)/10)}
	for k, i := range c.kept {
		mean, low, high := l.spread(k)
		if c.logarithmic(k) {
			// A rare species' logarithm has far to go, and little happens on the way.
			m.units[k] = max(1, (high-low)/2, math.Log(c.sizes[i])-high-2)
		} else {
			m.units[k] = max(high-low, math.Abs(mean)/4, min(1, c.sizes[i])/4)
		}
	}
	return m
}

// dot is the inner product of two changes on one mesh.
func (m metric) dot(a, b loop) float64 {
	sum := a.logPeriod*b.logPeriod + a.param*b.param/(m.param*m.param)
	for j := range a.intervals() {
		share, u, v := a.share(j), a.node(j, 0), b.node(j, 0)
		for c, unit := range m.units {
			sum += share * u[c] * v[c] / (unit * unit)
		}
	}
	return sum
}

func (m metric) norm(change loop) float64 { return math.Sqrt(m.dot(change, change)) }

func (m metric) unit(change loop) loop { return change.times(1 / m.norm(change)) }

// largest is the greatest part of a change.
func (m metric) largest(change loop) float64 {
	largest := max(math.Abs(change.logPeriod), math.Abs(change.param)/m.param)
	for c, unit := range m.units {
		for i := c; i < len(change.values); i += change.n {
			largest = max(largest, math.Abs(change.values[i])/unit)
		}
	}
	return largest
}
