package terminal

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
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

const (
	farewellWait = time.Second // for a frozen link to take the last escapes
	longestInput = 64 << 10    // bytes in one paste or escape, which Bubble Tea would gather for ever
)

// RunRemote runs an app on a remote terminal until it quits, the input ends or
// the context does, then restores that terminal. It uses nothing of the
// process's own, and returns a panic as an error. A read or write that is still
// blocked ends when the caller closes the connection.
func RunRemote(ctx context.Context, app App, terminal Remote, options Options) error {
	ctx, end := context.WithCancel(ctx)
	defer end()
	r := &remote{app: app, end: end, touched: work.NewLatest[struct{}]()}
	r.handle(terminal.Size.clamped())

	written := make(chan error, 1)
	go func() {
		defer end()
		written <- r.write(ctx, terminal, options)
	}()
	program := tea.NewProgram(r, tea.WithContext(ctx), tea.WithInput(inputReader{terminal.In, r}), tea.WithOutput(io.Discard),
		tea.WithEnvironment([]string{}), tea.WithoutRenderer(), tea.WithoutSignalHandler(), tea.WithoutCatchPanics())
	err := work.Safely(func() error {
		_, err := program.Run()
		return err
	})
	if ctx.Err() != nil && errors.Is(err, tea.ErrProgramKilled) {
		err = nil
	}
	end()
	select {
	case writeErr := <-written:
		err = errors.Join(err, writeErr)
	case <-time.After(farewellWait):
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.app = nil
	return err
}

// A remote lets Bubble Tea feed the app while the writer draws it.
type remote struct {
	decoder
	end       context.CancelFunc
	touched   work.Latest[struct{}] // the user is waiting for a frame
	undecoded atomic.Int64

	mutex   sync.Mutex
	app     App // nil once RunRemote has returned
	size    Size
	repaint bool
	escapes string // to send with the next frame
}

func (r *remote) Init() tea.Cmd { return nil }
func (r *remote) View() string  { return "" }

func (r *remote) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	r.undecoded.Store(0)
	for _, input := range r.decode(msg) {
		if r.handle(input) {
			break
		}
	}
	return r, nil
}

func (r *remote) handle(input Input) (quit bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.app == nil {
		return true
	}
	size, resized := input.(Size)
	if resized {
		r.size = size
	}
	r.repaint = r.repaint || resized || input == Key("ctrl+l")
	reply := r.app.Handle(input)
	if reply.Copy != "" {
		r.escapes = ansi.SetSystemClipboard(reply.Copy)
	}
	if reply.Quit {
		r.end()
	}
	r.touched.Put(struct{}{})
	return reply.Quit
}

// An inputReader ends the session with itself, which Bubble Tea does not.
type inputReader struct {
	from   io.Reader
	remote *remote
}

func (in inputReader) Read(p []byte) (int, error) {
	n, err := in.from.Read(p)
	if in.remote.undecoded.Add(int64(n)) > longestInput {
		return 0, errors.New("a paste or an escape sequence is too long")
	}
	if n > 0 {
		return n, nil
	}
	if err != nil {
		in.remote.end()
	}
	return 0, err
}
