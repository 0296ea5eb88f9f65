package target

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var awkwardWords = []string{
	"σ=1", "=ls", "", "x=1,y=2", "my file.toml", "it's", "$HOME", "`id`", "a!b", "100%", `say "no"`, `C:\my models\a.toml`,
	`\\host\a`, `end\`, "~", "*", "a&b|c;d", "#1", "{a,b}", "(x)", "“x”", "two\nlines",
}

func TestRealShellsSplitAQuotedLineAgain(t *testing.T) {
	for _, shell := range []string{"sh", "bash", "zsh"} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip(err)
			}
			out, err := exec.Command(shell, "-c", `printf '%s\0' `+quote(awkwardWords, SingleQuoted)).Output()
			if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); err != nil || !slices.Equal(got, awkwardWords) {
				t.Errorf("%v: got %q", err, got)
			}
		})
	}
}

// These follow Microsoft's "about_Quoting_Rules" and "Parsing C command-line arguments"; no Windows shell is run.
func TestEachShellGetsItsOwnQuotesOnlyWhereTheyDiffer(t *testing.T) {
	const agreed = `σ=1 "=a" "x=1,y=2" "it's a&b" "C:\my models\a.toml" `
	words := []string{"σ=1", "=a", "x=1,y=2", "it's a&b", `C:\my models\a.toml`, "$it's’", "%PATH%", `a\"b\`}
	for _, c := range []struct{ system, variable, value, want string }{
		{"linux", "SHELL", "/bin/zsh", `'$it'\''s’' '%PATH%' 'a\"b\'`},
		{"windows", "SHELL", "/usr/bin/bash", `'$it'\''s’' '%PATH%' 'a\"b\'`},
		{"windows", "", "", `'$it''s’’' '%PATH%' 'a\"b\'`},
		{"darwin", "SHELL", "/usr/local/bin/pwsh", `'$it''s’’' '%PATH%' 'a\"b\'`},
		{"windows", "PROMPT", "$P$G", `^"$it's’^" ^"^%PATH^%^" ^"a\\\^"b\\^"`},
	} {
		getenv := func(name string) string { return map[string]string{c.variable: c.value}[name] }
		if got := quote(words, quotingOf(c.system, getenv)); got != agreed+c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
