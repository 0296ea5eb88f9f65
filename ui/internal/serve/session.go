package serve

import (
	"cmp"
	"context"
	"image"
	"io"
	"regexp"
	"slices"
	"sync"

	"golang.org/x/crypto/ssh"

	"trophic/sim/work"
	"trophic/ui/internal/explorer"
)

// A session is one channel of a connection. Its requests describe a terminal,
// and then start a guest's explorer on it.
type session struct {
	*connection
	channel ssh.Channel
	sizes   work.Latest[explorer.Size]

	// Fixed once started.
	started  bool
	terminal bool
	environ  map[string]string
	command  string
}

// The only variables that are kept, and the shape of their values.
var (
	colourVariables = []string{"TERM", "COLORTERM", "NO_COLOR", "COLORFGBG"}
	plainValue      = regexp.MustCompile(`^[\w.;+-]{0,64}$`)
)

func (c *connection) serveSession(ctx context.Context, offer ssh.NewChannel) {
	channel, requests, err := offer.Accept()
	if err != nil {
		return // the client has left
	}
	var tasks sync.WaitGroup
	defer tasks.Wait()
	ctx, end := context.WithCancel(ctx)
	defer end()

	s := &session{connection: c, channel: channel, sizes: work.NewLatest[explorer.Size](), environ: map[string]string{}}
	c.spawn(&tasks, func() error {
		_, _ = io.Copy(io.Discard, channel.Stderr()) // or the library would keep it all
		return nil
	})
	for request := range requests {
		running := s.started
		_ = request.Reply(s.grant(request), nil) // if the client has left, requests is about to close
		if s.started && !running {
			c.spawn(&tasks, func() error { s.host(ctx); return nil })
		}
	}
}

// grant acts on a request of RFC 4254, or refuses it: subsystems such as sftp,
// the agent, X11, signals, and whatever is new.
func (s *session) grant(request *ssh.Request) bool {
	switch kind := request.Type; {
	case kind == "window-change":
		var window struct{ Columns, Rows, Width, Height uint32 }
		if ssh.Unmarshal(request.Payload, &window) != nil {
			return false
		}
		s.resize(window.Columns, window.Rows, window.Width, window.Height)
		return true
	case s.started:
		return false
	case kind == "pty-req":
		return s.describeTerminal(request.Payload)
	case kind == "env":
		var variable struct{ Name, Value string }
		return ssh.Unmarshal(request.Payload, &variable) == nil && s.setVariable(variable.Name, variable.Value)
	case kind == "exec":
		var exec struct{ Command string }
		s.started = ssh.Unmarshal(request.Payload, &exec) == nil
		s.command = exec.Command
		return s.started
	case kind == "shell":
		s.started = true
		return true
	}
	return false
}

// describeTerminal takes a request for a pty. No real one is needed.
func (s *session) describeTerminal(payload []byte) bool {
	var pty struct {
		Term                         string
		Columns, Rows, Width, Height uint32
		Modes                        string
	}
	if ssh.Unmarshal(payload, &pty) != nil {
		return false
	}
	s.terminal = true
	s.setVariable("TERM", pty.Term)
	s.resize(pty.Columns, pty.Rows, pty.Width, pty.Height)
	return true
}

func (s *session) setVariable(name, value string) bool {
	if name == "NO_COLOR" && value != "" {
		value = "1" // any text means the same
	}
	wanted := slices.Contains(colourVariables, name) && plainValue.MatchString(value)
	if wanted {
		s.environ[name] = value
	}
	return wanted
}

// resize takes 0, which a client sends when it does not know, for the classic size.
func (s *session) resize(columns, rows, width, height uint32) {
	size := explorer.Size{W: int(min(cmp.Or(columns, 80), Widest)), H: int(min(cmp.Or(rows, 24), Tallest))}
	if size.W == int(columns) && size.H == int(rows) {
		size.Pixels = image.Pt(int(width), int(height))
	}
	s.sizes.Put(size)
}
