package live_test

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"trophic/sim/internal/fixture"
	"trophic/sim/live"
	"trophic/sim/work"
)

func TestAnOverlayFollowsTheSlidersThatItDoesNotSet(t *testing.T) {
	s := fixture.Written(t, "x' = a + b", "x = 0", "[parameters]", "a = 1", "b = 1",
		"[[presets]]", `name = "p"`, `overlays = [{label = "b = 10", set = {b = 10}}]`)
	s.TEnd = 10
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		snapshots := work.NewLatest[*live.Snapshot]()
		runner := live.Runner{Controls: work.NewLatest[live.Controls](), Publish: snapshots.Put, Frame: 50 * time.Millisecond}
		go runner.Run(ctx)
		runner.Controls.Put(live.Controls{Scenario: s, Speed: 1})
		synctest.Wait()
		runner.Controls.Put(live.Controls{Scenario: s.WithParam(0, 3).WithParam(1, 2), Speed: 1})
		time.Sleep(time.Second)
		synctest.Wait()

		last := <-snapshots
		before, after := last.Since, last.Time-last.Since
		got, _ := last.Overlays[0].Trace.Last(0)
		if want := (1+10)*before + (3+10)*after; !(before > 0 && after > 0 && math.Abs(got-want) < 1e-9) {
			t.Errorf("the overlay is at %v, want %v, %v after a change at t = %v", got, want, after, before)
		}
	})
}
