package view

import (
	"errors"
	"fmt"

	"trophic/sim/solve"
)

// draftCounts are the numbers of paths for first pictures. A path with delays runs alone, and costs as much as a batch of others.
func (j job) draftCounts() []int {
	if j.Model.System().Delays != nil {
		return []int{draftPaths / 8, draftPaths}
	}
	return []int{draftPaths}
}

// withPathsThatFit runs fewer paths where there is no room for all, and then warns of it.
func withPathsThatFit[T any](paths int, run func(paths int) (T, error)) (result T, warnings []string, err error) {
	result, err = run(paths)
	if size, ok := errors.AsType[*solve.SizeError](err); ok {
		result, err = run(size.Limit)
		warnings = []string{fmt.Sprintf("There is memory for only %d of %d paths.", size.Limit, paths)}
	}
	return result, warnings, err
}
