package serve

import (
	"errors"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"
)

func arrive(c *census, origin string, limit time.Duration) (*visit, chan error) {
	dropped := make(chan error, 1)
	v := &visit{origin: netip.MustParsePrefix(origin), drop: func(cause error) { dropped <- cause }}
	c.wait(v, limit)
	return v, dropped
}

func TestACrowdPushesOutOnlyItsOwn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCensus(1, 1)
		_, loner := arrive(c, "192.0.2.1/32", time.Hour)
		_, first := arrive(c, "192.0.2.2/32", time.Hour)
		var last chan error
		for range 2 * lobbySize {
			_, last = arrive(c, "192.0.2.2/32", time.Hour)
		}
		if len(loner) != 0 || len(first) != 1 || len(last) != 0 || len(c.lobby) != lobbySize {
			t.Errorf("dropped: loner %d, first %d, last %d; %d wait", len(loner), len(first), len(last), len(c.lobby))
		}
	})
}

func TestOnlyTheLobbyHasATimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCensus(2, 2)
		v, dropped := arrive(c, "192.0.2.1/32", time.Second)
		for range 2 {
			if _, err := c.admit(v, false); err != nil {
				t.Fatal(err)
			}
		}
		c.release(v, false, time.Second)
		if time.Sleep(time.Hour); len(dropped) > 0 {
			t.Fatal("a paused viewer was dropped")
		}
		c.release(v, false, time.Second)
		if time.Sleep(time.Hour); len(dropped) == 0 {
			t.Fatal("an idle connection was kept")
		}
		if c.forget(v); len(c.lobby)+len(c.byOrigin)+c.explorers > 0 {
			t.Errorf("left behind: %v, %v, %d", c.lobby, c.byOrigin, c.explorers)
		}
	})
}

func TestOneOriginCannotTakeEveryPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCensus(2, 1)
		for _, step := range []struct {
			origin string
			want   error
		}{{"192.0.2.1/32", nil}, {"192.0.2.1/32", errAddressFull}, {"192.0.2.2/32", nil}, {"192.0.2.3/32", errFull}} {
			v, _ := arrive(c, step.origin, time.Hour)
			if _, err := c.admit(v, false); !errors.Is(err, step.want) {
				t.Errorf("%s: got %v, want %v", step.origin, err, step.want)
			}
		}
	})
}

func TestAPresenterTakesNoStudentsPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCensus(2, 2)
		v, _ := arrive(c, "192.0.2.1/32", time.Hour)
		admit := func(presents bool, times int, want error) {
			t.Helper()
			for range times {
				if _, err := c.admit(v, presents); !errors.Is(err, want) {
					t.Fatalf("with %d here, got %v, want %v", c.explorers, err, want)
				}
			}
		}
		admit(true, presenterPlaces, nil)
		admit(false, 2, nil)
		admit(true, 1, errFull)
		c.release(v, true, time.Hour)
		admit(false, 1, errFull)
		admit(true, 1, nil)
	})
}
