package promise

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Values are left free here, so that a wrong verdict can be corrected.
func TestCommandsKeepTheirFlagsKeysAndColumns(t *testing.T) {
	replay(t, "shapes.txt", shape, union, func(t *testing.T, got, want []string) {
		for _, line := range without(want, got) {
			extends := func(header string) bool { return strings.HasPrefix(header, line+",") }
			if !strings.HasPrefix(line, columns) || !slices.ContainsFunc(got, extends) {
				t.Errorf("lost or changed: %s", line)
			}
		}
		if t.Failed() {
			t.Logf("not in the release:\n%s", strings.Join(without(got, want), "\n"))
		}
	})
}

const columns = "columns "

// shape is what a script may rely on in a command's output, one fact to a line.
func shape(t *testing.T, args []string) []string {
	if last := len(args) - 1; args[last] == "--help" { // only the long help has every flag
		return commandsAndFlags(output(t, append([]string{"help"}, args[:last]...)))
	}
	text := output(t, args)
	if slices.Contains(args, "--json") {
		var table struct{ Columns []string }
		facts := keys(t, "json", json.RawMessage(text))
		if json.Unmarshal([]byte(text), &table) == nil && table.Columns != nil {
			facts = append(facts, columns+strings.Join(table.Columns, ","))
		}
		return sortedSet(facts)
	}
	header, _, _ := strings.Cut(text, "\n")
	return []string{columns + header}
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)( \S)?`)
)

func commandsAndFlags(help string) (facts []string) {
	for _, found := range commandLine.FindAllStringSubmatch(help, -1) {
		facts = append(facts, "command "+found[1])
	}
	for _, found := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long := found[1], found[2]
		if found[3] != "" {
			long += " VALUE"
		}
		facts = append(facts, long)
		if short != "" {
			facts = append(facts, short+" is "+long)
		}
	}
	return sortedSet(facts)
}

// keys lists the path and type of everything in a JSON value. A null promises its key alone.
func keys(t *testing.T, path string, value json.RawMessage) []string {
	t.Helper()
	var object map[string]json.RawMessage
	var array []json.RawMessage
	var facts []string
	var err error
	switch value[0] {
	case '{':
		err = json.Unmarshal(value, &object)
		facts = []string{path + " object"}
	case '[':
		err = json.Unmarshal(value, &array)
		facts = []string{path + " array"}
	case '"':
		facts = []string{path + " string"}
	case 't', 'f':
		facts = []string{path + " boolean"}
	case 'n':
		if *released != "" {
			return []string{path + " present"}
		}
	default:
		facts = []string{path + " number"}
	}
	if err != nil {
		t.Fatal(err)
	}
	if *released == "" {
		facts = append(facts, path+" present")
	}
	for key, member := range object {
		facts = append(facts, keys(t, path+"."+key, member)...)
	}
	for _, item := range array {
		facts = append(facts, keys(t, path+"[]", item)...)
	}
	return sortedSet(facts)
}
