package cli

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"unicode"
)

type result struct {
	status         int
	stdout, stderr string
}

func trophicWith(ctx context.Context, line string) result {
	var stdout, stderr bytes.Buffer
	status := Run(ctx, strings.Fields(line), &stdout, &stderr)
	return result{status, stdout.String(), stderr.String()}
}

// expect runs a command line, which must end with the given status.
func expect(t *testing.T, status int, line string) result {
	t.Helper()
	r := trophicWith(t.Context(), line)
	if r.status != status {
		t.Fatalf("trophic %s: status %d, want %d\n%s", line, r.status, status, r.stderr)
	}
	return r
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// inFolder moves the test to a new folder that holds the given files.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func records(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func decoded[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestBadInputIsRefusedByName(t *testing.T) {
	inFolder(t, map[string]string{"bad.toml": "equations = \"x' = rr\"\ninitial.x = 1\nparameters.r = 1\n", "notes.txt": ""})
	for line, want := range map[string]string{
		"":                          `use "trophic check" or "trophic run"`,
		"chekc fear":                "did you mean check?",
		"check":                     "needs a TARGET",
		"check fear cycles":         "MODEL/PRESET",
		"check food-chian":          "did you mean food-chain?",
		"check cycles":              "did you mean fear/cycles?",
		"check fear/cylces":         "did you mean cycles?",
		"check bad.toml":            `bad.toml:1:19: unknown name "rr"`,
		"check bda.toml":            "did you mean bad.toml?",
		"check notes.txt":           "must end in .toml or .ode",
		"check ./missing":           "must end in .toml or .ode",
		"ensemble fear --paths 1e3": "--paths must be a whole number",
		"ensemble fear --paths 99999999999999999999": "too large",
		"check fear --jsno":                          "did you mean --json?",
		"check fear --set sigam1=1":                  "did you mean sigma1?",
		"check fear --set x=1":                       "--init",
		"check fear --set r=NaN":                     "NaN",
		"check fear --set eta=7":                     "eta must be at least 0 and at most 1",
		"check fear --expect y=persist":              "did you mean persists?",
		"check fear -o a.png":                        "must end in",
		"check fear -o missing/a.json":               "cannot write missing/a.json",
		"run fear --init x=-1":                       "the start of x must be at least 0",
		"run fear --dt 0":                            "--dt must be above 0",
		"run fear --dt 1e-300":                       "dt",
		"run fear --every 1e-9":                      "--every",
		"run fear --t-end 1e300":                     "t-end",
		"run fear --seed -1":                         "--seed",
		"run fear --method milstien":                 "did you mean milstein?",
		"ensemble fear --paths 99999999999":          "--paths",
		"ensemble fear --workers 0":                  "--workers",
		"sweep fear":                                 "--x",
		"sweep fear --x eta=0:2:5":                   "eta must be",
		"sweep fear --x r=0:1":                       "FROM:TO:POINTS",
		"sweep fear --x r=0:1:5 --shard 0/2":         "--shard",
		"sweep fear --x r=0:1:99999 --y k=0:1:99999": "limit",
		"plot fear --view mpa":                       "did you mean map?",
		"plot fear --x r":                            "do not apply",
	} {
		r := expect(t, exitBadInput, line)
		if contains(t, r.stderr, want); r.stdout != "" {
			t.Errorf("trophic %s wrote %q", line, r.stdout)
		}
	}
}

func TestCheckGivesAllThreeAnswers(t *testing.T) {
	got := decoded[checkJSON](t, expect(t, exitDone, "check food-chain/example-3 --set σ₁=0,4 --json").stdout)
	y, wrong := got.Species["y"], got.Theorems[1]
	if y.Fate != "persists" || math.Abs(float64(y.InvasionRate)-0.294) > 1e-12 || !*wrong.Holds || !wrong.Contradicted ||
		wrong.Conditions[0].Text != "σ₂² ≥ 2r₂" || len(got.Equilibria) != 3 {
		t.Errorf("%+v", got)
	}
	contains(t, expect(t, exitDone, "check food-chain").stdout, "z dies out above σ₃ = 1.304", "✓ 2.2(4) holds", "linear algebra")
	contains(t, expect(t, exitDone, "check food-chain/example-2").stdout, "x dies out slowly")
	if text := expect(t, exitDone, "check refuge --ascii").stdout; strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		t.Errorf("not ASCII:\n%s", text)
	}
}

func TestExpect(t *testing.T) {
	expect(t, exitDone, "check food-chain/noisy-top --expect z=persists --expect 2.2(3)=contradicted --expect 2.2(4)=fails")
	contains(t, expect(t, exitFailed, "check food-chain/noisy-top --expect z=extinct").stderr, "found: persists")
}

func TestRunHasARowAtEachMultiple(t *testing.T) {
	inFolder(t, map[string]string{"decay.toml": "equations = \"x' = -x\"\ninitial.x = 1\noutputs.twice = \"2x\"\n"})
	rows := records(t, expect(t, exitDone, "run decay.toml --t-end 0.3 --every 0.1").stdout)
	if len(rows) != 5 || strings.Join(rows[0], ",") != "t,x,twice" || rows[4][0] != "0.3" {
		t.Fatal(rows)
	}
	if twice, err := strconv.ParseFloat(rows[4][2], 64); err != nil || math.Abs(twice-2*math.Exp(-0.3)) > 1e-8 {
		t.Error(rows[4])
	}
	table := decoded[struct{ Rows [][]float64 }](t, expect(t, exitDone, "run decay.toml --t-end 2.5 --every 1 --json").stdout)
	if len(table.Rows) != 3 || table.Rows[2][0] != 2 {
		t.Error(table)
	}
}

