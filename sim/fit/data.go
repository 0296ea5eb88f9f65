package fit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"trophic/sim/data"
	"trophic/sim/model"
)

// Data is measurements of states and outputs, on the model's clock. Treat it as immutable.
type Data struct {
	Times   []float64 // from 0 on, in order
	Columns []Column
}

// Column is the measurements of one state or output, with NaN where there is none.
type Column struct {
	Name   string // the model's
	Values []float64
}

// Match takes from a table the columns that are named like a state or output of m, in any case.
// columns gives the header for any name that differs. origin is the table's time that is t = 0.
func Match(m *model.Model, table *data.Table, columns map[string]string, origin float64) (*Data, error) {
	if origin > table.Times[0] {
		return nil, fmt.Errorf("%s: row %d comes before t = 0, where the model starts", table.Name, table.Row(0))
	}
	d := &Data{}
	for _, t := range table.Times {
		d.Times = append(d.Times, t-origin)
	}
	if !(d.End() <= model.LongestTime) {
		return nil, fmt.Errorf("%s: the times span more than %g", table.Name, model.LongestTime)
	}
	found, err := findColumns(m, table, columns)
	if err != nil {
		return nil, err
	}
	for _, i := range slices.Sorted(maps.Keys(found)) {
		values, err := table.Values(found[i])
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(values, finite) {
			d.Columns = append(d.Columns, Column{measurable(m)[i], values})
		}
	}
	if d.Columns == nil {
		return nil, fmt.Errorf("%s: the columns that match the model are empty", table.Name)
	}
	return d, nil
}

// findColumns gives the column for each measurable that has one.
func findColumns(m *model.Model, table *data.Table, columns map[string]string) (map[int]int, error) {
	names, found := measurable(m), map[int]int{}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		i := indexOf(m, name)
		if i < 0 {
			return nil, model.Unknown("state or output", name, names)
		}
		column, err := table.Find(columns[name])
		if err != nil {
			return nil, err
		}
		found[i] = column
	}
	if m.StateIndex(table.Columns[0]) >= 0 && table.Columns[0] != "t" {
		return nil, fmt.Errorf("%s: the first column must be the time, and it is the state %s", table.Name, table.Columns[0])
	}
	chosen := maps.Clone(found)
	for column, header := range table.Columns {
		i := indexOf(m, header)
		if column == 0 || i < 0 || chosen[i] > 0 || slices.Contains(slices.Collect(maps.Values(chosen)), column) {
			continue
		}
		if found[i] > 0 {
			return nil, fmt.Errorf("%s: columns %d and %d are both named like %s", table.Name, found[i]+1, column+1, names[i])
		}
		found[i] = column
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s: no column is named like a state or output (%.200s): after the time it has %.200s; pair them with --column %s=NAME",
			table.Name, strings.Join(names, ", "), fmt.Sprintf("%q", table.Columns[1:]), names[0])
	}
	return found, nil
}

// measurable lists the states, and then the outputs.
func measurable(m *model.Model) []string {
	names := model.Names(m.States)
	for _, output := range m.Outputs {
		names = append(names, output.Name)
	}
	return names
}

// indexOf finds a name among the measurable: as it is, or else in any case if only one matches so.
func indexOf(m *model.Model, name string) int {
	names := measurable(m)
	if i := max(m.StateIndex(name), slices.Index(names, name)); i >= 0 {
		return i
	}
	alike := func(other string) bool { return strings.EqualFold(name, other) }
	i := slices.IndexFunc(names, alike)
	if slices.ContainsFunc(names[i+1:], alike) {
		return -1
	}
	return i
}

// End is the last time.
func (d *Data) End() float64 { return d.Times[len(d.Times)-1] }

// Of is the measurements of a state or output, or nil. A nil Data has none.
func (d *Data) Of(name string) []float64 {
	if d == nil {
		return nil
	}
	for _, column := range d.Columns {
		if column.Name == name {
			return column.Values
		}
	}
	return nil
}

// Suits reports whether d measures anything in m.
func (d *Data) Suits(m *model.Model) bool {
	return slices.ContainsFunc(measurable(m), func(name string) bool { return d.Of(name) != nil })
}

// point is one measurement, of the measurable with an index.
type point struct {
	time, value float64
	of          int
}

// points are in order of time.
func (d *Data) points(m *model.Model) (points []point) {
	names := measurable(m)
	for k, t := range d.Times {
		for _, column := range d.Columns {
			if i := slices.Index(names, column.Name); i >= 0 && !math.IsNaN(column.Values[k]) {
				points = append(points, point{t, column.Values[k], i})
			}
		}
	}
	return points
}

// compared are the points as the misfit takes them.
func (d *Data) compared(m *model.Model, log bool) ([]point, error) {
	if d == nil || !d.Suits(m) {
		return nil, errors.New("there are no measurements of this model's states or outputs")
	}
	points := d.points(m)
	for k, p := range points {
		switch {
		case m.IsMap() && p.time != math.Floor(p.time):
			return nil, fmt.Errorf("a map has values at whole times only, and there is a measurement at t = %g", p.time)
		case log && p.value <= 0:
			return nil, fmt.Errorf("%s is measured as %g at t = %g, which has no logarithm", measurable(m)[p.of], p.value, p.time)
		case log:
			points[k].value = math.Log(p.value)
		}
	}
	return points, nil
}
