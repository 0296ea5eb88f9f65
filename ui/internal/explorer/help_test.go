package explorer

import (
	"testing"
	"testing/synctest"
	"time"

	"trophic/ui/internal/class"
)

func TestTheKeyHelpNeedsNoScrollingEvenInAClass(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		u := attend(t, class.NewRoom(nil, 10), class.Visitor, "logistic")
		u.config.Greeting = "Students type: ssh school"
		u.resize(80, 24).press("?").sees("ssh school", "bring all back", "esc close").lacks("↑↓ scroll")
	})
}

func TestUndecidedFatesAreNotSaidToHaveNoFlip(t *testing.T) {
	path := modelFileOf(t, `equations = "x' = r*x*(sin(ln(1 + t)) - x)"
initial = { x = 1 }
parameters = { r = 1 }`)
	scenario(t, path, func(_ *testing.T, u user) { u.wait(time.Second).sees("no fate is decided").lacks("no flip") })
}
