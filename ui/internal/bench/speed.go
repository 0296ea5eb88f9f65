package bench

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/naming"
)

const (
	bandPaths = 1000 // about as many as the Ensemble view runs
	// Code without vector kernels is slow, so it runs a part of the paths.
	portableShare  = 4
	pairsPerRepeat = 5 // a ratio of two timings is noisier than either
)

func (s session) speeds() error {
	sets, cores := solve.KernelSets(), runtime.GOMAXPROCS(0)
	s.row("One worker's nanoseconds per path-step, for up to %d paths of %d steps", s.paths, s.steps)
	s.row("model\tmethod\t%s\tspeed-up with %d workers", strings.Join(sets, "\t"), cores)
	for _, scenario := range s.scenarios {
		for _, method := range []model.Method{model.LogEuler, model.Auto} {
			run, cells := stepped(scenario, method, s.steps), ""
			for i, set := range sets {
				options := solve.EnsembleOptions{Paths: s.paths, Kernels: set}
				if i == 0 && len(sets) > 1 {
					options.Paths /= portableShare
				}
				t, err := s.ensemble(run, options, 1)
				if err != nil {
					return err
				}
				cells += fmt.Sprintf("%.1f\t", t.perStep)
			}
			speedUp, err := s.speedUp(run, cores)
			if err != nil {
				return err
			}
			s.row("%s\t%s\t%s%.2f", naming.Scenario(scenario), method, cells, speedUp)
		}
	}
	return nil
}

// speedUp is the median over runs taken in turns, since a machine's speed drifts
// by more than the ratio's distance from the ideal.
func (s session) speedUp(scenario model.Scenario, workers int) (float64, error) {
	ratios := make([]float64, pairsPerRepeat*s.repeats)
	s.repeats = 1
	for i := range ratios {
		alone, errAlone := s.ensemble(scenario, solve.EnsembleOptions{Paths: s.paths}, 1)
		together, errTogether := s.ensemble(scenario, solve.EnsembleOptions{Paths: s.paths}, workers)
		if err := cmp.Or(errAlone, errTogether); err != nil {
			return 0, err
		}
		ratios[i] = alone.perStep / together.perStep
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2], nil
}

func (s session) baseline() error {
	chain, err := model.Parse("chain.toml", chainFile)
	if err != nil {
		return err
	}
	ours, err := s.ensemble(stepped(chain.Default(), model.LogEuler, s.steps), solve.EnsembleOptions{Paths: s.paths}, 1)
	if err != nil {
		return err
	}
	var mean float64
	took, err := s.best(func() error {
		mean = plainLoop(s.paths/portableShare, s.steps)
		return s.ctx.Err()
	})
	if err != nil {
		return err
	}
	perStep := float64(took) / float64(s.paths/portableShare*s.steps)
	s.row("A three-level food chain by log-euler, against a Go loop written for it")
	s.row("program\tns per path-step\tratio\tmean of z")
	s.row("trophic\t%.1f\t1.00\t%.3f", ours.perStep, ours.States[2].Mean)
	s.row("plain Go\t%.1f\t%.2f\t%.3f", perStep, perStep/ours.perStep, mean)
	return nil
}

func (s session) linearity() error {
	const factor = 10
	s.row("Ten times the paths and ten times the steps, for %s by auto", naming.Scenario(s.scenarios[0]))
	s.row("paths\tsteps\tms\tns per path-step\tMB allocated")
	for _, work := range []size{s.size, {paths: factor * s.paths, steps: s.steps}, {paths: s.paths, steps: factor * s.steps}} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		t, err := s.ensemble(stepped(s.scenarios[0], model.Auto, work.steps), solve.EnsembleOptions{Paths: work.paths}, 1)
		if err != nil {
			return err
		}
		runtime.ReadMemStats(&after)
		s.row("%d\t%d\t%.0f\t%.1f\t%.1f", work.paths, work.steps, milliseconds(t.took), t.perStep, float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(s.repeats))
	}
	return nil
}

func (s session) bands() error {
	s.row("The Ensemble view's bands, from %d paths on all cores", bandPaths)
	s.row("model\tt-end\tdt\tms")
	for _, scenario := range s.scenarios {
		var fan solve.Fan
		took, err := s.best(func() (err error) {
			fan, err = solve.Bands(s.ctx, scenario, solve.BandOptions{Paths: bandPaths})
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", naming.Scenario(scenario), err)
		}
		s.row("%s\t%g\t%.3g\t%.1f", naming.Scenario(scenario), scenario.TEnd, fan.Step, milliseconds(took))
	}
	return nil
}

// plainLoop runs baselines/chain.toml by Euler steps on ln x, as one would write it
// for that model alone, and returns the mean of z at the end.
func plainLoop(paths, steps int) float64 {
	rng, root := rand.New(rand.NewPCG(1, 1)), math.Sqrt(benchStep)
	sum := 0.0
	for range paths {
		x, y, z := 1.67, 0.81, 0.92
		for range steps {
			x, y, z = x*math.Exp((2.5-0.3*0.3/2-1.5*x-0.7*y)*benchStep+0.3*root*rng.NormFloat64()),
				y*math.Exp((-0.15-0.3*0.3/2+0.8*x-0.9*y-0.8*z)*benchStep+0.3*root*rng.NormFloat64()),
				z*math.Exp((-0.2-0.4*0.4/2+1.2*y-0.5*z)*benchStep+0.4*root*rng.NormFloat64())
		}
		sum += z
	}
	return sum / float64(paths)
}
