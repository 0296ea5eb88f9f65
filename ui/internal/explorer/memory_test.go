package explorer

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"trophic/sim/work"
	"trophic/ui/internal/explorer/engine"
)

func within(pool *work.Pool) func(*Config) {
	return func(c *Config) { c.Commons = engine.NewCommons(pool) }
}

func TestWorkSaysWhenItWaitsForMemoryOrShrinks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := work.NewLimitedPool(work.Limits{Heap: 1}) // always crowded, so only two jobs run at once
		others, leave := context.WithCancel(t.Context())
		defer leave()
		for range 2 {
			go pool.Run(others, func(ctx context.Context) (err error) { //nolint:errcheck // it is cancelled
				for ; err == nil; err = work.Pause(ctx) {
					time.Sleep(10 * time.Millisecond)
				}
				return err
			})
		}
		synctest.Wait()
		u := sit(t, modelFileOf(t, logistic), within(pool)).press("space 3").wait(0).sees("waiting for memory…", "memory is in use")
		leave()
		u.wait(time.Second).lacks("waiting for memory").sees("There is memory for only 1 of 1024 paths.")
	})
}

func TestPathsKeepToTheirRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const room = 30_000 // bytes
		pool := work.NewLimitedPool(work.Limits{Path: room})
		u := sit(t, modelFileOf(t, logistic), within(pool)).press("+ + + + +").wait(3 * time.Second).sees("to fit in memory")
		if trace := u.path().Trace; 3*8*len(trace.Times) > room || trace.Times[0] > u.path().Time-u.setup.Scenario.TEnd {
			t.Errorf("%d samples from t = %v to %v", len(trace.Times), trace.Times[0], u.path().Time)
		}
		const longLag = "t_end = 90\nequations = \"dx = -0.01*x(t - 20) dt + 0.1 dW\"\n[initial]\nx = 1\n"
		sit(t, modelFileOf(t, longLag), within(pool)).wait(0).sees("history is too long")
		sit(t, modelFileOf(t, longLag)).wait(0).lacks("history is too long")
	})
}
