package explorer

import (
	"testing"
	"time"
)

func TestStillPartsAreNeverOutOfDate(t *testing.T) {
	scenario(t, modelFileOf(t, logistic), func(t *testing.T, u user) {
		current := func(after string) {
			t.Helper()
			kept := u.screen()
			u.still.valid = false
			if fresh := u.screen(); fresh != kept {
				t.Errorf("after %s the screen is\n%s\nand should be\n%s", after, kept, fresh)
			}
		}
		u.wait(2 * time.Second)
		drawn := u.still.drawnAt
		if time.Sleep(readingTime / 4); u.screen() == "" || !u.still.drawnAt.Equal(drawn) {
			t.Error("a frame that only moves the path drew everything")
		}
		u.wait(readingTime)
		current("some time")
		for _, keys := range []string{"down", "right", "space", ".", "space"} {
			u.press(keys).wait(0)
			current(keys)
		}
	})
}
