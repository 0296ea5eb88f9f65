package serve_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"golang.org/x/crypto/ssh"

	"trophic/presets"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/serve"
	"trophic/ui/internal/serve/access"
	"trophic/ui/internal/target"
)

// patience is only ever used up by a test that fails.
const patience = time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually waits for a condition, and shows some state if it never holds.
func eventually(t *testing.T, what string, holds func() bool, state func() string) {
	t.Helper()
	for end := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("gave up waiting for %s:\n%s", what, state())
		}
	}
}

// A record is a buffer that is safe for concurrent use.
type record struct {
	mutex sync.Mutex
	data  bytes.Buffer
}

func (r *record) Write(p []byte) (int, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.data.Write(p)
}

func (r *record) String() string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.data.String()
}

func (r *record) await(t *testing.T, text string) {
	t.Helper()
	eventually(t, text, func() bool { return strings.Contains(r.String(), text) }, func() string { return fmt.Sprintf("%q", r) })
}

func newKey(t *testing.T) ssh.Signer {
	_, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	key, err := ssh.NewSignerFromKey(private)
	must(t, err)
	return key
}

func keysOf(key ssh.Signer) access.Keys { return access.Keys{string(key.PublicKey().Marshal()): true} }

// A school is a server on a loopback port of its own.
type school struct {
	t       *testing.T
	address string
	hostKey ssh.HostKeyCallback
	log     *record
	stop    func() // returns when the server has
}

func openSchool(t *testing.T, configure func(*serve.Config), tune ...func(*serve.Server)) *school {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	start, err := target.Open("food-chain")
	must(t, err)
	s := &school{t: t, address: listener.Addr().String(), log: &record{}}
	config := serve.Config{
		HostKey: newKey(t), Rules: &access.Rules{}, Address: serve.Address{Host: "school", Port: 2222},
		Start: start, Models: presets.All(), Clients: 10, PerAddress: 10, FPS: 10, Memory: serve.DefaultMemory, Log: s.log,
	}
	if configure != nil {
		configure(&config)
	}
	s.hostKey = ssh.FixedHostKey(config.HostKey.PublicKey())
	server := serve.New(config)
	server.SetShutdownTime(patience)
	for _, f := range tune {
		f(server)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { server.Serve(ctx, listener) })
	s.stop = func() { cancel(); serving.Wait() }
	t.Cleanup(s.stop)
	return s
}

// withStandIn puts a cheap program in the explorer's place. It describes its
// config and each new size, and ends on any input; on "!" it panics.
func withStandIn(s *serve.Server) {
	s.SetExplorer(func(ctx context.Context, c explorer.Config) (target.Target, error) {
		fmt.Fprintf(c.Remote.Out, "presents=%v guest=%v size=%v\r\ncolours=%v dark=%v ascii=%v\r\nready\r\n",
			c.Seat.Presents(), c.Guest, c.Remote.Size, c.Theme.Profile(), c.Theme.Dark(), c.Theme.ASCII())
		typed := make(chan byte, 1)
		go func() {
			var key [1]byte
			_, _ = c.Remote.In.Read(key[:])
			typed <- key[0]
		}()
		for {
			select {
			case size := <-c.Remote.Sizes:
				fmt.Fprintf(c.Remote.Out, "size=%v\r\n", size)
			case key := <-typed:
				if key == '!' {
					panic("as asked")
				}
				return c.Target, nil
			case <-ctx.Done():
				return c.Target, nil
			}
		}
	})
}

func (s *school) socket() net.Conn {
	socket, err := net.Dial("tcp", s.address)
	must(s.t, err)
	s.t.Cleanup(func() { _ = socket.Close() })
	return socket
}

func (s *school) loginOver(socket net.Conn, user string, auth ...ssh.AuthMethod) (*ssh.Client, error) {
	conn, channels, requests, err := ssh.NewClientConn(socket, s.address, &ssh.ClientConfig{User: user, Auth: auth, HostKeyCallback: s.hostKey})
	if err != nil {
		return nil, err
	}
	return ssh.NewClient(conn, channels, requests), nil
}

