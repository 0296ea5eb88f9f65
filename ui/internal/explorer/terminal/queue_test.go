package terminal

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAKeysFramePassesTheQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, touched, drawn := NewQueue(1), make(chan struct{}), make(chan string, 2)
		slow := q.wait(t.Context(), false, nil)
		for name, touch := range map[string]chan struct{}{"idle": nil, "typist": touched} {
			go func() { q.wait(t.Context(), false, touch)(); drawn <- name }()
		}
		if time.Sleep(2 * longWait); len(drawn) > 0 || q.Busy() {
			t.Fatal("a frame did not wait its turn")
		}
		close(touched)
		if name := <-drawn; name != "typist" {
			t.Errorf("%s drew first", name)
		}
		slow()
		if <-drawn; !q.Busy() {
			t.Error("a long wait went unnoticed")
		}
		if time.Sleep(busyFor); q.Busy() {
			t.Error("it stays busy")
		}
	})
}
