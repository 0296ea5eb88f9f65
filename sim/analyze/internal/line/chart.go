package line

import "math"

const (
	// Quadrature ends this near 0, and this near any other wall as a share of its
	// place, where rounding takes over. Beyond, the density is taken as a power.
	// The cube of the first is still a float. At the second, the distance to the wall still has nine digits.
	nearZero, nearWall = 1e-100, 1e-7
)

// chart is a coordinate u that stretches an interval over the whole line, so
// that a density which ends as a power of x falls exponentially in u.
type chart struct {
	lo, hi float64
	centre float64 // of the whole line
}

// at gives x and dx/du.
func (c chart) at(u float64) (x, slope float64) {
	e := math.Exp(u)
	switch openBelow, openAbove := math.IsInf(c.lo, 0), math.IsInf(c.hi, 0); {
	case openBelow && openAbove:
		return c.centre + math.Sinh(u), (e + 1/e) / 2
	case openAbove:
		return c.lo + e, e
	case openBelow:
		return c.hi - 1/e, 1 / e
	}
	share := e / (1 + e)
	return c.lo + (c.hi-c.lo)*share, (c.hi - c.lo) * share / (1 + e)
}

// of is the coordinate of x.
func (c chart) of(x float64) float64 {
	switch openBelow, openAbove := math.IsInf(c.lo, 0), math.IsInf(c.hi, 0); {
	case openBelow && openAbove:
		return math.Asinh(x - c.centre)
	case openAbove:
		return math.Log(x - c.lo)
	case openBelow:
		return -math.Log(c.hi - x)
	}
	return math.Log((x - c.lo) / (c.hi - x))
}

// limit is the last coordinate that can be trusted towards the end lo (direction −1) or hi (+1).
func (c chart) limit(direction float64) float64 {
	end := c.end(direction)
	if math.IsInf(end, 0) {
		return c.of(direction * farAway)
	}
	return c.of(end - direction*max(nearZero, nearWall*math.Abs(end)))
}

func (c chart) end(direction float64) float64 {
	if direction < 0 {
		return c.lo
	}
	return c.hi
}
