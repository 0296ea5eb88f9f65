package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/crypto/ssh"

	"trophic/sim/work"
	"trophic/ui/internal/serve/access"
)

type window struct{ columns, rows int }

func (w window) String() string { return fmt.Sprintf("%dx%d", w.columns, w.rows) }

var usualWindow = window{120, 40}

// A seating says how a client joins.
type seating struct {
	window
	presents bool
	command  string
	opening  string // keys that it presses at once
	still    bool   // it presses no more
}

const sliderColumns = 48 // the sliders lie within these, and a client keeps no more

// A client is a student's terminal. It shares the cores with the server, so it
// keeps only the screen's characters, and looks only at the chosen slider.
type client struct {
	seating
	keys          io.Writer
	frames, bytes atomic.Int64
	changes       work.Latest[time.Time] // when the slider appeared, or left or regained its default

	parser *ansi.Parser
	screen [][sliderColumns]rune
	x, y   int
	slider sliderState
}

type sliderState struct{ shown, moved bool }

type countedSocket struct {
	net.Conn
	bytes *atomic.Int64
}

func (s countedSocket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	s.bytes.Add(int64(n))
	return n, err
}

// join returns a client once it has its first frame. It stays until dismiss.
func (s *server) join(ctx context.Context, how seating) (*client, error) {
	c := &client{seating: how, screen: make([][sliderColumns]rune, how.rows), changes: work.NewLatest[time.Time](), parser: new(ansi.Parser)}
	c.parser.SetParamsSize(16)
	c.parser.SetHandler(ansi.Handler{Print: c.print, HandleCsi: c.control})
	socket, err := net.Dial("tcp", s.address.String())
	if err != nil {
		return nil, err
	}
	s.sockets = append(s.sockets, socket)
	config := &ssh.ClientConfig{User: access.GuestName, HostKeyCallback: ssh.FixedHostKey(s.hostKey)}
	if how.presents {
		config.User, config.Auth = "presenter", []ssh.AuthMethod{ssh.PublicKeys(s.presenter)}
	}
	conn, channels, requests, err := ssh.NewClientConn(countedSocket{socket, &c.bytes}, s.address.String(), config)
	if err != nil {
		return nil, err
	}
	session, err := ssh.NewClient(conn, channels, requests).NewSession()
	if err != nil {
		return nil, err
	}
	session.Stdout = c
	c.keys, err = session.StdinPipe()
	err = errors.Join(err, session.RequestPty("xterm-256color", how.rows, how.columns, nil), session.Setenv("COLORTERM", "truecolor"), session.Start(how.command))
	if err == nil {
		_, err = c.await(ctx)
	}
	if err != nil {
		return nil, err
	}
	return c, c.press(how.opening)
}

func (c *client) press(keys string) error {
	_, err := io.WriteString(c.keys, keys)
	return err
}

func (c *client) await(ctx context.Context) (time.Time, error) {
	const patience = 20 * time.Second // far more than a loaded server needs
	select {
	case when := <-c.changes:
		return when, nil
	case <-time.After(patience):
		return time.Time{}, fmt.Errorf("%q: a slider did not answer in %v", c.command, patience)
	case <-ctx.Done():
		return time.Time{}, ctx.Err()
	}
}

// Write takes a frame.
func (c *client) Write(frame []byte) (int, error) {
	c.frames.Add(1)
	for _, b := range frame {
		c.parser.Advance(b)
	}
	if now := c.findSlider(); now != c.slider {
		c.slider = now
		c.changes.Put(time.Now())
	}
	return len(frame), nil
}

// findSlider looks for the row with the pointer, where a star marks a moved value.
func (c *client) findSlider() sliderState {
	for y := range c.screen {
		if row := c.screen[y][:]; row[1] == '▸' {
			return sliderState{true, slices.Contains(row, '*')}
		}
	}
	return sliderState{}
}

func (c *client) print(r rune) {
	if c.x < sliderColumns && c.y < c.rows {
		c.screen[c.y][c.x] = r
	}
	c.x++
}

// control follows the only cursor moves that frames use.
func (c *client) control(cmd ansi.Cmd, params ansi.Params) {
	param := func(i int) int {
		n, _, _ := params.Param(i, 1)
		return cmp.Or(n, 1)
	}
	switch cmd.Final() {
	case 'H':
		c.x, c.y = param(1)-1, param(0)-1
	case 'C':
		c.x += param(0)
	case 'J':
		clear(c.screen)
	}
}
