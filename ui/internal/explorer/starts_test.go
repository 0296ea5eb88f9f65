package explorer

import "testing"

func TestOneKeyOpensEachOfTwoStarts(t *testing.T) {
	scenario(t, "allee", func(t *testing.T, u user) {
		const threshold = 0.2
		start := func() float64 { return u.setup.Scenario.Init[0] }
		u.wait(0).sees("e E two starts").press("E").wait(0)
		lost := start()
		u.press("e").wait(0)
		if !(0 < lost && lost < threshold && start() > threshold) {
			t.Errorf("it is lost from %g, and lasts from %g", lost, start())
		}
		u.press("u")
		if start() != lost {
			t.Errorf("undo went to %g, not %g", start(), lost)
		}
	})
	scenario(t, "logistic", func(_ *testing.T, u user) {
		u.wait(0).lacks("two starts").press("e").sees("No fate is known to depend on the start")
	})
}
