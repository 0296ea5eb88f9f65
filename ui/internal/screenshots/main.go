// Screenshots remakes the README's pictures, by running a real trophic binary in an
// emulated terminal. From the top of the repository:
//
//	go build . && go run ./ui/internal/screenshots ./trophic
package main

import (
	"bytes"
	"errors"
	"image"
	"image/gif"
	"image/png"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// A shot is a command line, and what to do while it runs.
type shot struct {
	file          string // a .gif shows the steps after the first, and a .png their end
	columns, rows int
	args          string
	light         bool
	steps         []step
}

// A step is keys to type, and how long to wait after them.
type step struct {
	keys string
	wait time.Duration
}

const down, right = "\x1b[B", "\x1b[C"

var shots = []shot{
	{file: "slider.gif", columns: 80, rows: 24, args: "food-chain", steps: slices.Concat(
		[]step{{down + down, 4 * time.Second}}, hold("", 6), hold(right, 8), hold("", 7), hold(right, 22), hold("", 20),
	)},
	{file: "time.png", columns: 120, rows: 40, args: "food-chain/noisy-top --t-end 50", steps: []step{{down + down, 16 * time.Second}}},
	{file: "map.png", columns: 100, rows: 36, args: "food-chain/noisy-top --view map --x sigma2 --y sigma3 --theorems", steps: settle},
	{file: "phase.png", columns: 100, rows: 36, args: "fear/cycles --view phase", light: true, steps: settle},
}

var settle = []step{{wait: 12 * time.Second}}

// hold is so many frames of an animation, with a key in each.
func hold(key string, frames int) []step { return slices.Repeat([]step{{key, frameTime}}, frames) }

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: screenshots BINARY [FILE…]")
	}
	for _, s := range shots {
		if len(os.Args) > 2 && !slices.Contains(os.Args[2:], s.file) {
			continue
		}
		if err := s.take(os.Args[1]); err != nil {
			log.Fatalf("%s: %v", s.file, err)
		}
	}
}

func (s shot) take(binary string) error {
	outputs, err := s.record(binary)
	if err != nil {
		return err
	}
	screen := vt.NewEmulator(s.columns, s.rows)
	go io.Copy(io.Discard, screen) //nolint:errcheck // the emulator blocks until its replies are read
	frames := make([]*image.RGBA, len(outputs))
	for i, output := range outputs {
		if _, err := screen.Write(output); err != nil {
			return err
		}
		frames[i], err = paint(screen, s.light)
		if err != nil {
			return err
		}
	}
	var file bytes.Buffer
	if filepath.Ext(s.file) == ".gif" {
		err = gif.EncodeAll(&file, animate(frames[1:]))
	} else {
		err = (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, frames[len(frames)-1])
	}
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join("docs", "images", s.file), file.Bytes(), 0o644)
}

// record returns what the explorer wrote in each step. It is killed, so that it cannot restore the terminal.
func (s shot) record(binary string) (outputs [][]byte, err error) {
	background := "dark"
	if s.light {
		background = "light"
	}
	cmd := exec.Command(binary, append(strings.Fields(s.args), "--background", background, "--graphics", "cells")...)
	cmd.Env = []string{"TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8"}
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(s.columns), Rows: uint16(s.rows)})
	if err != nil {
		return nil, err
	}
	var written tape
	go io.Copy(&written, terminal) //nolint:errcheck // a pty ends with an error
	for _, step := range s.steps {
		_, errKeys := terminal.WriteString(step.keys)
		time.Sleep(step.wait)
		outputs, err = append(outputs, written.cut()), errors.Join(err, errKeys)
	}
	err = errors.Join(err, cmd.Process.Kill(), terminal.Close())
	cmd.Wait() //nolint:errcheck // it was killed
	if cmd.ProcessState.Exited() {
		return nil, errors.New("the explorer ended early: " + string(slices.Concat(outputs...)))
	}
	return outputs, err
}

// A tape keeps what is written until it is cut.
type tape struct {
	sync.Mutex
	bytes []byte
}

func (t *tape) Write(p []byte) (int, error) {
	t.Lock()
	defer t.Unlock()
	t.bytes = append(t.bytes, p...)
	return len(p), nil
}

func (t *tape) cut() (piece []byte) {
	t.Lock()
	defer t.Unlock()
	piece, t.bytes = t.bytes, nil
	return piece
}
