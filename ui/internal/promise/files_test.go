package promise

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"trophic/ui/internal/target"
)

func open(t *testing.T, path string) target.Target {
	t.Helper()
	opened, err := target.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func find(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no %s: %v", pattern, err)
	}
	return paths
}

// Between them the models have every key of their format. Beside each is what the releases read from it.
func TestAModelFileOpensWhole(t *testing.T) {
	for _, path := range find(t, "model-*.toml") {
		m, record := *open(t, path).Scenario.Model, strings.TrimSuffix(filepath.Base(path), ".toml")+".txt"
		m.Source, m.Warnings = "", nil
		got := leaves("", reflect.ValueOf(m))
		if *released != "" {
			writeLines(t, record, union(readLines(t, record), got))
		}
		for _, line := range without(readLines(t, record), got) {
			t.Errorf("%s has lost or changed %s", path, line)
		}
	}
}

// The rows in paths.txt are from the release that saved the file. Those called "saved" came straight from its explorer.
func TestEverySavedFileHasItsPathGuarded(t *testing.T) {
	transcript := strings.Join(readLines(t, "paths.txt"), "\n")
	for _, path := range append(find(t, "settings-*.toml"), find(t, "model-*.toml")...) {
		if !strings.Contains(transcript, "$ run "+filepath.ToSlash(path)) {
			t.Errorf("paths.txt does not run %s", path)
		}
	}
}

func TestSavedSettingsOpenWhole(t *testing.T) {
	values := func(data []byte, err error) []string {
		if err != nil {
			t.Fatal(err)
		}
		var table map[string]any
		if err := toml.Unmarshal(data, &table); err != nil {
			t.Fatal(err)
		}
		delete(table, "trophic_settings") // they may be saved again in a later format
		return leaves("", reflect.ValueOf(table))
	}
	for _, path := range find(t, "settings-*.toml") {
		for _, line := range without(values(os.ReadFile(path)), values(target.Encode(open(t, path)))) {
			t.Errorf("%s, opened and saved, has lost %s", path, line)
		}
	}
}

// leaves lists the exported numbers and texts in a value that are not zero, with their paths.
func leaves(path string, v reflect.Value) (found []string) {
	switch v.Kind() {
	case reflect.Invalid:
	case reflect.Pointer, reflect.Interface:
		return leaves(path, v.Elem())
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				found = append(found, leaves(path+"."+field.Name, value)...)
			}
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, value := range v.Seq2() {
			found = append(found, leaves(fmt.Sprintf("%s[%v]", path, key), value)...)
		}
	default:
		if !v.IsZero() {
			return []string{fmt.Sprintf("%s = %#v", path, v)}
		}
	}
	return found
}
