package model

import (
	"errors"
	"math"
	"slices"

	"trophic/sim/data"
	"trophic/sim/internal/document"
)

// Opener gives the contents of a file that a model names.
type Opener func(name string) ([]byte, error)

func opensNothing(string) ([]byte, error) {
	return nil, errors.New("no file can be read from here: list the points as t and values")
}

// usedTable is a file of series, and the columns that are read from it.
type usedTable struct {
	*data.Table
	columns []int
}

// Tables is, by file name, CSV with all that the model's series take from that file.
func (m *Model) Tables() map[string]string {
	tables := map[string]string{}
	for name, table := range m.tables {
		tables[name], _ = table.CSV(table.columns...) // these columns have been read
	}
	return tables
}

func (r *reader) table(file *document.Value) *usedTable {
	if !r.is(file, document.String) {
		return nil
	}
	if known := r.model.tables[file.Text]; known != nil {
		return known
	}
	contents, err := r.open(file.Text)
	if !r.check(file, err) {
		return nil
	}
	table, err := data.Read(file.Text, contents)
	if !r.check(file, err) {
		return nil
	}
	for _, warning := range table.Warnings {
		r.model.Warnings = append(r.model.Warnings, r.errorAt(file.Offset, warning))
	}
	r.model.tables[file.Text] = &usedTable{Table: table}
	return r.model.tables[file.Text]
}

// filedPoints reads the named column, or else the one named like the series, or else the only one.
func (r *reader) filedPoints(entry *document.Value) (times, values []float64) {
	file, name := entry.Get("file"), entry.Key
	table := r.table(file)
	if table == nil {
		return nil, nil
	}
	if named := entry.Get("column"); named != nil {
		name = r.text(named)
	} else if len(table.Columns) == 2 {
		name = table.Columns[1]
	}
	column, err := table.Find(name)
	if !r.check(file, err) {
		return nil, nil
	}
	all, err := table.Values(column)
	if !r.check(file, err) {
		return nil, nil
	}
	if !slices.Contains(table.columns, column) {
		table.columns = append(table.columns, column)
	}
	origin := r.origin(entry.Get("t0"), table.Table)
	for k, v := range all {
		switch t, last := table.Times[k]-origin, len(times)-1; {
		case math.IsNaN(v):
		case last < 0 || t > times[last]:
			times, values = append(times, t), append(values, v)
		case v != values[last]:
			r.fail(file.Offset, "%s: row %d gives %s a second value at the same time", table.Name, table.Row(k), entry.Key)
		}
	}
	if times == nil {
		r.fail(file.Offset, "%s: the column %q is empty", table.Name, name)
	}
	return times, values
}

// origin is the table's time that is t = 0: by default its first date, or 0 if its times are numbers.
func (r *reader) origin(t0 *document.Value, table *data.Table) float64 {
	switch {
	case t0 != nil:
		origin, err := table.Time(t0.Text)
		r.check(t0, err)
		return origin
	case table.Dated:
		return table.Times[0]
	}
	return 0
}
