package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A closing terminal and timeout(1) each send their signal twice at once. A second Ctrl-C by hand takes longer than this.
const repeatedSignalGap = 200 * time.Millisecond

// untilSignal ends the context at a signal that asks for an end, so that a command can take its draft away.
// A later one ends the process at once.
func untilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, signals...)
	context.AfterFunc(ctx, func() { time.AfterFunc(repeatedSignalGap, stop) })
	return ctx, stop
}

// surviveBrokenPipes makes a message to a closed standard output or error fail, where it would end the process and leave a draft.
func surviveBrokenPipes() (stop func()) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGPIPE)
	return func() { signal.Stop(caught) }
}
