package explorer

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"trophic/sim/work"
	"trophic/ui/internal/class"
	"trophic/ui/internal/explorer/engine"
)

func attend(t *testing.T, room *class.Room, role class.Role, name string) user {
	seat := room.Join(role)
	t.Cleanup(seat.Leave)
	return sit(t, name, func(c *Config) { c.Seat, c.Guest = seat, true }).wait(0)
}

func TestAClassFollowsLeavesAndComesBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		room := class.NewRoom(engine.NewCommons(work.NewPool(1)), 10)
		early := attend(t, room, class.Student, "amensalism").lacks("follow")
		teacher := attend(t, room, class.Presenter, "refuge").press("g g right")
		late := attend(t, room, class.Student, "amensalism").resize(120, 40)
		visitor := attend(t, room, class.Visitor, "amensalism").sees("f rejoin").reproduces("amensalism/figure-1a")
		teacher.press("space").wait(0).sees("2 of 3 follow")
		const led = "refuge/pseudo-equilibrium --set theta=0.52 --view phase"
		for _, student := range []user{early, late} {
			if student.wait(0).sees("following", "step 2 of", "paused").reproduces(led); student.path() != teacher.path() {
				t.Error("a follower has a path of its own")
			}
		}

		shown := teacher.path()
		early.press("? esc a esc").sees("following").press("left left space").wait(time.Second).sees("f rejoin")
		if own := early.path(); own.Time <= shown.Time || !slices.Equal(own.Trace.Values[0][:len(shown.Trace.Times)], shown.Trace.Values[0]) {
			t.Error("the student did not carry on from the class's path")
		}
		teacher.wait(0).sees("1 of 3 follow").reproduces(led)
		early.press("b").sees("f rejoin").press("f").sees("following").reproduces(led)
		early.press("u").reproduces("refuge/pseudo-equilibrium --set theta=0.48 --view phase")

		teacher.press("b").sees("3 of 3 follow")
		early.wait(0).reproduces(led)
		visitor.wait(0).reproduces(led)
	})
}

func TestTheClassGoesOnWithoutItsPresenter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		room := class.NewRoom(nil, 10)
		teacher := attend(t, room, class.Presenter, "refuge").press("right")
		student := attend(t, room, class.Student, "amensalism")
		teacher.config.Seat.Leave()
		before := student.wait(0).sees("presenter away").path().Time
		if student.wait(time.Second); student.path().Time <= before {
			t.Error("the path stopped")
		}
		led := "refuge/pseudo-equilibrium --set sigma1=0.05"
		again := attend(t, room, class.Presenter, "amensalism").reproduces(led).sees("1 of 1 follow")
		again.press("l")
		student.wait(0).sees("following").reproduces(led + " --log")

		again.config.Seat.Leave()
		student.config.Seat.Leave()
		if alone := attend(t, room, class.Presenter, "amensalism").reproduces(led + " --log"); alone.path().Time < student.path().Time {
			t.Error("the path began again after the room had emptied")
		}
	})
}

func TestAPresenterWhoComesBackStillReloadsTheFile(t *testing.T) {
	path := modelFileOf(t, logistic)
	synctest.Test(t, func(t *testing.T) {
		room := class.NewRoom(nil, 10)
		student := attend(t, room, class.Student, "amensalism")
		lead := func() user {
			seat := room.Join(class.Presenter)
			t.Cleanup(seat.Leave)
			return sit(t, path, func(c *Config) { c.Seat = seat }).wait(time.Second)
		}
		first := lead()
		first.file.stop()
		first.config.Seat.Leave()

		again := lead().lacks("Reloaded")
		write(t, path, strings.Replace(logistic, "r = 1", "r = 3", 1))
		again.wait(time.Second).sees("Reloaded mine.toml")
		if r := student.wait(0).setup.Scenario.Params[1]; r != 3 {
			t.Errorf("the class has r = %v, want the file's 3", r)
		}
	})
}
