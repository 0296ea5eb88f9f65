package serve

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/spf13/pflag"
	"golang.org/x/crypto/ssh"

	"trophic/sim/model"
	"trophic/ui/internal/class"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/serve/link"
)

// A parting is a session's last words and exit status.
type parting struct {
	text   string
	status uint32
}

const (
	exitDone = iota
	exitFailed
	exitBadInput
)

// host runs a started session to its end. Writes fail only if the client has left.
func (s *session) host(ctx context.Context) {
	if s.terminal && s.environ["TERM"] != "dumb" {
		s.part(s.welcome(ctx))
	} else {
		_, _ = fmt.Fprintf(s.channel.Stderr(), "trophic needs a terminal, and runs no commands. Add -t, as in:\n  %s\n",
			s.server.config.Address.Command(naming.Scenario(s.server.config.Start.Scenario)))
		s.logf("had no terminal")
		s.part(parting{status: exitBadInput})
	}
}

func (s *session) part(p parting) {
	_, _ = io.WriteString(s.channel, strings.ReplaceAll(model.Printable(p.text), "\n", "\r\n"))
	_, _ = s.channel.SendRequest("exit-status", false, ssh.Marshal(struct{ Status uint32 }{p.status}))
	_ = s.channel.CloseWrite()
	_ = s.channel.Close()
}

// welcome gives the guest what they ask for, if it makes sense and there is room.
func (s *session) welcome(ctx context.Context) parting {
	server := s.server
	wish, err := server.config.parseWish(s.command)
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return parting{server.config.usage(), exitDone}
	case err != nil:
		s.logf("asked for %.80q: %v", s.command, err)
		return parting{fmt.Sprintf("trophic: %v\n", err), exitBadInput}
	}
	here, err := s.admit()
	if err != nil {
		s.logf("was turned away: %v", err)
		return parting{fmt.Sprintf("Sorry, %v. Please try again in a few minutes.\n", err), exitFailed}
	}
	screen := &screen{ctx: ctx, channel: s.channel, link: s.link}
	defer screen.restore() // last, since only the lobby's timer ends a wait for a frozen client
	defer s.leave(ctx)

	role, title := s.role(wish)
	config := s.explorerConfig(ctx, wish, screen)
	s.logf("joined as %s, on %q at %dx%d (%d here)", title, s.environ["TERM"], config.Remote.Size.W, config.Remote.Size.H, here)
	last, err := server.seat(ctx, role, config)

	p := parting{text: server.config.Address.comeBack(last)}
	switch {
	case err != nil:
		s.logf("failed: %v", err)
		p = parting{fmt.Sprintf("Sorry, the explorer failed: %v\n%s", err, p.text), exitFailed}
	case errors.Is(context.Cause(ctx), errSilent):
		p = parting{"The explorer has closed, since your computer stopped answering.\n" + p.text, exitFailed}
	case ctx.Err() != nil:
		p.text = "The server has stopped.\n" + p.text
	}
	return p
}

// admit takes a place for the session, and returns how many are taken.
func (s *session) admit() (int, error) {
	if !s.presents && s.server.pool.Full() {
		return 0, errNoMemory
	}
	return s.server.census.admit(&s.visit, s.presents)
}

// leave gives up the session's place.
func (s *session) leave(ctx context.Context) {
	how, wait := "left", s.server.timeouts.idle
	if errors.Is(context.Cause(ctx), errSilent) {
		how, wait = "was dropped: "+errSilent.Error(), s.server.timeouts.wakeUp
	}
	s.logf("%s (%d here)", how, s.server.census.release(&s.visit, s.presents, wait))
}

func (s *session) role(w wish) (role class.Role, title string) {
	switch {
	case s.presents:
		return class.Presenter, "presenter"
	case w.named:
		return class.Visitor, "visitor"
	}
	return class.Student, "student"
}

func (s *session) explorerConfig(ctx context.Context, w wish, screen io.Writer) explorer.Config {
	var environ []string
	for name, value := range s.environ {
		environ = append(environ, name+"="+value)
	}
	return explorer.Config{
		Target: w.target, Named: w.named, Theme: explorer.DetectTheme(environ, w.ascii), Guest: true,
		Graphics: w.graphics, Route: graphics.DetectRoute(func(name string) string { return s.environ[name] }),
		Command: s.server.config.Address.reproduce,
		Remote: &explorer.Remote{
			In: link.Throttle(ctx, s.channel, keyBytesPerSecond), Out: screen, Size: <-s.sizes, Sizes: s.sizes,
		},
	}
}

// A screen is where an explorer writes its frames. A write returns when the link
// has room for another, so a slow client gets fewer frames, not older ones.
type screen struct {
	ctx     context.Context
	channel io.Writer
	link    *link.Link

	mutex         sync.Mutex
	taken, closed bool // taken: the terminal is not as the explorer found it
}

func (s *screen) Write(frame []byte) (int, error) {
	n, err := s.send(frame)
	if err == nil {
		s.link.Sent(s.ctx, n)
	}
	return n, err
}

func (s *screen) send(frame []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return 0, io.ErrClosedPipe
	}
	s.taken = !bytes.HasSuffix(frame, []byte(terminal.Restore))
	return s.channel.Write(frame)
}

// restore takes no more frames, and gives the terminal back if the explorer
// could not: it does not wait long for a slow link.
func (s *screen) restore() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.closed = true
	if s.taken {
		_, _ = io.WriteString(s.channel, terminal.Restore)
	}
}
