package terminal

import (
	"context"
	"image"
	"os"
	"time"

	"golang.org/x/sys/windows"

	"trophic/sim/work"
)

const canSuspend = false

func suspend() {}

func windowPixels() image.Point { return image.Point{} }

// prepareConsole has the console obey escapes and send UTF-8. It then sends the
// bytes that any terminal does: AltGr's characters plain, and pastes in brackets.
// A console that refuses is left as it is.
func prepareConsole() (restore func()) {
	const utf8Page = 65001
	out := windows.Handle(os.Stdout.Fd())
	var mode uint32
	_ = windows.GetConsoleMode(out, &mode)
	page, _ := windows.GetConsoleCP()
	_ = windows.SetConsoleMode(out, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING)
	_ = windows.SetConsoleCP(utf8Page)
	return func() {
		_ = windows.SetConsoleMode(out, mode)
		_ = windows.SetConsoleCP(page)
	}
}

// watchSize reports the window's changes until the context ends. Windows has no signal for them.
func watchSize(ctx context.Context, sizes work.Latest[Size]) {
	const interval = 100 * time.Millisecond // too short to be felt
	last := localSize()
	go func() {
		for ctx.Err() == nil {
			time.Sleep(interval)
			if size := localSize(); size != last {
				last = size
				sizes.Put(size)
			}
		}
	}()
}
