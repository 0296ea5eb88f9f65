package sde

import (
	"math"
	"math/bits"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
)

// brownian gives the increments over a grid's steps. It draws a long root interval and
// halves it by Brownian bridges, at a cost of one normal a step. Grids whose steps
// differ by a power of two have the same roots, and so the same path.
type brownian struct {
	plan    *Plan
	paths   []int
	depth   int            // halvings from a root to a step
	halves  []random.Cut   // by the height above a step of the interval that is cut
	waiting [][]*lanes.Row // by place among the motions, then height: second halves not yet reached
	drawn   int64          // the step last drawn
}

const (
	noStep = -2
	// Second halves are kept up to this height. Those above are drawn again from the root, which
	// adds 0.4% to the draws, and saves over a third of a block's memory.
	keptHeights = 12
)

func newBrownian(p *Plan, paths []int) *brownian {
	b := &brownian{plan: p, paths: paths, depth: max(0, math.Ilogb(rootInterval)-math.Ilogb(p.dt)), drawn: noStep}
	for height := range b.depth + 1 {
		b.halves = append(b.halves, random.Bridge(math.Ldexp(p.dt, height), 0.5))
	}
	rows := min(b.depth+1, keptHeights+2) // the heights that are not kept take turns in the last two
	for range p.motions {
		memory, waiting := lanes.Aligned(rows*lanes.Width), make([]*lanes.Row, b.depth+1)
		for height := range waiting {
			waiting[height] = (*lanes.Row)(memory[min(height, keptHeights+height%2)*lanes.Width:])
		}
		b.waiting = append(b.waiting, waiting)
	}
	return b
}

// draw puts step n's increments into the rows of l.
func (b *brownian) draw(l *level, n int64) {
	if n == b.drawn {
		return
	}
	top := b.depth
	if n == b.drawn+1 && n%(1<<keptHeights) != 0 {
		top = min(top, bits.TrailingZeros64(uint64(n)))
	}
	b.drawn = n
	source := b.plan.source
	for place, motion := range b.plan.motions {
		waiting := b.waiting[place]
		out, whole := l.increment(motion), waiting[top]
		if top == b.depth {
			clear(out[:])
			root := random.Node{Motion: uint16(motion), Depth: -1, Index: uint64(n) >> top}
			source.Split(out, whole, out, b.paths, root, random.Cut{Spread: 2 * b.halves[top].Spread})
			whole = out
		}
		for height := top; height > 0; height-- {
			node := random.Node{Motion: uint16(motion), Depth: int16(b.depth - height), Index: uint64(n) >> height}
			second := waiting[height-1]
			source.Split(out, second, whole, b.paths, node, b.halves[height])
			whole = out
			if n>>(height-1)&1 == 1 {
				whole = second
			}
		}
		if whole != out {
			copy(out[:], whole[:len(b.paths)])
		}
	}
}
