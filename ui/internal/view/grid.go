package view

import (
	"context"
	"slices"

	"trophic/sim/work"
)

// An adaptiveGrid classifies the nodes of a grid while computing few of them. It
// starts on a coarse lattice and halves the stride; the nodes beside a
// boundary are computed, and the others are filled in. A region that fits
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
	s.visit(stride, func(node, _, _ int) { nodes = s.claim(nodes, node) })
	return nodes
}

// refine halves the stride. It bisects the edges that a boundary crosses, and guesses the other new nodes.
// Then it computes every node that differs from a neighbour, so thin regions are followed to their ends.
func (s *adaptiveGrid[T]) refine(ctx context.Context) error {
	half := s.stride / 2
	right, up := half, half*s.cols
	var todo []int
	s.visit(half, func(node, col, row int) {
		if reach := col%2*right + row%2*up; col%2 != row%2 {
			s.values[node] = s.values[node-reach]
			if s.values[node] != s.values[node+reach] {
				todo = s.claim(todo, node)
			}
		}
	})
	err := s.compute(ctx, todo)
	s.visit(half, func(node, col, row int) {
		if col%2 == 1 && row%2 == 1 { // the middle of a block
			s.values[node] = s.values[node-right]
			if s.values[node-up] == s.values[node+up] {
				s.values[node] = s.values[node-up]
			}
		}
	})
	for err == nil {
		todo = s.besideBoundaries(half)
		if len(todo) == 0 {
			s.stride = half
			break
		}
		err = s.compute(ctx, todo)
	}
	return err
}

// besideBoundaries claims the nodes of a lattice that differ from any of their eight neighbours.
func (s *adaptiveGrid[T]) besideBoundaries(stride int) (nodes []int) {
	right, up := stride, stride*s.cols
	s.visit(stride, func(node, col, row int) {
		if col == 0 || row == 0 {
			return
		}
		block := []int{node, node - right, node - up, node - up - right}
		if slices.ContainsFunc(block[1:], func(other int) bool { return s.values[other] != s.values[node] }) {
			nodes = s.claim(nodes, block...)
		}
	})
	return nodes
}

// visit goes through the lattice with this stride, and gives each node's column and row in it.
func (s *adaptiveGrid[T]) visit(stride int, do func(node, col, row int)) {
	for row := 0; row*stride < s.rows; row++ {
		for col := 0; col*stride < s.cols; col++ {
			do((row*s.cols+col)*stride, col, row)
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