// answering replies to every prompt alike, as a person at ssh would.
func answering(reply string) ssh.AuthMethod {
	return ssh.KeyboardInteractive(func(_, _ string, questions []string, _ []bool) (answers []string, _ error) {
		for range questions {
			answers = append(answers, reply)
		}
		return answers, nil
	})
}

func (s *school) login(auth ...ssh.AuthMethod) *ssh.Client {
	s.t.Helper()
	client, err := s.loginOver(s.socket(), "ada", append(auth, answering(""))...)
	must(s.t, err)
	return client
}

// A display is an emulated terminal, with a record of all that it was sent.
type display struct {
	t    *testing.T
	keys io.Writer
	record

	emulator *vt.Emulator
	shown    int // bytes of the record
}

func newDisplay(t *testing.T, columns, rows int) *display {
	d := &display{t: t, emulator: vt.NewEmulator(columns, rows)}
	go func() { _, _ = io.Copy(io.Discard, d.emulator) }() // its answers to queries
	t.Cleanup(func() { _ = d.emulator.InputPipe().(io.Closer).Close() })
	return d
}

func (d *display) screen() string {
	all := d.String()
	_, _ = d.emulator.WriteString(all[d.shown:])
	d.shown = len(all)
	return d.emulator.String()
}

func (d *display) sees(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		eventually(d.t, text, func() bool { return strings.Contains(d.screen(), text) }, d.screen)
	}
}

func (d *display) press(keys string) {
	d.t.Helper()
	_, err := io.WriteString(d.keys, keys)
	must(d.t, err)
}

// restored checks that the terminal is as a shell needs it, and shows some text.
func (d *display) restored(text string) {
	d.t.Helper()
	d.sees(text)
	const mouseOn, mouseOff = "\x1b[?1002h", "\x1b[?1002l"
	if d.emulator.IsAltScreen() || d.emulator.CursorHidden() || strings.LastIndex(d.String(), mouseOn) > strings.LastIndex(d.String(), mouseOff) {
		d.t.Errorf("the terminal was not restored:\n%s", d.screen())
	}
}

// A pupil is a session with a terminal.
type pupil struct {
	*display
	session *ssh.Session
}

// A seating says how a pupil's terminal is. The zero value is an ordinary one.
type seating struct {
	command       string
	term          string
	columns, rows int
	environ       map[string]string
}

func sit(t *testing.T, client *ssh.Client, how seating) *pupil {
	t.Helper()
	if how.columns == 0 {
		how.columns, how.rows = 100, 30
	}
	if how.term == "" {
		how.term = "xterm-256color"
	}
	session, err := client.NewSession()
	must(t, err)
	p := &pupil{newDisplay(t, how.columns, how.rows), session}
	session.Stdout = p
	p.keys, err = session.StdinPipe()
	must(t, err)
	must(t, session.RequestPty(how.term, how.rows, how.columns, nil))
	for name, value := range how.environ {
		_ = session.Setenv(name, value) // like ssh, carry on if it is refused
	}
	if how.command == "" {
		must(t, session.Shell())
	} else {
		must(t, session.Start(how.command))
	}
	return p
}

func exitStatus(t *testing.T, err error) int {
	t.Helper()
	if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
		return exit.ExitStatus()
	}
	must(t, err)
	return 0
}

func (p *pupil) exits(status int, text string) {
	p.t.Helper()
	if got := exitStatus(p.t, p.session.Wait()); got != status {
		p.t.Errorf("exit status %d, want %d:\n%s", got, status, p.screen())
	}
	p.restored(text)
}

// A freezable socket can stop taking bytes, as when a laptop's lid is closed.
type freezable struct {
	net.Conn
	frozen sync.RWMutex
}

func (f *freezable) Read(p []byte) (int, error) {
	n, err := f.Conn.Read(p)
	f.frozen.RLock()
	defer f.frozen.RUnlock()
	return n, err
}

func (s *school) loginFreezable() (client *ssh.Client, freeze, thaw func()) {
	socket := &freezable{Conn: s.socket()}
	client, err := s.loginOver(socket, "ada", answering(""))
	must(s.t, err)
	thaw = sync.OnceFunc(socket.frozen.Unlock)
	return client, func() { socket.frozen.Lock(); s.t.Cleanup(thaw) }, thaw
}
