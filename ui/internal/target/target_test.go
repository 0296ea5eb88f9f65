package target

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"trophic/ui/internal/view"
)

const logistic = "equations = \"dx = r*x*(1 - x) dt + σ*x dW # \\\"quoted\\\"\"\n[initial]\nx = 0.5\n[parameters]\nr = 1\n\"σ\" = 0.1\n"

func must[T any](t *testing.T) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// fromArguments does what the command line does.
func fromArguments(t *testing.T, args ...string) Target {
	t.Helper()
	var flags Flags
	var viewFlags ViewFlags
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.Register(set)
	viewFlags.Register(set)
	errParse := set.Parse(args)
	opened := must[Target](t)(Open(set.Arg(0)))
	s, errScenario := flags.Apply(opened.Scenario)
	o, errView := viewFlags.Apply(opened.View, s.Model)
	return must[Target](t)(Target{Scenario: s, View: o, Path: opened.Path}, errors.Join(errParse, errScenario, errView))
}

func write(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func same(a, b Target) bool {
	source := a.Scenario.Model.Source == b.Scenario.Model.Source
	a.Scenario.Model = b.Scenario.Model
	return source && a.Scenario.Equal(b.Scenario) && a.View.Equal(b.View)
}

func examples(t *testing.T) [][]string {
	return [][]string{
		{"food-chain"},
		{"fear/cycles", "--set", "σ₁=0,1234567890123", "--init", "y=1e-300", "--seed", "9223372036854775807", "--log"},
		{"food-chain", "--view", "phase", "--x", "x=0:2", "--y", "z=0.1:1", "--hold", "y=0,5", "--start", "x=1,z=0,5"},
		{"food-chain", "--view", "map", "--x", "r1=1:2", "--y", "a32", "--theorems", "--t-end", "7", "--dt", "0.001", "--method", "euler"},
		{"refuge", "--view", "branches", "--x", "theta=0.1:0.9", "--y", "y"},
		{"fear", "--view", "density", "--x", "y", "--y", "x"},
		{"fear", "--view", "ensemble", "--paths", "2000", "--species", "y"},
		{write(t, "My Model.TOML", []byte(logistic)), "--set", "sigma=0.3"},
	}
}

func TestTheCommandReproducesItsTarget(t *testing.T) {
	for _, args := range examples(t) {
		want := fromArguments(t, args...)
		if again := Arguments(want); !same(fromArguments(t, again...), want) {
			t.Errorf("%q comes back as %q", args, again)
		}
	}
}

func TestSavedSettingsReopenExactly(t *testing.T) {
	for _, args := range examples(t) {
		want := fromArguments(t, args...)
		saved := write(t, "saved.toml", must[[]byte](t)(Encode(want)))
		if want.Path != "" {
			if err := os.Remove(want.Path); err != nil {
				t.Fatal(err)
			}
		}
		got := fromArguments(t, saved)
		if !same(got, want) {
			t.Errorf("%q reopens as %+v", args, got)
		}
		got.Scenario, got.View = got.Scenario.Model.Default(), view.Options{}
		if again := Arguments(got); !same(fromArguments(t, again...), got) {
			t.Errorf("after a reset, %q does not reproduce it", again)
		}
	}
}

// Files in format 1 must open in every later release.
func TestFormat1(t *testing.T) {
	got := fromArguments(t, filepath.Join("testdata", "format-1.toml"))
	s := got.Scenario
	if !slices.Equal(s.Params, []float64{1.5, 0.25}) || s.Init[0] != 0.2 || s.Seed != 7 || s.TEnd != 30 || s.Dt != 0.005 ||
		s.Method != "milstein" || got.View.Kind != view.Plane || got.View.PlaneX != (view.Sweep{Name: "r", Min: 1, Max: 2}) {
		t.Errorf("it opens as %+v", got)
	}
}

func TestBadSettingsNameTheirLine(t *testing.T) {
	good := string(must[[]byte](t)(os.ReadFile(filepath.Join("testdata", "format-1.toml"))))
	for want, edit := range map[string][2]string{
		":1:1: these settings are in format 3": {"trophic_settings = 1", "trophic_settings = 3\nnew = 1"},
		`:3:1: unknown key "sede"`:             {"seed", "sede"},
		`:17:1: unknown parameter "rr"`:        {"r = 1.5", "rr = 1.5"},
	} {
		_, err := Open(write(t, "saved.toml", []byte(strings.Replace(good, edit[0], edit[1], 1))))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWritesAreAtomicAndNeverSilentlyOverwrite(t *testing.T) {
	path := write(t, "a.csv", []byte("old"))
	broken := errors.New("broken")
	text := func(err error) func(io.Writer) error {
		return func(w io.Writer) error {
			_, written := io.WriteString(w, "new")
			return errors.Join(err, written)
		}
	}
	for _, step := range []struct {
		overwrite      bool
		fails, wantErr error
		want           string
	}{{false, nil, fs.ErrExist, "old"}, {true, broken, broken, "old"}, {true, nil, nil, "new"}} {
		err := WriteFile(t.Context(), path, step.overwrite, text(step.fails))
		content, files := must[[]byte](t)(os.ReadFile(path)), must[[]os.DirEntry](t)(os.ReadDir(filepath.Dir(path)))
		if !errors.Is(err, step.wantErr) || string(content) != step.want || len(files) != 1 {
			t.Errorf("%+v: error %v, content %q, files %v", step, err, content, files)
		}
	}
}
