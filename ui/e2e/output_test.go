//go:build unix

package e2e

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// shell runs a script in a new folder, with the binary as $0, and returns what it printed.
func shell(t *testing.T, script string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "sh", "-ec", script, binary)
	command.WaitDelay = time.Minute // for a reader whose pipe was taken away
	command.Dir = t.TempDir()
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return string(out)
}

func TestOutputGoesIntoPipesDevicesAndLinks(t *testing.T) {
	const run = `"$0" run refuge --t-end 1 --every 1 `
	rows := shell(t, run)
	for name, c := range map[string]struct{ script, want string }{
		"a named pipe":     {`mkfifo p.csv; cat p.csv & ` + run + `-o p.csv; test -p p.csv`, rows},
		"standard output":  {run + `-o /dev/stdout`, rows},
		"a file behind it": {`echo old > log; ` + run + `-o /dev/stdout >> log; cat log`, "old\n" + rows},
		"a link":           {`echo old > a; ln -s a b.csv; ` + run + `-o b.csv; test -L b.csv; cat a`, rows},
		"a dangling link":  {`mkdir d; ln -s ../a d/b.csv; ` + run + `-o d/b.csv; test -L d/b.csv; cat a`, rows},
		"a link to a pipe": {`mkfifo p; ln -s p b.csv; cat p & ` + run + `-o b.csv; test -L b.csv -a -p p`, rows},
		"a loop of links":  {`ln -s b.csv b.csv; ` + run + `-o b.csv 2> log || test -L b.csv && echo kept`, "kept\n"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := shell(t, c.script); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func names(t *testing.T, folder string) string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(folder, "*"))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(strings.Join(paths, " "), folder+"/", "")
}

func TestASignalLeavesNoDraft(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGTERM, syscall.SIGINT} {
		command := exec.CommandContext(t.Context(), binary, "run", "fear", "--t-end", "1e6", "-o", "long.csv")
		command.Dir = t.TempDir()
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		for start := time.Now(); names(t, command.Dir) == ""; time.Sleep(5 * time.Millisecond) {
			if time.Since(start) > time.Minute {
				t.Fatal("no draft appeared")
			}
		}
		_, _ = command.Process.Signal(signal), command.Process.Signal(signal) // twice, as a closing terminal does
		if err := command.Wait(); err == nil || names(t, command.Dir) != "" {
			t.Errorf("%v: ended with %v, and left %q", signal, err, names(t, command.Dir))
		}
	}
}

func TestAClosedPipeLeavesTheFileAndNoDraft(t *testing.T) {
	examples, err := filepath.Abs("../../docs/examples")
	if err != nil {
		t.Fatal(err)
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	_ = reader.Close()
	// fit prints its table while its file is a draft.
	command := exec.CommandContext(t.Context(), binary, "fit", examples+"/voles.toml", "--data", examples+"/voles.csv", "--free", "voles", "-o", "fit.toml")
	command.Dir, command.Stdout, command.Stderr = t.TempDir(), writer, io.Discard
	if err := command.Run(); err != nil || names(t, command.Dir) != "fit.toml" {
		t.Errorf("ended with %v, and left %q", err, names(t, command.Dir))
	}
}
