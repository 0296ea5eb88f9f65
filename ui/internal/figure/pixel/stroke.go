package pixel

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// Stroke draws a path with round joins. A pixel takes the most that any segment
// covers of it, so a noisy curve does not darken where it crosses itself.
func (c *Canvas) Stroke(path vg.Path) {
	if c.width <= 0 {
		return
	}
	c.pieces(path, func(points []point) {
		if len(c.dashes) > 0 {
			c.dash(points)
			return
		}
		for i := 1; i < len(points); i++ {
			c.segment(points[i-1], points[i])
		}
	})
	for _, i := range c.touched {
		c.image.Pix[i] = c.ink.over(c.image, c.image.Pix[i], c.cover[i])
		c.cover[i] = 0
	}
	c.touched = c.touched[:0]
}

func (c *Canvas) dash(points []point) {
	// Round ends lengthen a dash by the line's width, which its gap gets back.
	length := func(turn int) float64 {
		const shortest = 0.1 // pixels; ends the loop whatever the pattern
		return max(float64(c.dashes[turn%len(c.dashes)])*c.scale+c.width*float64(turn%2*2-1), shortest)
	}
	turn, left := 0, length(0)
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		for rest := math.Hypot(to.x-from.x, to.y-from.y); rest > 0; {
			step := min(left, rest)
			next := point{from.x + (to.x-from.x)*step/rest, from.y + (to.y-from.y)*step/rest}
			if turn%2 == 0 {
				c.segment(from, next)
			}
			from, rest, left = next, rest-step, left-step
			if left <= 0 {
				turn++
				left = length(turn)
			}
		}
	}
}

// segment covers each pixel by how far its middle lies inside the line's edge.
func (c *Canvas) segment(a, b point) {
	if a.y > b.y {
		a, b = b, a
	}
	a, b = point{a.x - 0.5, a.y - 0.5}, point{b.x - 0.5, b.y - 0.5} // pixels' middles become whole numbers
	reach, dx, dy := c.width/2+0.5, b.x-a.x, b.y-a.y
	squared := dx*dx + dy*dy
	perSquared := 1 / max(squared, 1e-12)
	left, right := max(min(a.x, b.x)-reach, 0), min(max(a.x, b.x)+reach, float64(c.image.W-1))
	// In a row, the pixels within reach lie this near to where the line crosses it.
	slope, spread := 0.0, math.Inf(1)
	if dy > 1e-6 {
		slope, spread = dx/dy, reach*math.Sqrt(squared)/dy
	}
	for y := max(int(math.Ceil(a.y-reach)), 0); y <= min(int(b.y+reach), c.image.H-1); y++ {
		v := float64(y) - a.y
		from, to := a.x+v*slope-spread, a.x+v*slope+spread
		if from < left {
			from = left
		}
		if to > right {
			to = right
		}
		for x := int(math.Ceil(from)); float64(x) <= to; x++ {
			i := y*c.image.W + x
			if c.cover[i] >= opaque {
				continue
			}
			u := float64(x) - a.x
			along := (u*dx + v*dy) * perSquared
			if along < 0 {
				along = 0
			} else if along > 1 {
				along = 1
			}
			offX, offY := u-along*dx, v-along*dy
			sixths := int((reach-math.Sqrt(offX*offX+offY*offY))*opaque + 0.5)
			if sixths > int(c.cover[i]) {
				if c.cover[i] == 0 {
					c.touched = append(c.touched, int32(i))
				}
				c.cover[i] = uint8(min(sixths, opaque))
			}
		}
	}
}
