package target

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"trophic/sim/data"
	"trophic/sim/fit"
	"trophic/sim/model"
	"trophic/ui/internal/view"
)

// DataFlags are the command-line options that read measurements. They are apart from
// ViewFlags, which a server's guests may give, because they name a file.
type DataFlags struct {
	file, origin string
	columns      []string
	given        *pflag.FlagSet
}

// Register adds the flags.
func (f *DataFlags) Register(flags *pflag.FlagSet) {
	f.given = flags
	flags.StringVar(&f.file, "data", "", "`FILE` of measurements: CSV, TSV or xlsx, with time in its first column")
	flags.StringArrayVar(&f.columns, "column", nil, "take a state or output from a column, as `STATE=NAME` (repeatable)")
	flags.StringVar(&f.origin, "t0", "", "the data's `TIME` that is t = 0 (default: its first)")
}

// Apply returns t with the data, and with a run that ends with them unless --t-end says otherwise.
func (f *DataFlags) Apply(t Target) (_ Target, warnings []string, _ error) {
	if !f.given.Changed("data") {
		if f.columns != nil || f.origin != "" {
			return t, nil, errors.New("--column and --t0 need --data")
		}
		return t, nil, nil
	}
	contents, err := readTable(f.file)
	if err != nil {
		return t, nil, err
	}
	table, err := data.Read(f.file, contents)
	if err != nil {
		return t, nil, err
	}
	t.View.Data, err = f.match(t.Scenario.Model, table)
	if err != nil {
		return t, nil, err
	}
	if end := t.View.Data.End(); end > 0 && !f.given.Changed("t-end") {
		t.Scenario.TEnd = end
	}
	return t, table.Warnings, t.Scenario.Check()
}

func (f *DataFlags) match(m *model.Model, table *data.Table) (_ *view.Data, err error) {
	origin, columns, flags := table.Times[0], map[string]string{}, []string{"--data", f.file}
	if f.origin != "" {
		origin, err = table.Time(f.origin)
		if err != nil {
			return nil, fmt.Errorf("--t0: %w", err)
		}
		flags = append(flags, "--t0", f.origin)
	}
	for _, text := range f.columns {
		name, header, ok := strings.Cut(text, "=")
		name = strings.TrimSpace(name)
		if !ok || columns[name] != "" {
			return nil, fmt.Errorf("--column %s: write STATE=NAME, once for each state", text)
		}
		columns[name], flags = header, append(flags, "--column", text)
	}
	matched, err := fit.Match(m, table, columns, origin)
	return &view.Data{Data: matched, Flags: flags}, err
}

// savedData is measurements in a settings file: on the model's clock, and under its names.
type savedData struct {
	Free  []string `toml:"free,omitempty"`
	Table string   `toml:"table,multiline"`
}

func saveData(d *view.Data, m *model.Model) *savedData {
	if d.For(m) == nil {
		return nil
	}
	headers, columns := []string{"t"}, [][]string{data.Numbers(d.Times)}
	for _, column := range d.Columns {
		headers, columns = append(headers, column.Name), append(columns, data.Numbers(column.Values))
	}
	return &savedData{d.Free, data.Join(headers, columns)}
}

func (s *savedData) open(m *model.Model) (*view.Data, error) {
	table, err := data.Read("the saved data", []byte(s.Table))
	if err != nil {
		return nil, err
	}
	matched, err := fit.Match(m, table, nil, 0)
	return &view.Data{Data: matched, Free: s.Free}, err
}

func readTable(path string) ([]byte, error) { return readUpTo(path, data.LargestFile) }

// savedTables opens the copies that settings hold, and never a file.
func savedTables(tables map[string]savedData) model.Opener {
	return func(name string) ([]byte, error) {
		saved, ok := tables[name]
		if !ok {
			return nil, fmt.Errorf("the settings hold no copy of %s", name)
		}
		return []byte(saved.Table), nil
	}
}
