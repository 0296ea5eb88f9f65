package promise

import (
	"bytes"
	"errors"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trophic/ui/internal/cli"
)

var released = flag.String("record", "", "add to the fixtures what the released `BINARY` gives; its path must be absolute")

func readLines(t *testing.T, name string) []string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil && (*released == "" || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	return lines(string(data))
}

func writeLines(t *testing.T, name string, all []string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join("testdata", name), []byte(strings.Join(all, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

func sortedSet(all []string) []string { return slices.Compact(slices.Sorted(slices.Values(all))) }

// without is the lines of all that are not among others.
func without(all, others []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(line string) bool { return slices.Contains(others, line) })
}

// output runs a command in this tree, or in the release while recording. If the
// arguments end in "-o NAME", it is that file's text.
func output(t *testing.T, args []string) string {
	t.Helper()
	var file string
	if last := len(args) - 1; last > 0 && args[last-1] == "-o" {
		file = filepath.Join(t.TempDir(), args[last])
		args = append(args[:last:last], file)
	}
	var stdout, stderr bytes.Buffer
	var status int
	if *released == "" {
		status = cli.Run(t.Context(), args, &stdout, &stderr)
	} else {
		command := exec.Command(*released, args...)
		command.Stdout, command.Stderr = &stdout, &stderr
		if err := command.Run(); err != nil {
			t.Fatalf("%v\n%s", err, &stderr)
		}
	}
	if status != 0 {
		t.Fatalf("exit status %d\n%s", status, &stderr)
	}
	if file == "" {
		return stdout.String()
	}
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// replay goes through a transcript, in which each line "$ ARGUMENTS" is followed by what observe found in the releases.
// While recording, merge adds the latest release's findings to those. It never drops a line.
func replay(t *testing.T, name string, observe func(*testing.T, []string) []string, merge func(old, found []string) []string,
	compare func(t *testing.T, got, want []string)) {
	var recorded []string
	sections := strings.Split("\n"+strings.Join(readLines(t, name), "\n"), "\n$ ")[1:]
	for _, section := range sections {
		command, want, _ := strings.Cut(section, "\n")
		t.Run(command, func(t *testing.T) {
			got := observe(t, strings.Fields(command))
			switch {
			case *released != "":
				recorded = append(recorded, "$ "+command+"\n"+strings.Join(merge(lines(want), got), "\n"))
			case want == "":
				t.Error("nothing is recorded for this command")
			default:
				compare(t, got, lines(want))
			}
		})
	}
	if *released != "" && len(recorded) == len(sections) {
		writeLines(t, name, recorded)
	}
}

func union(a, b []string) []string { return sortedSet(slices.Concat(a, b)) }
