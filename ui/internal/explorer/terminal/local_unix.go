//go:build unix

package terminal

import (
	"context"
	"image"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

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

func windowPixels() image.Point {
	size, err := unix.IoctlGetWinsize(int(os.Stdout.Fd()), unix.TIOCGWINSZ)
	if err != nil {
		return image.Point{}
	}
	return image.Pt(int(size.Xpixel), int(size.Ypixel))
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
