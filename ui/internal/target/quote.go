package target

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/lists"
)

var (
	// Every shell takes these as they are. zsh reads =name as a command's path, and PowerShell a,b as a list.
	bare = regexp.MustCompile(`^[\pL\pN_./:+-][\pL\pN_./:=+-]*$`)
	// Some shell acts on each of these between double quotes.
	actsInDoubleQuotes = regexp.MustCompile("[$`!%\"“”„\n]|\\\\(\\\\|$)")
)

// Quote joins words so that a shell splits them again. Nearly all words are written so that sh, bash, zsh, PowerShell
// and cmd.exe agree on them, since a guest's shell cannot be known. The rest are written for this process's shell.
func Quote(words []string) string { return quote(words, quotingOf(runtime.GOOS, os.Getenv)) }

func quote(words []string, ownWay func(string) string) string {
	return strings.Join(lists.Convert(words, func(word string) string {
		switch word = model.Printable(word); {
		case bare.MatchString(word):
			return word
		case !actsInDoubleQuotes.MatchString(word):
			return `"` + word + `"`
		}
		return ownWay(word)
	}), " ")
}

// quotingOf guesses the shell. On Windows, Git Bash and its kin set SHELL, and cmd.exe sets PROMPT.
func quotingOf(system string, getenv func(string) string) func(string) string {
	switch shell := getenv("SHELL"); {
	case filepath.Base(shell) == "pwsh":
		return forPowerShell
	case system != "windows" || shell != "":
		return SingleQuoted
	case getenv("PROMPT") != "":
		return forCmd
	}
	return forPowerShell
}

// SingleQuoted is a word for a POSIX shell, or for the SSH server, which splits a command in the same way.
func SingleQuoted(word string) string {
	if bare.MatchString(strings.ReplaceAll(word, ",", "")) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// PowerShell takes typographic quotes for plain ones.
var singleQuote = regexp.MustCompile(`['‘’‚‛]`)

func forPowerShell(word string) string { return "'" + singleQuote.ReplaceAllString(word, "$0$0") + "'" }

var (
	beforeQuote  = regexp.MustCompile(`(\\*)("|$)`)
	specialToCmd = regexp.MustCompile(`[()%!^"<>&|]`)
)

// forCmd quotes a word as a Windows program splits its command line, where backslashes count only before a quote.
// Then it hides every special character from cmd.exe, the quotes too, since ^ escapes nothing between them.
func forCmd(word string) string {
	doubled := beforeQuote.ReplaceAllString(word, "$1$1$2")
	return specialToCmd.ReplaceAllString(`"`+strings.ReplaceAll(doubled, `"`, `\"`)+`"`, "^$0")
}
