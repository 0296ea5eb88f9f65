package branch

import (
	"context"

	"trophic/sim/analyze"
	"trophic/sim/work"
)

// meanParts is a budget: each value costs an analysis, and so many make a smooth line.
const meanParts = 48

func (d *Diagram) traceMeans(ctx context.Context, a axis) error {
	params := a.grid(meanParts)
	d.Means = make([]Mean, len(params))
	return work.Each(ctx, len(params), func(i int) error {
		means, err := analyze.Means(ctx, a.at(params[i]), analyze.Rough)
		d.Means[i].Param = params[i]
		for _, mean := range means {
			d.Means[i].Values = append(d.Means[i].Values, mean.Value)
		}
		return err
	})
}
