package view

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

// Format is a kind of file that a picture can be saved as, named by its ending.
type Format string

// The formats.
const (
	PNG         = Format(figure.PNG)
	SVG         = Format(figure.SVG)
	PDF         = Format(figure.PDF)
	CSV  Format = "csv"
	JSON Format = "json"
)

var formats = []Format{PNG, SVG, PDF, CSV, JSON}

// FormatOf is the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if !slices.Contains(formats, format) {
		return "", fmt.Errorf("cannot tell the format of %q: end its name in .png, .svg, .pdf, .csv or .json", path)
	}
	return format, nil
}

// Export writes a picture of s as a figure or as data. One from Render is fine enough for print.
func Export(w io.Writer, p Picture, s model.Scenario, format Format) error {
	if len(p.Scene.Panels) == 0 {
		return &Inapplicable{p.Scene.Message}
	}
	switch format {
	case CSV:
		return p.Table.writeCSV(w)
	case JSON:
		return writeJSON(w, p, s)
	}
	return figure.Write(w, p.withOverlay(s), figure.Format(format), caption(s))
}

// caption gives all that is needed to make a figure again.
func caption(s model.Scenario) string {
	const digits = 10 // keeps any typed value, and drops rounding error
	// No-break spaces keep each "name = value" on one line.
	list := func(variables []model.Variable, values []float64) string {
		items := make([]string, len(values))
		for i, v := range values {
			items[i] = variables[i].Symbol + "\u00a0=\u00a0" + cell.Number(v, digits)
		}
		return strings.Join(items, ", ")
	}
	m, text := s.Model, naming.Scenario(s)
	if m.Title != "" && m.Title != text {
		text = m.Title + " (" + text + ")"
	}
	if len(m.Params) > 0 {
		text += ". Parameters:\u00a0" + list(m.Params, s.Params)
	}
	text += fmt.Sprintf(". Start:\u00a0%s. Seed\u00a0%d", list(m.States, s.Init), s.Seed)
	if s.Noisy() {
		text += fmt.Sprintf("; %s noise, method %s", m.Calculus.Title(), s.Method)
		if s.Dt > 0 {
			text += ", dt\u00a0=\u00a0" + cell.Number(s.Dt, digits)
		}
	}
	if s.Method == model.Individuals {
		text += "; whole individuals"
	}
	return text + "."
}

type jsonPicture struct {
	Model      string                     `json:"model"`
	Preset     string                     `json:"preset,omitempty"`
	View       Kind                       `json:"view"`
	Parameters map[string]float64         `json:"parameters"`
	Initial    map[string]float64         `json:"initial"`
	TEnd       float64                    `json:"t_end"`
	Seed       uint64                     `json:"seed"`
	Notes      []string                   `json:"notes,omitempty"`
	Columns    []string                   `json:"columns"`
	Data       map[string]json.RawMessage `json:"data"`
}

func writeJSON(w io.Writer, p Picture, s model.Scenario) error {
	out := jsonPicture{
		Model: s.Model.Name, Preset: s.Preset, View: p.Kind, TEnd: s.TEnd, Seed: s.Seed, Notes: p.Scene.Notes,
		Parameters: naming.Values[float64](s.Model.Params, s.Params), Initial: naming.Values[float64](s.Model.States, s.Init),
		Data: map[string]json.RawMessage{},
	}
	for _, column := range p.Table {
		data, err := column.marshal()
		if err != nil {
			return err
		}
		name := column.Name
		for out.Data[name] != nil { // a user's state may share a name with one of our columns
			name += "_"
		}
		out.Columns, out.Data[name] = append(out.Columns, name), data
	}
	return json.NewEncoder(w).Encode(out)
}

// marshal writes a number that is not finite as null.
func (c Column) marshal() ([]byte, error) {
	if c.Texts != nil {
		return json.Marshal(c.Texts)
	}
	numbers := make([]*float64, len(c.Numbers))
	for i := range numbers {
		if scene.Finite(c.Numbers[i]) {
			numbers[i] = &c.Numbers[i]
		}
	}
	return json.Marshal(numbers)
}
