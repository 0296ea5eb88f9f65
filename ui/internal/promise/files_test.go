package promise

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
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

// model-1.toml has every key of its format, and model-1.txt is what the release read from it.
func TestAModelFileOpensWhole(t *testing.T) {
	m := *open(t, "testdata/model-1.toml").Scenario.Model
	m.Source = ""
	got := sortedSet(leaves("", reflect.ValueOf(m)))
	if *released != "" {
		writeLines(t, "model-1.txt", got)
	}
	for _, line := range without(readLines(t, "model-1.txt"), got) {
		t.Errorf("lost or changed: %s", line)
	}
}

func TestSavedSettingsOpenWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/settings-*.toml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no settings: %v", err)
	}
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
	for _, path := range paths {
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
