package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"trophic/sim/work"
	"trophic/ui/internal/serve/access"
	"trophic/ui/internal/serve/link"
)

var errSilent = errors.New("it stopped answering")

// A connection is one client's socket, from the handshake on.
type connection struct {
	visit
	server *Server
	life   context.Context // ends, and closes the socket, on drop
	socket net.Conn

	// Known after the handshake.
	user     string
	presents bool
	link     *link.Link
}

type throttledSocket struct {
	net.Conn
	in io.Reader
}

func (s throttledSocket) Read(p []byte) (int, error) { return s.in.Read(p) }

func (s *Server) newConnection(socket net.Conn) *connection {
	from, _ := netip.ParseAddrPort(socket.RemoteAddr().String()) // that of TCP always parses
	life, drop := context.WithCancelCause(context.Background())
	context.AfterFunc(life, func() { _ = socket.Close() })
	c := &connection{
		visit: visit{origin: access.Origin(from.Addr()), drop: drop}, server: s, life: life,
		socket: throttledSocket{socket, link.Throttle(life, socket, wireBytesPerSecond)},
	}
	s.census.wait(&c.visit, s.timeouts.handshake)
	return c
}

// spawn runs part of a connection's work. An error or a panic ends that connection alone.
func (c *connection) spawn(group *sync.WaitGroup, task func() error) {
	group.Go(func() {
		if err := work.Safely(task); err != nil {
			c.drop(err)
			c.logf("was dropped: %v", err)
		}
	})
}

func (c *connection) logf(format string, args ...any) {
	const longestName = 32 // characters of a user's name that reach the log
	who := c.socket.RemoteAddr().String()
	if c.user != "" {
		who += fmt.Sprintf(" %.*q", longestName, c.user)
	}
	c.server.log.printf("%s %s", who, fmt.Sprintf(format, args...))
}

// serve returns once all the connection's goroutines have. When the context
// ends, its sessions have a moment to say goodbye.
func (c *connection) serve(ctx context.Context) error {
	var tasks sync.WaitGroup
	defer c.server.census.forget(&c.visit)
	defer tasks.Wait()
	defer c.drop(nil)
	defer context.AfterFunc(ctx, func() { time.AfterFunc(c.server.timeouts.shutdown, func() { c.drop(nil) }) })()

	conn, channels, requests, err := c.handshake(ctx)
	if err != nil {
		c.logRefusal(err)
		return nil
	}
	c.user, c.presents, c.link = conn.User(), access.Presents(conn), link.New(conn)
	c.server.census.wait(&c.visit, c.server.timeouts.idle)
	// Silence ends the explorers but not the socket: a client that wakes must still get its terminal back.
	sessions, end := context.WithCancelCause(ctx)
	defer end(nil)
	c.spawn(&tasks, func() error { c.link.Run(c.life, c.server.timeouts.silence, func() { end(errSilent) }); return nil })
	c.spawn(&tasks, func() error { ssh.DiscardRequests(requests); return nil }) // refuses remote forwarding
	c.takeChannels(sessions, channels, &tasks)
	c.drop(nil)
	for late := range channels { // the library's reader would wait on these for ever
		_ = late.Reject(ssh.ConnectionFailed, "the server is stopping")
	}
	return nil
}

func (c *connection) handshake(ctx context.Context) (*ssh.ServerConn, <-chan ssh.NewChannel, <-chan *ssh.Request, error) {
	defer context.AfterFunc(ctx, func() { c.drop(nil) })()
	s := c.server
	config := s.config.Rules.Config(c.life, c.origin)
	config.ServerVersion = "SSH-2.0-trophic"
	config.AddHostKey(s.config.HostKey)
	secure := ssh.SupportedAlgorithms() // the defaults still include SHA-1
	config.KeyExchanges, config.MACs = secure.KeyExchanges, secure.MACs
	config.PreAuthConnCallback = func(ssh.ServerPreAuthConn) { s.census.wait(&c.visit, s.timeouts.login) }
	return ssh.NewServerConn(c.socket, config)
}

func (c *connection) logRefusal(err error) {
	if _, denied := errors.AsType[*ssh.ServerAuthError](err); denied {
		err = errors.New("no accepted key or password")
	}
	if cause := context.Cause(c.life); cause != nil {
		err = cause
	}
	if !errors.Is(err, context.Canceled) {
		c.logf("did not get in: %v", err)
	}
}

// takeChannels starts sessions, and refuses all else, until the client leaves
// or the context and the last session have ended.
func (c *connection) takeChannels(ctx context.Context, channels <-chan ssh.NewChannel, tasks *sync.WaitGroup) {
	open, ended := 0, make(chan struct{}, sessionsPerConnection)
	for stopping := ctx.Done(); stopping != nil || open > 0; {
		select {
		case <-stopping:
			stopping = nil
		case <-ended:
			open--
		case channel, ok := <-channels:
			switch {
			case !ok:
				return
			case channel.ChannelType() != "session":
				_ = channel.Reject(ssh.Prohibited, "this server only shows the explorer")
			case open >= sessionsPerConnection:
				_ = channel.Reject(ssh.ResourceShortage, "too many sessions on one connection")
			default:
				open++
				c.spawn(tasks, func() error {
					defer func() { ended <- struct{}{} }()
					c.serveSession(ctx, channel)
					return nil
				})
			}
		}
	}
}
