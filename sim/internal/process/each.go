package process

import (
	"cmp"
	"context"

	"trophic/sim/internal/individuals"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/system"
)

// each is a batch of paths that advance one by one.
type each struct {
	paths        []*Path
	herd         *individuals.Herd // nil unless it can help
	values, logs []float64
}

func planOfEach(sys *system.System, c Config, random bool) Plan {
	plan := Plan{Distinct: 1, Check: func(float64) error { return nil }}
	if random {
		plan.Distinct = c.Paths
	}
	plan.Batch = func(first, count int) Batch {
		e := &each{values: make([]float64, count), logs: make([]float64, count)}
		for k := range count {
			e.paths = append(e.paths, (&Path{sys: sys, config: c, number: first + k}).start())
		}
		if _, ok := e.paths[0].solver.(*individuals.Path); ok {
			chains := lists.Convert(e.paths, func(p *Path) *individuals.Path { return p.solver.(*individuals.Path) })
			e.herd = individuals.NewHerd(chains, cmp.Or(c.Kernels, lanes.Default()))
		}
		if _, ok := e.paths[0].core().(lossNoter); ok {
			return noting{e}
		}
		return e
	}
	return plan
}

// lossNoter is a solver that knows when each state was first below Config.LostBelow.
type lossNoter interface{ FirstBelow() []float64 }

// noting is a batch of those.
type noting struct{ *each }

func (e *each) Advance(ctx context.Context, t float64) error {
	if e.herd != nil {
		if err := e.herd.Approach(ctx, t); err != nil {
			return err
		}
	}
	for _, path := range e.paths {
		if err := path.Advance(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

func (e *each) Values(state int) []float64 {
	for k, p := range e.paths {
		e.values[k] = p.State()[state]
	}
	return e.values
}

func (e *each) Logs(state int) []float64 {
	for k, p := range e.paths {
		e.logs[k] = p.Logs()[state]
	}
	return e.logs
}

func (e noting) FirstBelow(state int) []float64 {
	return lists.Convert(e.paths, func(p *Path) float64 { return p.core().(lossNoter).FirstBelow()[state] })
}

func (e *each) Step() float64 { return e.paths[0].Step() }

func (e *each) Cost() (cost float64) {
	for _, p := range e.paths {
		cost += p.Cost()
	}
	return cost
}

// Warnings are those of the first path that has any.
func (e *each) Warnings() []string {
	for _, p := range e.paths {
		if warnings := p.Warnings(); len(warnings) > 0 {
			return warnings
		}
	}
	return nil
}
