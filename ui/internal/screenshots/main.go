// Screenshots remakes the README's pictures, by running a real trophic binary in an
// emulated terminal. From the top of the repository:
//
//	go build . && go run ./ui/internal/screenshots ./trophic
package main

import (
	"bytes"
	"errors"
	"image/png"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// A shot is a command line, and keys to type once it has run for a while.
type shot struct {
	name          string
	columns, rows int
	args          string
	wait          time.Duration
	keys          string
	light         bool
}

var shots = []shot{
	{name: "time", columns: 120, rows: 36, args: "food-chain/noisy-top --t-end 50", wait: 12 * time.Second, keys: "\x1b[B\x1b[B"},
	{name: "map", columns: 100, rows: 36, args: "food-chain/noisy-top --view map --x sigma2 --y sigma3 --theorems"},
	{name: "phase", columns: 100, rows: 36, args: "fear/cycles --view phase", light: true},
}

// settling lets the screen answer the last key.
const settling = 4 * time.Second

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: screenshots BINARY")
	}
	for _, s := range shots {
		if err := s.take(os.Args[1]); err != nil {
			log.Fatalf("%s: %v", s.name, err)
		}
	}
}

func (s shot) take(binary string) error {
	output, err := s.record(binary)
	if err != nil {
		return err
	}
	screen := vt.NewEmulator(s.columns, s.rows)
	go io.Copy(io.Discard, screen) //nolint:errcheck // the emulator blocks until its replies are read
	if _, err := screen.Write(output); err != nil {
		return err
	}
	picture, err := paint(screen, s.light)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, picture); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join("docs", "images", s.name+".png"), file.Bytes(), 0o644)
}

// record returns all that the explorer wrote. It is killed, so that it cannot restore the terminal.
func (s shot) record(binary string) ([]byte, error) {
	background := "dark"
	if s.light {
		background = "light"
	}
	cmd := exec.Command(binary, append(strings.Fields(s.args), "--background", background)...)
	cmd.Env = []string{"TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8"}
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(s.columns), Rows: uint16(s.rows)})
	if err != nil {
		return nil, err
	}
	written := make(chan []byte)
	go func() {
		output, _ := io.ReadAll(terminal) // a pty ends with an error
		written <- output
	}()
	time.Sleep(s.wait)
	_, errKeys := terminal.WriteString(s.keys)
	time.Sleep(settling)
	if err := errors.Join(errKeys, cmd.Process.Kill()); err != nil {
		return nil, err
	}
	cmd.Wait() //nolint:errcheck // it was killed
	if cmd.ProcessState.Exited() {
		return nil, errors.New("the explorer ended early: " + string(<-written))
	}
	return <-written, terminal.Close()
}
