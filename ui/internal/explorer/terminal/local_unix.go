//go:build unix

package terminal

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"trophic/sim/work"
)

const canSuspend = true

// suspend stops the process's group, as ctrl+z does, and returns when it goes on.
func suspend() {
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	_ = syscall.Kill(0, syscall.SIGTSTP) // a process may always signal itself
	select {
	case <-resumed:
	case <-time.After(time.Second): // with no shell to resume it, the group is not stopped
	}
}

func prepareConsole() (restore func()) { return func() {} }

// watchSize reports the window's changes until the context ends.
func watchSize(ctx context.Context, sizes work.Latest[Size]) {
	resized := make(chan os.Signal, 1)
	signal.Notify(resized, syscall.SIGWINCH)
	go func() {
		defer signal.Stop(resized)
		for {
			select {
			case <-ctx.Done():
				return
			case <-resized:
				sizes.Put(localSize())
			}
		}
	}()
}
