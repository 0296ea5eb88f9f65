package terminal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/term"

	"trophic/sim/work"
)

// RunLocal runs an app on the process's own terminal until it quits, the
// context ends or a signal asks for an end. It always restores the terminal.
func RunLocal(ctx context.Context, app App, options Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	options.MaySuspend = options.MaySuspend && canSuspend
	for {
		s := &session{options: options, app: app, farewell: localFarewell}
		if err := s.runLocal(ctx); err != nil || !s.suspended {
			return err
		}
		suspend()
		if ctx.Err() != nil {
			return nil
		}
	}
}

// runLocal takes the terminal, runs the session and gives the terminal back.
func (s *session) runLocal(ctx context.Context) error {
	before, err := term.MakeRaw(os.Stdin.Fd())
	if err != nil {
		return fmt.Errorf("cannot take the terminal: %w", err)
	}
	defer func() { _ = term.Restore(os.Stdin.Fd(), before) }() // fails only if the terminal is gone
	defer prepareConsole()()
	in, err := uv.NewCancelReader(os.Stdin) // so that no read is left to take the shell's next key
	if err != nil {
		return fmt.Errorf("cannot read the terminal: %w", err)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	sizes := work.NewLatest[Size]()
	watchSize(ctx, sizes)
	s.Remote = Remote{In: in, Out: os.Stdout, Size: localSize(), Sizes: sizes}
	err = s.run(ctx)
	in.Cancel()
	return errors.Join(err, in.Close())
}

func localSize() Size {
	w, h, _ := term.GetSize(os.Stdout.Fd()) // 0 by 0 if the terminal is gone
	return Size{w, h, windowPixels()}
}
