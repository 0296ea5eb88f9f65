package simulate

import (
	"testing"

	"trophic/sim/internal/system"
)

func TestATrialTellsWhoStaysFromWhoFallsOrRises(t *testing.T) {
	// The start is a thousand times too high, so its own time scale would give steps far too short to get anywhere.
	sys, start := compiled(t, "dx = x*(1 - x) dt + 0.2*x dW1; dy = y*(x - 0.99 - y) dt; dz = z*(x - 0.96 - z) dt", "x = 1000; y = 1; z = 1e-60")
	stage, ok := sys.Trial(t.Context(), nil, start, 1, Full, new(Work), func(stage Stage) bool { return stage.Time > 1500 })
	if !ok || stage.Time < 1500 {
		t.Fatal(ok, stage.Time)
	}
	// The mean of x is 0.98, so y falls at 0.01 and z rises at 0.02.
	for i, want := range [][3]bool{{true, false, false}, {false, true, false}, {false, false, true}} {
		if s := stage.States[i]; [3]bool{s.Stationary(), s.Falling(), s.Rising()} != want {
			t.Errorf("state %d: %+v", i, s)
		}
	}
	if both := system.Only(1) | system.Only(2); !stage.Overtakes(both) || stage.Overtakes(system.Every(2)) {
		t.Error("z gains on y, and y does not gain on x")
	}
}

func TestRunsKeepToTheirAllowanceWhereStepsAreHalved(t *testing.T) {
	// At each pass of y through 1 the pace is thousands of times that at the start.
	sys, start := compiled(t, "dx = x*(1 - x)*(1 + 20000*exp(-100*(y - 1)^2)) dt + 0.3*x dW1; dy = y*(1 - y/3) dt + y dW2", "x = 1; y = 3")
	var trial, sample Work
	sys.Trial(t.Context(), nil, start, 1, Rough, &trial, func(Stage) bool { return false })
	if _, err := sys.Sample(t.Context(), nil, start, 1, Rough, &sample); err != nil {
		t.Fatal(err)
	}
	if most := 3 * trials[Rough].cost; trial < most/10 || trial > most || sample > 2*sizes[Rough].allowance {
		t.Errorf("the trial cost %g and the sample %g", trial, sample)
	}
}
