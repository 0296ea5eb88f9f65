package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/view"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130 // 128 + SIGINT, as shells report it
)

// failure is an error in a run that was properly asked for. Any other error is bad input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// failed marks the error of a computation as a failure, unless it is a refusal to start.
func failed(err error) error {
	_, tooLarge := errors.AsType[*solve.SizeError](err)
	_, tooLong := errors.AsType[*solve.TooLongError](err)
	_, inapplicable := errors.AsType[*view.Inapplicable](err)
	if err == nil || tooLarge || tooLong || inapplicable {
		return err
	}
	return failure{err}
}

func exitStatus(err error, stderr io.Writer) int {
	if err == nil {
		return exitDone
	}
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(stderr, "trophic: interrupted")
		return exitInterrupted
	}
	if inFile, ok := errors.AsType[*model.Error](err); ok {
		fmt.Fprintln(stderr, inFile) // editors expect FILE:LINE:COLUMN: first
	} else {
		fmt.Fprintln(stderr, "trophic:", model.Printable(err.Error()))
	}
	if _, ok := errors.AsType[failure](err); ok {
		return exitFailed
	}
	return exitBadInput
}
