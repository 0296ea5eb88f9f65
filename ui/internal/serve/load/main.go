// Load measures "trophic serve" under a class. It starts a server of its own on
// loopback for each row of its table, and can be pointed at no other.
//
//	go run ./ui/internal/serve/load
//
// Working alone, each client has one of the papers' models and moves a slider once a second. Apart, each also
// has a value of its own for a parameter, so that none can share another's work. Following, only a presenter
// moves a slider, and the delay is from that key to each student's screen. At the limits, see limits.go.
// Frames are counted as reads, so two that arrive together count as one. Bytes are those on the wire.
// Memory and CPU come from /proc, and are NaN without it. It fails if the server passes its budget of memory.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"trophic/ui/internal/serve"
)

// Bounds that keep a measurement from swamping the computer that it runs on.
const (
	mostClients = 200
	mostRows    = 8
	longestRun  = 2 * time.Minute
)

type options struct {
	clients       []int
	modes         []string
	length        time.Duration
	fps           int
	view          string
	paths, memory int
	profile       string
}

func main() {
	if os.Getenv(serverVariable) != "" {
		os.Exit(beServer())
	}
	var o options
	pflag.IntSliceVar(&o.clients, "clients", []int{40, 100}, "sizes of the class")
	pflag.StringSliceVar(&o.modes, "mode", []string{alone, following}, "what the students do: "+strings.Join(modes, ", "))
	pflag.DurationVar(&o.length, "time", 20*time.Second, "length of each measurement")
	pflag.IntVar(&o.fps, "fps", serve.DefaultFPS, "the server's --fps")
	pflag.StringVar(&o.view, "view", "time", "the view that everyone opens")
	pflag.IntVar(&o.paths, "paths", 0, "everyone's --paths")
	pflag.IntVar(&o.memory, "memory", serve.DefaultMemory, "the server's --memory")
	pflag.StringVar(&o.profile, "profile", "", "write the last server's CPU profile to `FILE`")
	pflag.Parse()
	if err := o.run(); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func (o options) check() error {
	switch {
	case pflag.NArg() > 0:
		return errors.New("it takes no arguments, only flags")
	case len(o.clients)*len(o.modes) > mostRows:
		return fmt.Errorf("at most %d measurements at a time", mostRows)
	case slices.ContainsFunc(o.clients, func(n int) bool { return n < 1 || n > mostClients }):
		return fmt.Errorf("--clients must be from 1 to %d", mostClients)
	case slices.ContainsFunc(o.modes, func(mode string) bool { return !slices.Contains(modes, mode) }):
		return fmt.Errorf("--mode must be one of %s", strings.Join(modes, ", "))
	case o.length < 2*keyInterval || o.length > longestRun:
		return fmt.Errorf("--time must be from %v to %v", 2*keyInterval, longestRun)
	}
	return nil
}

func (o options) run() error {
	if err := o.check(); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	fmt.Printf("truecolour, --fps %d, --memory %d, %v a row; %v and the %s view, except at the limits\n\n", o.fps, o.memory, o.length, usualWindow, o.view)
	fmt.Println("| clients | mode | fps, median | fps, worst | key to screen, p50 ms | p95 ms | kB/s, most | peak MB | MB after all left | server cores | client cores | bytes to a paused client |")
	fmt.Println("|---|---|---|---|---|---|---|---|---|---|---|---|")
	for _, n := range o.clients {
		for _, mode := range o.modes {
			r, err := o.measure(ctx, n, mode)
			if err != nil {
				return fmt.Errorf("%d clients, %s: %w", n, mode, err)
			}
			fmt.Printf("| %d | %s | %.1f | %.1f | %.0f | %.0f | %.0f | %.0f | %.0f | %.2f | %.2f | %d |\n", n, mode,
				quantile(0.5, r.fps), quantile(0, r.fps), quantile(0.5, r.delays), quantile(0.95, r.delays),
				quantile(1, r.traffic), r.memory, r.memoryAfter, r.cores, r.clientCores, r.paused)
			if r.memory > float64(o.memory) {
				return fmt.Errorf("the server passed its budget of %d MB", o.memory)
			}
		}
	}
	return nil
}
