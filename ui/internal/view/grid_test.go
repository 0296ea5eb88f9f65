package view

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"trophic/sim/work"
)

func TestAFewSpreadNodesGiveAFullPictureThatEndsExact(t *testing.T) {
	const cols, rows, stride = 25, 13, 4
	side := func(node int) int { return 1 + node%cols/(cols/2+1) }
	var calls atomic.Int32
	pictures := 0
	s := newAdaptiveGrid(cols, rows, func(_ context.Context, node int) (int, error) { calls.Add(1); return side(node), nil })
	err := s.begin(work.WithWorkers(t.Context(), 2), stride, func() {
		picture := make([]int, cols*rows)
		for node := range picture {
			picture[node] = s.at(node)
		}
		pictures++
		full := !slices.Contains(picture, 0) && picture[0] != picture[cols-1]
		if picture[0] == 0 || full != (calls.Load() >= leastGlimpse) {
			t.Errorf("after %d nodes the picture is %v", calls.Load(), picture)
		}
	})
	if err != nil || pictures != int(calls.Load())/2 {
		t.Fatalf("%d pictures for %d nodes, %v", pictures, calls.Load(), err)
	}
	for node, computed := range s.computed {
		if computed && s.values[node] != side(node) {
			t.Errorf("node %d kept a neighbour's value", node)
		}
	}
}
