package target

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/view"
)

// Settings are written in the first format unless they hold measurements, so that any release opens them.
const plainFormat, settingsFormat = 1, 2

var (
	settingsMark = regexp.MustCompile(`(?m)^\s*trophic_settings\s*=`)
	sourceStart  = regexp.MustCompile(`(?m)^source = """\n`)
)

// IsSettings reports whether a file's contents are saved settings, and not a model.
func IsSettings(data []byte) bool {
	text, err := model.Decode(data)
	return err == nil && settingsMark.MatchString(text)
}

// settings is the saved form of a Target. It holds every value, and a copy of any
// model that is not built in, so that it opens the same whatever else changes.
type settings struct {
	Format     int                  `toml:"trophic_settings"`
	Model      string               `toml:"model"`
	Preset     string               `toml:"preset,omitempty"`
	Seed       uint64               `toml:"seed"`
	TEnd       float64              `toml:"t_end"`
	Dt         float64              `toml:"dt,omitempty"`
	Method     model.Method         `toml:"method"`
	Source     string               `toml:"source,multiline,omitempty"`
	Parameters map[string]float64   `toml:"parameters"`
	Initial    map[string]float64   `toml:"initial"`
	View       view.Options         `toml:"view"`
	Data       *savedData           `toml:"data,omitempty"`
	Files      map[string]savedData `toml:"files,omitempty"` // of the model's series
}

// Encode returns the settings file that Open reads back as t.
func Encode(t Target) ([]byte, error) {
	s, m := t.Scenario, t.Scenario.Model
	saved := settings{
		Format: plainFormat, Model: m.Name, Preset: s.Preset, Seed: s.Seed, TEnd: s.TEnd, Dt: s.Dt, Method: s.Method,
		Parameters: naming.Values[float64](m.Params, s.Params), Initial: naming.Values[float64](m.States, s.Init), View: t.View,
	}
	if !IsBuiltIn(m) {
		saved.Source = m.Source
	}
	saved.Data, saved.Files = saveData(t.View.Data, m), map[string]savedData{}
	for name, table := range m.Tables() {
		saved.Files[name] = savedData{Table: table}
	}
	if saved.Data != nil || len(saved.Files) > 0 {
		saved.Format = settingsFormat
	}
	data, err := toml.Marshal(saved)
	if err != nil {
		return nil, fmt.Errorf("cannot save the settings: %w", err)
	}
	data = append([]byte("# Saved settings. Open them with: trophic THIS-FILE\n"), data...)
	if len(data) > model.LargestFile {
		return nil, errors.New("cannot save the settings: with the model and its data, they pass the limit of 1 MB")
	}
	return data, nil
}

func decode(path string, data []byte) (Target, error) {
	text, _ := model.Decode(data) // IsSettings has done so
	// at places an error on the line of a key.
	at := func(key string, err error) (Target, error) {
		line := 1
		if found := regexp.MustCompile(`(?m)^[ \t['"]*`+regexp.QuoteMeta(key)+`['"]?[ \t]*[=\]]`).FindAllStringIndex(text, -1); found != nil {
			line += strings.Count(text[:found[len(found)-1][0]], "\n")
		}
		return Target{}, &model.Error{File: path, Line: line, Column: 1, Message: err.Error()}
	}
	var saved settings
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&saved)
	if (saved.Format < plainFormat || saved.Format > settingsFormat) && (saved.Format != 0 || err == nil) {
		return at("trophic_settings", fmt.Errorf("these settings are in format %d, and this trophic reads up to format %d; upgrade trophic", saved.Format, settingsFormat))
	}
	if err != nil {
		return Target{}, placeTOMLError(path, err)
	}

	t := Target{View: saved.View, Warnings: model.TOMLWarnings(path, text)}
	m, err := presets.Model(saved.Model)
	if saved.Source != "" {
		m, err = model.ParseWith(saved.Model+".toml", []byte(saved.Source), savedTables(saved.Files))
		t.Path = path
	}
	if err != nil {
		return at("model", err)
	}
	if start := sourceStart.FindStringIndex(text); start != nil && saved.Source != "" {
		for _, w := range m.Warnings { // the model's own file may be gone, so they point into its copy
			w.File, w.Line = path, w.Line+strings.Count(text[:start[1]], "\n")
		}
	}
	s, err := m.Scenario(saved.Preset)
	if err != nil {
		return at("preset", err)
	}
	for _, values := range []map[string]float64{saved.Parameters, saved.Initial} {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			s, err = s.With(name, values[name])
			if err != nil {
				return at(name, err)
			}
		}
	}
	s.Seed, s.TEnd, s.Dt, s.Method = saved.Seed, saved.TEnd, saved.Dt, saved.Method
	if err := s.Check(); err != nil {
		return at("t_end", err)
	}
	if err := t.View.Check(m); err != nil {
		return at("view", err)
	}
	if saved.Data != nil {
		t.View.Data, err = saved.Data.open(m)
		if err != nil {
			return at("data", err)
		}
		t.Path = path
	}
	t.Scenario = s
	return t, nil
}

func placeTOMLError(path string, err error) error {
	placed := &model.Error{File: path, Line: 1, Column: 1, Message: err.Error()}
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		placed.Line, placed.Column = unknown.Errors[0].Position()
		placed.Message = fmt.Sprintf("unknown key %q", strings.Join(unknown.Errors[0].Key(), "."))
	} else if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		placed.Line, placed.Column = fault.Position()
	}
	return placed
}
