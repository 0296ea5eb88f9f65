package serve

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"time"

	"trophic/sim/work"
)

var errNoMemory = errors.New("the server has no memory to spare")

const (
	megabyte = 1_000_000
	// Go's limit does not count the program's own pages, and is soft: it may be passed while a collection runs.
	programBytes, overshootParts = 32 * megabyte, 10
	// Paths get one part in this many of the heap, since the screens need about as much, and jobs the rest.
	pathsParts = 6
	leastPath  = 256 << 10 // bytes: a window of three noisy states
	// After someone leaves, their work has stopped in this time. It also spaces the collections while a class files out.
	tidyAfter = time.Second
)

// limits shares out a budget for the whole process.
func (c *Config) limits() work.Limits {
	budget := int64(c.Memory) * megabyte
	heap := budget - budget/overshootParts - programBytes
	return work.Limits{Heap: heap, Path: max(heap/pathsParts/int64(c.Clients), leastPath)}
}

// keepMemory holds the runtime to the budget until the context ends, and gives memory back to the system when people leave.
// The runtime alone would take minutes over that.
func (s *Server) keepMemory(ctx context.Context) {
	before := debug.SetMemoryLimit(-1) // GOMEMLIMIT may ask for less
	debug.SetMemoryLimit(min(before, s.config.limits().Heap))
	defer debug.SetMemoryLimit(before)
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.left:
		}
		select {
		case <-ctx.Done():
		case <-time.After(tidyAfter):
			runtime.GC() // the first only ages what sync.Pools hold
			debug.FreeOSMemory()
		}
	}
}
