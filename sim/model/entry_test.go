package model_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/sim/solve"
	"trophic/sim/verify"
	"trophic/sim/work"
)

func errorOf[T any](_ T, err error) error { return err }

// entryPoints calls everything exported that runs or analyses a scenario. The other arguments suit sound.
func entryPoints(ctx context.Context, sound model.Scenario) map[string]func(model.Scenario) error {
	type scenario = model.Scenario
	condition := sound.Model.Theorems[0].Conditions[0]
	plane := phase.Plane{Y: -1, Window: phase.Window{XMax: 1, YMax: 1}, Columns: 2, Rows: 2}
	return map[string]func(scenario) error{
		"solve.NewPath":          func(s scenario) error { return useThenAdvance(ctx, solve.NewPath(s), sound) },
		"solve.NewNoiseFreePath": func(s scenario) error { return useThenAdvance(ctx, solve.NewNoiseFreePath(s), sound) },
		"solve.Ensemble":         func(s scenario) error { return errorOf(solve.Ensemble(ctx, s, solve.EnsembleOptions{Paths: 2})) },
		"solve.Bands":            func(s scenario) error { return errorOf(solve.Bands(ctx, s, solve.BandOptions{Paths: 2})) },
		"solve.Sample":           func(s scenario) error { return errorOf(solve.Sample(ctx, s, solve.SampleOptions{Paths: 2})) },
		"analyze.Check":          func(s scenario) error { return errorOf(analyze.Check(ctx, s, analyze.Quick)) },
		"analyze.Fates":          func(s scenario) error { return errorOf(analyze.Fates(ctx, s, analyze.Quick)) },
		"analyze.Classify":       func(s scenario) error { return errorOf(analyze.Classify(ctx, s, analyze.Quick)) },
		"analyze.Means":          func(s scenario) error { return errorOf(analyze.Means(ctx, s, analyze.Quick)) },
		"analyze.Critical":       func(s scenario) error { return errorOf(analyze.Critical(ctx, s, analyze.Quick)) },
		"analyze.Marks":          func(s scenario) error { return errorOf(analyze.Marks(ctx, s, 0, 0, 1, analyze.Quick)) },
		"analyze.Evaluate":       func(s scenario) error { return errorOf(analyze.Evaluate(ctx, s, condition.Left, analyze.Quick)) },
		"analyze.Test":           func(s scenario) error { return errorOf(analyze.Test(ctx, s, condition, analyze.Quick)) },
		"analyze.Stationary": func(s scenario) error {
			if _, ok := analyze.Stationary(ctx, s, 0); !ok {
				return errors.Join(errors.New("no density"), s.Check()) // it has no error of its own
			}
			return nil
		},
		"phase.Equilibria":       func(s scenario) error { return errorOf(phase.Equilibria(ctx, s)) },
		"phase.Within":           func(s scenario) error { return errorOf(phase.Within(ctx, s, 1000)) },
		"phase.OnFace":           func(s scenario) error { return errorOf(phase.OnFace(ctx, s, []bool{true})) },
		"phase.Portrait":         func(s scenario) error { return errorOf(phase.Portrait(ctx, s, plane)) },
		"branch.Trace":           func(s scenario) error { return errorOf(branch.Trace(ctx, s, 0, 0.5, 1, nil)) },
		"verify.Counterexamples": func(s scenario) error { return errorOf(verify.Counterexamples(ctx, s)) },
		"live.Whole":             func(s scenario) error { return errorOf(live.Whole(ctx, s)) },
		"live.Runner":            func(s scenario) error { return steer(ctx, s) },
		"live.Runner, running":   func(s scenario) error { return steer(ctx, sound, s) },
	}
}

// useThenAdvance first calls the methods that have no error to give. They must not panic, nor lose it.
func useThenAdvance(ctx context.Context, p *solve.Path, sound model.Scenario) error {
	_, _, _, _, _, _, _ = p.State(), p.Logs(), p.Outputs(), p.Time(), p.Step(), p.Sliding(), p.Warnings()
	p.SetParams(sound.Params)
	p.Restart(0, sound.Init, nil)
	return p.Advance(ctx, 1)
}

// steer gives a Runner each scenario in turn, and returns the error that it publishes for the last.
func steer(ctx context.Context, scenarios ...model.Scenario) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	controls, snapshots := work.NewLatest[live.Controls](), work.NewLatest[*live.Snapshot]()
	go live.Runner{Controls: controls, Publish: snapshots.Put, Frame: time.Millisecond}.Run(ctx)
	for _, s := range scenarios {
		controls.Put(live.Controls{Scenario: s, Speed: 1, Whole: true})
		snapshot := <-snapshots
		for snapshot.Err == nil && !snapshot.Scenario.Equal(s) {
			snapshot = <-snapshots
		}
		err = snapshot.Err
	}
	return err
}

func TestEveryEntryPointRefusesAnUnsoundScenario(t *testing.T) {
	sound := fixture.Written(t, "dx = x*(r - x) dt + sigma*x dW", "x = 0.5", "[parameters]", "r = 1", "sigma = 0.2",
		"[[theorems]]", "id = '1'", "when = ['sigma^2 < 2*r']", "claims = { x = 'persists' }")
	sound.TEnd = 1
	faults := []struct {
		name, says string
		spoil      func(*model.Scenario)
	}{
		{"short Params", "Params has length 1", func(s *model.Scenario) { s.Params = s.Params[:1] }},
		{"long Params", "Params has length 3", func(s *model.Scenario) { s.Params = []float64{1, 1, 1} }},
		{"short Init", "Init has length 0", func(s *model.Scenario) { s.Init = nil }},
		{"nil Model", "model is empty", func(s *model.Scenario) { s.Model = nil }},
		{"zero Model", "model is empty", func(s *model.Scenario) { *s = new(model.Model).Default() }},
		{"zero Scenario", "model is empty", func(s *model.Scenario) { *s = model.Scenario{} }},
		{"unknown method", "heun", func(s *model.Scenario) { s.Method = "heun" }},
	}
	for name, call := range entryPoints(t.Context(), sound) {
		t.Run(name, func(t *testing.T) {
			if err := call(sound); err != nil {
				t.Fatalf("a sound scenario gives %v", err)
			}
			for _, fault := range faults {
				s := sound
				fault.spoil(&s)
				if err := work.Safely(func() error { return call(s) }); err == nil || !strings.Contains(err.Error(), fault.says) {
					t.Errorf("%s gives %.100v, want an error with %q", fault.name, err, fault.says)
				}
			}
		})
	}
}

func TestVerifyRefusesAnEmptyModel(t *testing.T) {
	for _, m := range []*model.Model{nil, {}} {
		for _, err := range []error{errorOf(verify.Examples(t.Context(), m)), errorOf(verify.TestFact(t.Context(), m, model.Fact{}))} {
			if err == nil || !strings.Contains(err.Error(), "model is empty") {
				t.Errorf("got %v, want an error that the model is empty", err)
			}
		}
	}
}

func TestAnAnalysisNeedsOnlyAModelAndItsValues(t *testing.T) {
	s := fixture.Preset(t, "fear")
	r, err := analyze.Check(t.Context(), model.Scenario{Model: s.Model, Params: s.Params, Init: s.Init}, analyze.Quick)
	if err != nil || len(r.Species) != 2 {
		t.Errorf("%+v, %v", r.Species, err)
	}
}
