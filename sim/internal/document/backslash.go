package document

import (
	"regexp"
	"strings"

	"trophic/sim/internal/syntax"
)

// Reading says what a string in double quotes means where TOML's escapes spell LaTeX too: \nu is a new line and u, or ν.
type Reading bool

// The two readings.
const (
	AsTOML  Reading = false
	AsLaTeX Reading = true
)

var (
	backslash   = regexp.MustCompile(`\\(?:[a-zA-Z]+|(?s:.))`)
	rowBreak    = regexp.MustCompile(`^\\\\ +\S`)
	validEscape = regexp.MustCompile(`^\\(?:[btnfre"\\]|[ \t]*\n|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[0-9a-fA-F]{2})`)
)

// backslashes examines a string with its quotes. It is LaTeX for sure if TOML has no meaning for one of
// its backslashes. Otherwise doubt is the offset of the first that is a command, or 0 if there is none or one is not.
func backslashes(raw string) (sure bool, doubt int) {
	if !strings.HasPrefix(raw, `"`) {
		return false, 0
	}
	hasEscape, hasEquation := false, strings.Contains(raw, "=")
	for _, at := range backslash.FindAllStringIndex(raw, -1) {
		switch word := raw[at[0]+1 : at[1]]; {
		case !validEscape.MatchString(raw[at[0]:]):
			return true, 0
		case !syntax.IsCommand(word) && (!hasEquation || !rowBreak.MatchString(raw[at[0]:])):
			hasEscape = hasEscape || strings.TrimLeft(word, "\\ \t\n") != ""
		case doubt == 0:
			doubt = at[0]
		}
	}
	if hasEscape {
		return false, 0
	}
	return false, doubt
}

// keepsBackslashes reports whether a string in double quotes is read as if it had single ones.
func (reading Reading) keepsBackslashes(raw string) bool {
	sure, doubt := backslashes(raw)
	return sure || doubt > 0 && reading == AsLaTeX
}

// unquoted is a string's content, with no escapes read.
func unquoted(raw string) string {
	if len(raw) >= 6 && strings.HasPrefix(raw, `"""`) {
		return strings.TrimPrefix(raw[3:len(raw)-3], "\n")
	}
	return raw[1 : len(raw)-1]
}

// Doubt is the offset of the first backslash in v that the two readings differ on, or 0.
func (v *Value) Doubt() int {
	if _, doubt := backslashes(v.raw); doubt > 0 && v.Kind == String {
		return v.Offset + doubt
	}
	for _, item := range v.Items {
		if doubt := item.Doubt(); doubt > 0 {
			return doubt
		}
	}
	return 0
}
