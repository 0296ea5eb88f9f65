package live_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/sim/work"
)

// Steer a path from another goroutine. With Whole, each change draws it again from 0 to TEnd;
// without it, the path runs in real time, and a change acts from that moment.
func ExampleRunner() {
	m, err := model.Parse("logistic.toml", []byte(`
t_end = 30
equations = "dx/dt = x*(1 - x/K)"
initial = { x = 0.1 }
parameters = { K = 1 }
`))
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	controls, snapshots := work.NewLatest[live.Controls](), work.NewLatest[*live.Snapshot]()
	go live.Runner{Controls: controls, Publish: snapshots.Put, Frame: time.Second / 30}.Run(ctx)

	for _, capacity := range []float64{2, 5} {
		s := m.Default().WithParam(m.ParamIndex("K"), capacity)
		controls.Put(live.Controls{Scenario: s, Speed: 1, Whole: true})
		for snapshot := range snapshots {
			if snapshot.Err != nil {
				fmt.Println(snapshot.Err)
				return
			}
			if snapshot.Scenario.Equal(s) && snapshot.Time >= s.TEnd {
				x, _ := snapshot.Trace.Last(0)
				fmt.Printf("K = %g: x(%g) = %.3f\n", capacity, snapshot.Time, x)
				break
			}
		}
	}
	// Output:
	// K = 2: x(30) = 2.000
	// K = 5: x(30) = 5.000
}
