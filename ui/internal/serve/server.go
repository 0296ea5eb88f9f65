// Package serve gives each SSH client an explorer, and seats them all in one class.
//
// It is built on x/crypto/ssh, which does nothing that it is not told to. The
// wrapper charm.land/ssh grants agent forwarding, keeps any number of environment
// variables, and stalls a connection whose window changes go unread.
//
// A connection waits in the lobby, under a timer, until one of its sessions has a
// terminal and a place. The explorer then writes frames at the pace of the link.
package serve

import (
	"context"
	"errors"
	"io"
	"net"
	"runtime"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/class"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/serve/access"
	"trophic/ui/internal/target"
)

// Config is what a server runs with. All of it is required.
type Config struct {
	HostKey ssh.Signer
	Rules   *access.Rules
	Address Address // as students know it

	Start  target.Target  // for those who name none
	Models []*model.Model // all that a guest may open
	ASCII  bool           // for every client

	Clients    int // explorers in all
	PerAddress int
	FPS        int
	Memory     int // megabytes for the whole process

	Log io.Writer
}

// Server serves one class.
type Server struct {
	config   Config
	timeouts timeouts
	explore  func(context.Context, explorer.Config) (target.Target, error)
	pool     *work.Pool
	commons  *engine.Commons
	frames   *terminal.Queue
	left     work.Latest[struct{}] // someone has
	room     *class.Room
	census   *census
	log      *journal
}

// New makes a server.
func New(config Config) *Server {
	// Analyses get half the cores, and give way when frames are late.
	cores := runtime.GOMAXPROCS(0)
	frames, limits := terminal.NewQueue(cores), config.limits()
	limits.Cores, limits.Busy = cores/2, frames.Busy
	pool := work.NewLimitedPool(limits)
	commons := engine.NewCommons(pool)
	return &Server{
		config: config, timeouts: usualTimeouts, explore: explorer.Run,
		pool: pool, commons: commons, frames: frames, left: work.NewLatest[struct{}](), room: class.NewRoom(commons, config.FPS),
		census: newCensus(config.Clients, config.PerAddress), log: newJournal(config.Log),
	}
}

// Serve takes TCP connections until the context ends. Then it closes the
// listener, restores the clients' terminals and returns. Call it once.
func (s *Server) Serve(ctx context.Context, listener net.Listener) {
	const retry = 100 * time.Millisecond // after a failed accept, which would otherwise spin
	defer s.log.start()()
	keeping, stopKeeping := context.WithCancel(ctx)
	defer stopKeeping()
	go s.keepMemory(keeping)
	var connections sync.WaitGroup
	defer connections.Wait()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	for {
		socket, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // out of file descriptors, perhaps: those inside carry on
			s.log.printf("cannot take a connection: %v", err)
			time.Sleep(retry)
		default:
			c := s.newConnection(socket)
			c.spawn(&connections, func() error { return c.serve(ctx) })
		}
	}
}

// seat runs an explorer in the class.
func (s *Server) seat(ctx context.Context, role class.Role, config explorer.Config) (last target.Target, err error) {
	config.Models, config.FPS, config.Commons, config.Queue = s.config.Models, s.config.FPS, s.commons, s.frames
	config.Seat = s.room.Join(role)
	defer s.left.Put(struct{}{})
	defer config.Seat.Leave()
	err = work.Safely(func() (err error) {
		last, err = s.explore(ctx, config)
		return err
	})
	return last, err
}
