package terminal

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"trophic/sim/work"
)

// Remote is a terminal at the far end of a connection, in raw mode.
type Remote struct {
	In    io.Reader
	Out   io.Writer // while a write blocks, frames are dropped
	Size  Size
	Sizes <-chan Size // later sizes; may be nil
}

// How long a frozen terminal has to take the last escapes. Nobody else can restore the local one.
const remoteFarewell, localFarewell = time.Second, 10 * time.Second

// RunRemote runs an app on a remote terminal until it quits, the input ends or
// the context does, then restores that terminal. It uses nothing of the
// process's own, and returns a panic as an error. A read or write that is still
// blocked ends when the caller closes the connection.
func RunRemote(ctx context.Context, app App, terminal Remote, options Options) error {
	options.MaySuspend, options.Distant = false, true
	s := &session{Remote: terminal, options: options, app: app, byteRate: remoteByteRate, farewell: remoteFarewell}
	return s.run(ctx)
}

// A session lets Bubble Tea feed the app while the writer draws it.
type session struct {
	Remote
	options  Options
	byteRate int // a second; 0 for no limit
	farewell time.Duration
	end      context.CancelFunc
	touched  work.Latest[struct{}] // the user is waiting for a frame
	receipts receipts

	mutex          sync.Mutex
	app            App // nil once the session is ending
	size           Size
	repaint        bool
	suspended      bool
	query, escapes string // to send before the next frame, and after it
}

func (s *session) run(ctx context.Context) error {
	ctx, s.end = context.WithCancel(ctx)
	defer s.end()
	s.touched, s.receipts.received = work.NewLatest[struct{}](), work.NewLatest[struct{}]()
	program := tea.NewProgram(s, tea.WithContext(ctx), tea.WithInput(nil), tea.WithOutput(io.Discard),
		tea.WithEnvironment([]string{}), tea.WithoutRenderer(), tea.WithoutSignalHandler(), tea.WithoutCatchPanics())
	if err := work.Safely(func() error { s.handle(s.Size.clamped()); return nil }); err != nil {
		return err
	}

	written, read, over := make(chan error, 1), make(chan error, 1), make(chan struct{})
	go func() {
		defer s.end()
		written <- s.write(ctx)
	}()
	go func() {
		defer s.end()
		read <- work.Safely(func() error { s.read(program, over); return nil })
	}()
	err := work.Safely(func() error {
		_, err := program.Run()
		return err
	})
	if ctx.Err() != nil && errors.Is(err, tea.ErrProgramKilled) {
		err = nil
	}
	s.end()
	select {
	case writeErr := <-written:
		err = errors.Join(err, writeErr)
	case <-time.After(s.farewell):
	}
	close(over)
	s.mutex.Lock()
	s.app = nil
	s.mutex.Unlock()
	return errors.Join(err, <-read)
}

// read decodes the input until it ends or the session is over.
func (s *session) read(program *tea.Program, over <-chan struct{}) {
	chunks := make(chan []byte)
	go readChunks(s.In, chunks, over)
	var d decoder
	for {
		var (
			silence <-chan time.Time
			inputs  []Input
		)
		if d.wait > 0 {
			silence = time.After(d.wait)
		}
		select {
		case <-over:
			return
		case <-silence:
			inputs = d.silence()
		case chunk, open := <-chunks:
			if !open {
				program.Send(nil) // returns once the inputs before it are handled
				return
			}
			inputs = d.feed(chunk)
		}
		for _, input := range inputs {
			if input == (receipt{}) {
				s.receipts.receive()
			} else {
				program.Send(input)
			}
		}
	}
}

func readChunks(in io.Reader, chunks chan<- []byte, over <-chan struct{}) {
	defer close(chunks)
	buffer := make([]byte, 4096) // what a terminal's driver holds
	for {
		n, err := in.Read(buffer)
		if n > 0 {
			select {
			case chunks <- append([]byte(nil), buffer[:n]...):
			case <-over:
				return
			}
		}
		if err != nil {
			return
		}
	}
}

func (s *session) Init() tea.Cmd { return nil }
func (s *session) View() string  { return "" }

func (s *session) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if input, ok := msg.(Input); ok {
		s.handle(input)
	}
	return s, nil
}

func (s *session) handle(input Input) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.app == nil {
		return
	}
	size, resized := input.(Size)
	if resized {
		s.size = size
	}
	s.repaint = s.repaint || resized || input == Key("ctrl+l")
	var reply Reply
	switch {
	case input == Key("ctrl+z") && s.options.MaySuspend:
		s.suspended = true
	case input != Key("ctrl+l"):
		reply = s.app.Handle(input)
	}
	if reply.Copy != "" {
		s.escapes = ansi.SetSystemClipboard(reply.Copy)
	}
	if reply.Query != "" {
		s.query, s.repaint = reply.Query, true
	}
	if reply.Quit || s.suspended {
		s.app = nil
		s.end()
	}
	s.touched.Put(struct{}{})
}