func TestAFailedRunSaysSoAndKeepsTheOldFile(t *testing.T) {
	inFolder(t, map[string]string{"boom.toml": "equations = \"x' = x^2\"\ninitial.x = 1\n", "old.csv": "old"})
	r := expect(t, exitFailed, "run boom.toml --t-end 2 --every 0.3")
	if rows := records(t, r.stdout); rows[len(rows)-1][0] != "0.9" {
		t.Error(rows)
	}
	contains(t, r.stderr, "t = ", " x ")
	if expect(t, exitFailed, "run boom.toml -o old.csv"); read(t, "old.csv") != "old" {
		t.Error("a failed run replaced a file")
	}
}

func TestEnsemblesDoNotDependOnWorkers(t *testing.T) {
	const line = "ensemble fear --paths 700 --t-end 2 --json --workers "
	one := expect(t, exitDone, line+"1").stdout
	if three := expect(t, exitDone, line+"3").stdout; one != three {
		t.Errorf("one worker:\n%s\nthree:\n%s", one, three)
	}
	if got := decoded[ensembleJSON](t, one); got.Paths != 700 || !(got.Species["x"].Min < got.Species["x"].Median) {
		t.Errorf("%+v", got)
	}
}

func TestInterruptionLeavesNoResult(t *testing.T) {
	inFolder(t, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := trophicWith(ctx, "ensemble fear --paths 100000 -o out.json")
	if files, _ := os.ReadDir("."); r.status != exitInterrupted || len(files) > 0 {
		t.Errorf("%+v, files %v", r, files)
	}
}

func TestShardsMakeUpOneRun(t *testing.T) {
	const line = "sweep food-chain --x sigma1=0:3:31 --y σ3=0:2:23"
	whole := expect(t, exitDone, line).stdout
	header, _, _ := strings.Cut(whole, "\n")
	joined := header
	for i := 1; i <= 7; i++ {
		joined += strings.TrimSuffix(strings.TrimPrefix(expect(t, exitDone, fmt.Sprintf("%s --shard %d/7", line, i)).stdout, header), "\n")
	}
	if joined+"\n" != whole || len(records(t, whole)) != 1+31*23 {
		t.Error("the shards differ from one run")
	}
	contains(t, whole, "sigma1,sigma3,fate_x,fate_y,fate_z,holds_2.2(1),", "\n0.3,2,persists,persists,extinct,false,false,true,false,")
}

func TestEveryViewCanBeSavedWithoutATerminal(t *testing.T) {
	inFolder(t, nil)
	for _, name := range []string{"time", "phase", "ensemble", "density", "map", "branches"} {
		expect(t, exitDone, "plot amensalism --set sigma2=0.3 --t-end 5 -o a.svg --view "+name)
		contains(t, read(t, "a.svg"), "<svg")
	}
	expect(t, exitDone, "run refuge -o a.PDF")
	contains(t, read(t, "a.PDF"), "%PDF")
}

func TestNewWritesAFileThatRunsAndReplacesNone(t *testing.T) {
	inFolder(t, nil)
	expect(t, exitDone, "new mine")
	expect(t, exitDone, "run mine.toml --t-end 1")
	contains(t, expect(t, exitBadInput, "new mine --from fear").stderr, "exists already")
	expect(t, exitDone, "new copy.toml --from fear/cycles")
	if expect(t, exitDone, "run copy.toml --every 50").stdout != expect(t, exitDone, "run fear/cycles --every 50").stdout {
		t.Error("the copy runs differently")
	}
}

func TestListHelpAndCompletion(t *testing.T) {
	contains(t, expect(t, exitDone, "list").stdout, "food-chain/noisy-top *", "amensalism/figure-2")
	contains(t, expect(t, exitDone, "list fear").stdout, "level of fear", "at least 0 and at most 1")
	if models := decoded[[]modelJSON](t, expect(t, exitDone, "list --json").stdout); models[1].Presets[0].Name != "coexistence" {
		t.Error(models[1])
	}
	contains(t, expect(t, exitDone, "--version").stdout, "trophic version")
	contains(t, expect(t, exitDone, "__complete check fear/c").stdout, "fear/cycles")
	contains(t, expect(t, exitDone, "__complete run fear --set s").stdout, "sigma2=")
}

func TestVerifyPrintsACounterexampleThatWorks(t *testing.T) {
	harvest := "equations = \"dx = x*(r - x) dt + sigma*x dW\"\ninitial.x = 1\nparameters = { r = 1, sigma = { value = 0.4, max = 2 } }\n" +
		"[[theorems]]\nid = \"1\"\nclaims.x = \"persists\"\n"
	inFolder(t, map[string]string{"false.toml": harvest + `when = "r > 0"`, "true.toml": harvest + `when = "r > sigma^2/2"`})
	contains(t, expect(t, exitDone, "verify true.toml").stdout, "no counterexample", "No unexplained difference")
	found := decoded[[]audit](t, expect(t, exitFailed, "verify false.toml --json").stdout)[0].Searches[0].Counterexample
	expect(t, exitDone, strings.TrimPrefix(found.Command, "trophic ")+" --expect 1=contradicted")
}

func TestSettingsWarnOfInvalidTOMLInThemselvesAndInTheirModel(t *testing.T) {
	inFolder(t, map[string]string{"saved.toml": `trophic_settings = 1
model = 'mine'
t_end = 1.0
method = 'auto'
initial = { x = 3.0, }
source = """
equations = "x' = 0"
initial = {}
initial.x = 1
"""
`})
	r := expect(t, exitDone, "run saved.toml --every 1")
	contains(t, r.stdout, "\n0,3\n")
	contains(t, r.stderr, "saved.toml:5:20: warning: TOML 1.0 forbids a comma", "saved.toml:9:1: warning: TOML 1.0 forbids adding to initial")
}
