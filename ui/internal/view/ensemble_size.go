package view

import (
	"context"
	"errors"
	"fmt"
	"math"

	"trophic/sim/solve"
	"trophic/sim/work"
)

// draftCounts are the numbers of paths for first pictures. A path with delays runs alone, and costs as much as a batch of others.
func (j job) draftCounts() []int {
	if j.Model.System().Delays != nil {
		return []int{draftPaths / 8, draftPaths}
	}
	return []int{draftPaths}
}

// withPathsThatFit runs fewer paths where a server has no room for all, and then warns of it.
func withPathsThatFit[T any](ctx context.Context, paths int, run func(paths int) (T, error)) (result T, warnings []string, err error) {
	result, err = run(paths)
	if size, ok := errors.AsType[*solve.SizeError](err); ok && work.JobRoom(ctx) < math.MaxInt64 {
		result, err = run(size.Limit)
		warnings = []string{fmt.Sprintf("The server has memory for only %d of %d paths.", size.Limit, paths)}
	}
	return result, warnings, err
}
