package cli

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var pages = flag.String("pages", "tutorial.md", "the pages in docs whose examples are run, with commas between")

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	fileName  = regexp.MustCompile(`^# ([\w-]+\.(?:toml|ode))`)
	comment   = regexp.MustCompile(` +#.*`)
)

// A block that starts with "# NAME.toml" is added to that file. In a sh block, each command of trophic must work.
// In a console block, each line after a command must also be in its output, where … stands for anything.
func TestTheManualsExamplesWork(t *testing.T) {
	docs, err := filepath.Abs("../../../docs")
	if err != nil {
		t.Fatal(err)
	}
	for page := range strings.SplitSeq(*pages, ",") {
		t.Run(page, func(t *testing.T) {
			inFolder(t, nil)
			if err := os.CopyFS(".", os.DirFS(filepath.Join(docs, "examples"))); err != nil {
				t.Fatal(err)
			}
			if ran := followPage(t, read(t, filepath.Join(docs, page))); ran == 0 {
				t.Error("the page has no example")
			}
		})
	}
}

func followPage(t *testing.T, page string) (commands int) {
	files := map[string]string{}
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		var steps []string
		switch language, text, name := block[1], block[2], fileName.FindStringSubmatch(block[2]); {
		case name != nil:
			files[name[1]] += text
			if err := os.WriteFile(name[1], []byte(files[name[1]]), 0o600); err != nil {
				t.Fatal(err)
			}
		case language == "sh":
			steps = strings.Split(text, "\n")
		case language == "console":
			steps = strings.Split("\n"+text, "\n$ ")
		}
		for _, step := range steps {
			command, shown, _ := strings.Cut(step, "\n")
			// The server does not end, and what has $ or \ needs a shell.
			if line, ok := strings.CutPrefix(command, "trophic"); ok && !strings.HasPrefix(line, " serve") && !strings.ContainsAny(line, `$\`) {
				followCommand(t, comment.ReplaceAllString(line, ""), shown)
				commands++
			}
		}
	}
	return commands
}

func followCommand(t *testing.T, line, shown string) {
	r := trophicWith(t.Context(), line)
	opened := strings.Contains(r.stderr, "the explorer needs a terminal") // which is said once the target and the flags are read
	if fails := strings.Contains("\n"+shown, "\ntrophic: "); !opened && fails != (r.status != exitDone) {
		t.Errorf("trophic%s: status %d\n%s", line, r.status, r.stderr)
	}
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, part := range strings.FieldsFunc(shown, func(r rune) bool { return r == '\n' || r == '…' }) {
		contains(t, squeeze(r.stdout+r.stderr), squeeze(part))
	}
}
