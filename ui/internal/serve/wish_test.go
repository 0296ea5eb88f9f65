package serve

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/anmitsu/go-shlex"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/target"
)

const logistic = "equations = \"dx = r*x*(1 - x) dt\"\n[initial]\nx = 0.1\n[parameters]\nr = 1\n"

func folderWith(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func configWith(t *testing.T, folder string) *Config {
	start, err := target.Open("fear")
	if err != nil {
		t.Fatal(err)
	}
	models, err := Library(folder, start, func(warning string) { t.Error(warning) })
	if err != nil {
		t.Fatal(err)
	}
	return &Config{Start: start, Models: models, Address: Address{"school", 22}}
}

func TestGuestsAreRefusedFilesCommandsAndAbsurdWork(t *testing.T) {
	folder := folderWith(t, map[string]string{"private.toml": logistic})
	t.Chdir(folder)
	c := configWith(t, "")
	for command, want := range map[string]string{
		"private.toml":                    "opens no files",
		"'" + folder + "/private.toml'":   "opens no files",
		"fear --data private.toml":        "--data",
		"../private":                      "opens no files",
		"private":                         "unknown model",
		"fear/../private":                 "unknown preset",
		"check fear":                      "runs no commands",
		"fear -o out.png":                 "unknown shorthand flag",
		"fear 'open":                      "quotation",
		"fear --set sigma1=NaN":           "--set",
		"fear --t-end 1e7":                "--t-end goes up to",
		"fear --dt 1e-9":                  "--dt goes down to",
		"--view ensemble --paths 100000":  "--paths goes up to",
		strings.Repeat("--ascii ", 2_000): "longer than",
	} {
		if _, err := c.parseWish(command); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", command, err, want)
		}
	}
}

func TestOnlyAChoiceOfSettingsMakesAVisitor(t *testing.T) {
	c := configWith(t, "")
	for command, want := range map[string]bool{"": false, "--ascii": false, "trophic": false, "fear": true, "--seed 3": true, "trophic fear/cycles": true} {
		if w, err := c.parseWish(command); err != nil || w.named != want || w.target.Scenario.Model.Name != "fear" {
			t.Errorf("%q: named is %v; %v", command, w.named, err)
		}
	}
}

func TestTheReproducingLineOpensTheSameSettings(t *testing.T) {
	c := configWith(t, folderWith(t, map[string]string{"Zoë's week 3.toml": logistic, "-dash.TOML": logistic, "decay.ode": "par r=1\nx'=-r*x\ninit x=1\ndone\n"}))
	commands := []string{
		`"Zoë's week 3" --set r=2,5 --init x=0.3`, "--seed 9 -- -dash", "decay --t-end 7 --log",
		"fear/cycles --view phase --x x=0:2 --y y=0:3 --start x=1,y=2", "food-chain --view map --theorems --dt 0.01 --method milstein",
	}
	for _, m := range presets.All() {
		for _, p := range m.Presets {
			commands = append(commands, m.Name+"/"+p.Name)
		}
	}
	for _, command := range commands {
		first, err := c.parseWish(command)
		if err != nil {
			t.Fatalf("%s: %v", command, err)
		}
		line := c.Address.reproduce(first.target)
		words, err := shlex.Split(line, true)
		if err != nil || !slices.Equal(words[:3], []string{"ssh", "-t", "school"}) {
			t.Fatalf("%s: %v", line, err)
		}
		if words = words[3:]; words[0] == "--" { // ssh takes this one for itself
			words = words[1:]
		}
		again, err := c.parseWish(strings.Join(words, " "))
		if err != nil || !again.target.Scenario.Equal(first.target.Scenario) || !again.target.View.Equal(first.target.View) {
			t.Errorf("%s does not reproduce %s: %v", line, command, err)
		}
	}
}

func TestLibrary(t *testing.T) {
	start := configWith(t, "").Start
	settings, err := target.Encode(start)
	if err != nil {
		t.Fatal(err)
	}
	folder := folderWith(t, map[string]string{"a.toml": logistic, "b.toml": logistic, "saved.toml": string(settings), "notes.txt": "", "._a.toml": "\x00"})
	own, err := target.Open(filepath.Join(folder, "b.toml"))
	if err != nil {
		t.Fatal(err)
	}
	var warnings []string
	models, err := Library(folder, own, func(warning string) { warnings = append(warnings, warning) })
	if err != nil || len(models) != len(presets.All())+2 || !slices.Contains(models, own.Scenario.Model) || len(warnings) != 1 {
		t.Errorf("%d models, warnings %q, %v", len(models), warnings, err)
	}
	if !slices.ContainsFunc(models, func(m *model.Model) bool { return m.Name == "a" }) {
		t.Error("a.toml is missing")
	}
	for want, files := range map[string]map[string]string{
		"no .toml or .ode model":     {},
		`model named "fear" already`: {"fear.toml": logistic},
		"broken.toml:1:":             {"broken.toml": "equations = "},
	} {
		if _, err := Library(folderWith(t, files), start, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
