// Package target turns what a person names (a model, a preset, a file, flags)
// into a scenario and a view, and back into a command or a settings file.
package target

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/sim/xpp"
	"trophic/ui/internal/view"
)

// Target is what is being looked at, and how.
type Target struct {
	Scenario model.Scenario
	View     view.Options
	Path     string // the file that holds the model or the data; empty for a built-in model alone

	Warnings []*model.Error // on a settings file itself; its model has its own
}

// Open finds MODEL, MODEL/PRESET, FILE or FILE/PRESET, where a file is a model or
// saved settings. The empty name is the first built-in model.
func Open(name string) (Target, error) {
	if IsModelFile(name) {
		return openFile(name)
	}
	if file := filepath.Dir(name); IsModelFile(file) {
		t, err := openFile(file)
		if err == nil {
			t.Scenario, err = t.Scenario.Model.Scenario(filepath.Base(name))
		}
		return t, err
	}
	name = cmp.Or(name, presets.Names()[0])
	modelName, preset, _ := strings.Cut(name, "/")
	if m, err := presets.Model(modelName); err == nil {
		s, err := m.Scenario(preset)
		return Target{Scenario: s}, err
	}
	if info, err := os.Stat(name); err == nil && !info.IsDir() || filepath.IsAbs(name) || strings.HasPrefix(name, ".") {
		return Target{}, fmt.Errorf("%q is not a model file: its name must end in .toml or .ode", name)
	}
	return Find(presets.All(), name)
}

// Find finds MODEL or MODEL/PRESET among the given models. It never reads a file.
func Find(models []*model.Model, name string) (Target, error) {
	modelName, preset, _ := strings.Cut(name, "/")
	var names []string
	for _, m := range models {
		if m.Name == modelName {
			s, err := m.Scenario(preset)
			return Target{Scenario: s}, err
		}
		names = append(names, m.Name)
	}
	for _, m := range models {
		if slices.ContainsFunc(m.Presets, func(p model.Preset) bool { return p.Name == name }) {
			return Target{}, fmt.Errorf("unknown model %q; did you mean %s/%s?", name, m.Name, name)
		}
	}
	return Target{}, model.Unknown("model", modelName, names)
}

// IsModelFile reports whether a name ends in .toml or .ode, in any case.
func IsModelFile(name string) bool {
	return slices.Contains([]string{".toml", ".ode"}, strings.ToLower(filepath.Ext(name)))
}

func openFile(path string) (Target, error) {
	data, err := ReadFile(path)
	if err != nil {
		if errors.Is(err, os.ErrNotExist) {
			err = withNearestFile(path, err)
		}
		return Target{}, err
	}
	return Parse(path, data)
}

func withNearestFile(path string, err error) error {
	entries, _ := os.ReadDir(filepath.Dir(path)) // without a listing there is just no suggestion
	var names []string
	for _, entry := range entries {
		if IsModelFile(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	if nearest := model.Suggest(filepath.Base(path), names); nearest != "" {
		return fmt.Errorf("%w; did you mean %s?", err, filepath.Join(filepath.Dir(path), nearest))
	}
	return err
}

// Parse reads the contents of a model file or a settings file.
func Parse(path string, data []byte) (Target, error) { return ParseNoting(path, data, func(string) {}) }

// ParseNoting is Parse, and notes the path of each table that the model asks for, whether or not it can be read.
func ParseNoting(path string, data []byte, note func(path string)) (Target, error) {
	beside := func(name string) ([]byte, error) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(path), name)
		}
		note(name)
		return readTable(name)
	}
	parse := model.ParseWith
	if strings.EqualFold(filepath.Ext(path), ".ode") {
		parse = parseODE
	} else if IsSettings(data) {
		return decode(path, data)
	}
	m, err := parse(path, data, beside)
	if err != nil {
		return Target{}, err
	}
	return Target{Scenario: m.Default(), Path: path}, nil
}

// parseODE reads an XPPAUT file, whose tables may be in its own folder or below.
func parseODE(path string, data []byte, open model.Opener) (*model.Model, error) {
	return xpp.ParseWithTables(path, data, func(name string) ([]byte, error) {
		if !filepath.IsLocal(name) {
			return nil, errors.New("it must be in the model's folder, or below it")
		}
		return open(name)
	})
}

// IsBuiltIn reports whether m is a built-in model, and not just named like one.
func IsBuiltIn(m *model.Model) bool {
	builtIn, err := presets.Model(m.Name)
	return err == nil && builtIn == m
}
