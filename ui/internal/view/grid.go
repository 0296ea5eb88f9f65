package view

import (
	"context"
	"slices"

	"trophic/sim/work"
)

// An adaptiveGrid classifies the nodes of a grid while computing few of them. It
// starts on a coarse lattice and halves the stride; a block whose known nodes
// all agree is filled in, and the others are computed. A region that fits
// between the nodes of the first lattice, and touches no boundary, is missed.
type adaptiveGrid[T comparable] struct {
	cols, rows int // each one more than a multiple of the first stride
	stride     int // every node of this lattice has a value
	values     []T
	computed   []bool
	classify   func(ctx context.Context, node int) (T, error)
}

func newAdaptiveGrid[T comparable](cols, rows int, classify func(context.Context, int) (T, error)) *adaptiveGrid[T] {
	n := cols * rows
	return &adaptiveGrid[T]{cols: cols, rows: rows, values: make([]T, n), computed: make([]bool, n), classify: classify}
}

// leastGlimpse nodes, spread over the grid, are enough for a first full picture.
const leastGlimpse = 6

// begin computes the first lattice a few nodes at a time, and calls progress in
// between, since a node may take seconds. Those not reached have the zero value
// at first, and then that of the nearest one that has been.
func (s *adaptiveGrid[T]) begin(ctx context.Context, stride int, progress func()) error {
	s.stride = stride
	order, done := s.spreadOut(s.lattice(stride)), 0
	for nodes := range slices.Chunk(order, work.Workers(ctx)) {
		if err := s.compute(ctx, nodes); err != nil {
			return err
		}
		done += len(nodes)
		if done >= leastGlimpse {
			for _, node := range order[done:] {
				s.values[node] = s.values[s.nearest(node, order[:done])]
			}
		}
		progress()
	}
	return nil
}

// spreadOut orders nodes so that each is the farthest from those before it.
func (s *adaptiveGrid[T]) spreadOut(nodes []int) []int {
	for done := 1; done < len(nodes); done++ {
		gap := func(node int) int { return s.distance(node, s.nearest(node, nodes[:done])) }
		next := slices.Index(nodes, slices.MaxFunc(nodes[done:], func(a, b int) int { return gap(a) - gap(b) }))
		nodes[done], nodes[next] = nodes[next], nodes[done]
	}
	return nodes
}

func (s *adaptiveGrid[T]) nearest(node int, among []int) int {
	return slices.MinFunc(among, func(a, b int) int { return s.distance(node, a) - s.distance(node, b) })
}

// distance is squared, in nodes.
func (s *adaptiveGrid[T]) distance(a, b int) int {
	across, up := a%s.cols-b%s.cols, a/s.cols-b/s.cols
	return across*across + up*up
}

// cover computes every node of a finer lattice.
func (s *adaptiveGrid[T]) cover(ctx context.Context, stride int) error {
	s.stride = stride
	return s.compute(ctx, s.lattice(stride))
}

// lattice claims the nodes of the lattice with this stride.
func (s *adaptiveGrid[T]) lattice(stride int) (nodes []int) {
	for row := 0; row < s.rows; row += stride {
		for col := 0; col < s.cols; col += stride {
			nodes = s.claim(nodes, row*s.cols+col)
		}
	}
	return nodes
}

// refine halves the stride. A new node that disagrees with a neighbouring
// block opens that block too, so thin regions are followed to their ends.
func (s *adaptiveGrid[T]) refine(ctx context.Context) error {
	s.blocks(func(nodes [9]int) {
		for _, node := range nodes[4:] {
			s.values[node] = s.values[nodes[0]]
		}
	})
	for {
		var todo []int
		s.blocks(func(nodes [9]int) {
			if slices.ContainsFunc(nodes[1:], func(node int) bool { return s.values[node] != s.values[nodes[0]] }) {
				todo = s.claim(todo, nodes[:]...)
			}
		})
		if len(todo) == 0 {
			s.stride /= 2
			return nil
		}
		if err := s.compute(ctx, todo); err != nil {
			return err
		}
	}
}

// blocks visits each block of the lattice: its four corners, then the five nodes between them.
func (s *adaptiveGrid[T]) blocks(visit func(nodes [9]int)) {
	right, up := s.stride/2, s.stride/2*s.cols
	for row := 0; row+s.stride < s.rows; row += s.stride {
		for col := 0; col+s.stride < s.cols; col += s.stride {
			i := row*s.cols + col
			visit([9]int{i, i + 2*right, i + 2*up, i + 2*up + 2*right, i + right, i + up, i + up + right, i + up + 2*right, i + 2*up + right})
		}
	}
}

// claim adds to todo those nodes that have not been computed or claimed.
func (s *adaptiveGrid[T]) claim(todo []int, nodes ...int) []int {
	for _, node := range nodes {
		if !s.computed[node] {
			s.computed[node] = true
			todo = append(todo, node)
		}
	}
	return todo
}

func (s *adaptiveGrid[T]) compute(ctx context.Context, nodes []int) error {
	return work.Each(ctx, len(nodes), func(i int) (err error) {
		s.values[nodes[i]], err = s.classify(ctx, nodes[i])
		return err
	})
}

// at is the value of the lattice's node nearest to this one.
func (s *adaptiveGrid[T]) at(node int) T {
	nearest := func(i int) int { return (i + s.stride/2) / s.stride * s.stride }
	return s.values[nearest(node/s.cols)*s.cols+nearest(node%s.cols)]
}
