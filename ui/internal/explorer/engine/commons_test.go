package engine

import (
	"context"
	"testing"
	"testing/synctest"

	"trophic/sim/live"
	"trophic/sim/work"
	"trophic/ui/internal/view"
)

func TestEnginesShareExactlyWhatIsTheSame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := Config{Commons: NewCommons(work.NewPool(1)), FPS: 30, Notify: func() {}}
		setup := Setup{Controls: live.Controls{Scenario: scenarioOf(t, logistic), Speed: 1, Paused: true}}
		setup.Rooms[view.Ensemble], setup.Options.Paths = view.Size{Cols: 20, Rows: 8}, 16
		first, second := New(config, setup, nil), New(config, setup, nil)
		shared := func() (report, marks, picture bool) {
			a, b := settled(first), settled(second)
			return &a.Analysis.Report.Species[0] == &b.Analysis.Report.Species[0], &a.Marks(sigma).List[0] == &b.Marks(sigma).List[0],
				a.Pictures[view.Ensemble].Picture == b.Pictures[view.Ensemble].Picture
		}
		for _, step := range []struct {
			change                 func()
			report, marks, picture bool
		}{
			{func() {}, true, true, true},
			{func() { setup.Options.Paths++ }, true, true, false},
			{func() { setup.Scenario = setup.Scenario.WithParam(r, 1+1e-15) }, false, false, false},
			{func() { first.Set(setup) }, true, true, true},
		} {
			step.change()
			second.Set(setup)
			if report, marks, picture := shared(); report != step.report || marks != step.marks || picture != step.picture {
				t.Errorf("shared: %v, %v, %v; want %+v", report, marks, picture, step)
			}
		}
		first.Stop()
		second.Stop()
		if synctest.Wait(); len(config.Commons.pictures.tasks) > 0 {
			t.Error("a picture outlives its users")
		}
	})
}

func TestATaskRunsUntilItsLastUserLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			s       shelf[int]
			running = make(chan struct{}, 2)
			leaves  []context.CancelFunc
		)
		for range 2 {
			ctx, leave := context.WithCancel(t.Context())
			leaves = append(leaves, leave)
			go s.get(ctx, order[int]{run: (*work.Pool)(nil).Run, compute: func(ctx context.Context, _ func(int)) error { //nolint:errcheck // it is cancelled
				running <- struct{}{}
				<-ctx.Done()
				<-running
				return nil
			}})
		}
		synctest.Wait()
		for i, leave := range leaves {
			leave()
			if synctest.Wait(); len(running) != 1-i {
				t.Errorf("after %d left, %d run", i+1, len(running))
			}
		}
	})
}
