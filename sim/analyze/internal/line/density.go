package line

import "math"

// density interpolates the law in x. Past the last panels it goes on as a power of the distance
// to the end: the mass there is negligible, but the density need not be, and may be infinite.
func density(c chart, arms []arm, logMass float64) func(float64) float64 {
	return func(x float64) float64 {
		u := c.of(x)
		for _, a := range arms {
			for i := range a.pieces {
				p := &a.pieces[i]
				if s := (u - p.from) / p.width; s >= -shortestStep && s <= 1+shortestStep {
					_, stretch := c.at(u)
					if v := math.Exp(chebyshev().interpolate(&p.logs, s)+a.level-logMass) / stretch; v > 0 {
						return v
					}
				}
			}
		}
		for _, a := range []arm{arms[0], arms[len(arms)-1]} {
			if v := a.tail(c, u, logMass); v > 0 {
				return v
			}
		}
		return 0
	}
}

// tail is the density in x at a coordinate past an outer arm's last panel, and otherwise 0.
func (a arm) tail(c chart, u, logMass float64) float64 {
	const (
		lastPart = 0.01 // of the panel, which gives the power
		flat     = 1e-6 // a smaller power is rounding, as for an exponential law
	)
	if len(a.pieces) == 0 {
		return 0
	}
	p := &a.pieces[len(a.pieces)-1]
	past := (u - p.from - p.width) * math.Copysign(1, p.width)
	if !(past > 0) || math.IsInf(c.end(p.width), 0) {
		return 0
	}
	logAt := func(s float64) float64 {
		_, stretch := c.at(p.from + s*p.width)
		return chebyshev().interpolate(&p.logs, s) + a.level - logMass - math.Log(stretch)
	}
	power := (logAt(1) - logAt(1-lastPart)) / (lastPart * math.Abs(p.width))
	if math.Abs(power) < flat {
		return math.Exp(logAt(1))
	}
	return math.Exp(logAt(1) + power*past)
}
