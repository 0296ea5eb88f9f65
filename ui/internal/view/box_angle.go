package view

import (
	"fmt"
	"math"

	"trophic/ui/internal/scene"
)

// Angle is the side that a box is seen from, in degrees from the usual one.
type Angle struct {
	Turn float64 `toml:"turn,omitempty"` // about the upright axis
	Tilt float64 `toml:"tilt,omitempty"` // further from above
}

// At the usual angle the lowest corner is on the left, and no axis hides another.
const usualTurn, usualTilt, overhead = -30, 25, 90

// By is the angle after a turn and a tilt, which stops level with the floor and overhead.
func (a Angle) By(turn, tilt float64) Angle {
	return Angle{math.Mod(a.Turn+turn, 360), min(max(a.Tilt+tilt, -usualTilt), overhead-usualTilt)}
}

func (a Angle) check() error {
	if !scene.Finite(a.Turn) {
		return fmt.Errorf("the turn must be a number of degrees, not %v", a.Turn)
	}
	if a.By(0, 0).Tilt != a.Tilt {
		return fmt.Errorf("the tilt must be from %d to %d degrees, not %v", -usualTilt, overhead-usualTilt, a.Tilt)
	}
	return nil
}

// A camera is a parallel projection of the unit cube, about its middle.
type camera struct{ sinTurn, cosTurn, sinTilt, cosTilt float64 }

func (a Angle) camera() (c camera) {
	const degree = math.Pi / 180
	c.sinTurn, c.cosTurn = math.Sincos((usualTurn + a.Turn) * degree)
	c.sinTilt, c.cosTilt = math.Sincos((usualTilt + a.Tilt) * degree)
	return c
}

func (c camera) see(at [3]float64) (across, up float64) {
	x, y, z := at[0]-0.5, at[1]-0.5, at[2]-0.5
	depth := x*c.sinTurn + y*c.cosTurn
	return x*c.cosTurn - y*c.sinTurn, z*c.cosTilt + depth*c.sinTilt
}

func (c camera) segment(from, to [3]float64) scene.Line {
	x0, y0 := c.see(from)
	x1, y1 := c.see(to)
	return scene.Line{X: []float64{x0, x1}, Y: []float64{y0, y1}}
}

// nearestCorner is the upper corner whose edges would cross the view.
func (c camera) nearestCorner() [3]float64 {
	corner := [3]float64{0, 0, 1}
	for k, away := range [...]float64{c.sinTurn, c.cosTurn} {
		if away < 0 {
			corner[k] = 1
		}
	}
	return corner
}

// window holds the cube at any turn, so that turning does not change its size.
func (c camera) window() (x, y scene.Axis) {
	const halfDiagonal, roomForNames = math.Sqrt2 / 2, 1.15
	wide, high := roomForNames*halfDiagonal, (1+headroom/2)*(c.cosTilt/2+halfDiagonal*c.sinTilt)
	return scene.Axis{Min: -wide, Max: wide, Format: scene.Unmarked}, scene.Axis{Min: -high, Max: high, Format: scene.Unmarked}
}
