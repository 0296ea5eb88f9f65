// Package data reads tables of measurements as people save them: CSV, TSV or xlsx. The first
// column is time. What could be read in two ways is an error, which names its row.
package data

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The limits on a table.
const (
	LargestFile = 8 << 20 // bytes
	MostRows    = 200_000
	MostColumns = 500
)

// Table is measurements in order of time. It is immutable. Times may repeat.
type Table struct {
	Name     string    // for messages
	Columns  []string  // the headers, that of time first
	Times    []float64 // dates are days since 1970
	Dated    bool
	Warnings []string

	rows      []row
	separator rune
}

// row is a line of a file, with its number there.
type row struct {
	number int
	cells  []string
}

func (r row) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// Read reads a file's contents. The name serves for messages only.
func Read(name string, contents []byte) (*Table, error) {
	t := &Table{Name: name}
	var err error
	switch {
	case len(contents) > LargestFile:
		err = fmt.Errorf("the file is too large: the limit is %d MB", LargestFile>>20)
	case bytes.HasPrefix(contents, []byte("PK\x03\x04")):
		err = t.readWorkbook(contents)
	case bytes.HasPrefix(contents, []byte("\xd0\xcf\x11\xe0")):
		err = fmt.Errorf("this is an old or locked Excel file: save it as .xlsx or .csv")
	default:
		err = t.readText(contents)
	}
	if err == nil {
		err = t.readTimes()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t.doubtTime()
	return t, nil
}

func (t *Table) readTimes() (err error) {
	t.Times, t.Dated, err = t.dates()
	if err == nil && !t.Dated {
		t.Times, err = t.numbers(0)
	}
	if err != nil {
		return err
	}
	if k := slices.IndexFunc(t.Times, math.IsNaN); k >= 0 {
		return fmt.Errorf("row %d has no time in its first column", t.rows[k].number)
	}
	order := make([]int, len(t.rows))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.Times[a], t.Times[b]) })
	times, rows := slices.Clone(t.Times), slices.Clone(t.rows)
	for k, from := range order {
		t.Times[k], t.rows[k] = times[from], rows[from]
	}
	return nil
}

// Row is the number in the file of the k-th row in time.
func (t *Table) Row(k int) int { return t.rows[k].number }

// Find is the position of the column of measurements with a name, in any case unless that is ambiguous.
func (t *Table) Find(name string) (int, error) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []int
		for column, header := range t.Columns {
			if column > 0 && same(header, clean(name)) {
				found = append(found, column)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		} else if found != nil {
			return 0, fmt.Errorf("%s: columns %d and %d are both called %q", t.Name, found[0]+1, found[1]+1, name)
		}
	}
	return 0, fmt.Errorf("%s has no column %q: after the time it has %.200s", t.Name, name, fmt.Sprintf("%q", t.Columns[1:]))
}

// Values are the numbers in a column, with NaN where one is missing. A column that nobody asks for may hold anything.
func (t *Table) Values(column int) ([]float64, error) {
	values, err := t.numbers(column)
	if err == nil {
		err = t.checkCodes(column, values)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return values, nil
}

// Time reads a time of the table's kind: a number, or a date as 2024-01-31.
func (t *Table) Time(text string) (float64, error) {
	if t.Dated {
		if day, ok := newCalendar(yearFirst).read(clean(text)); ok {
			return day, nil
		}
		return 0, fmt.Errorf("the times in %s are dates, so write a date as 2024-01-31, not %q", t.Name, text)
	}
	value, err := readNumber(clean(text), '.')
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("the times in %s are numbers, and %q is not", t.Name, text)
	}
	return value, nil
}

// CSV writes the times and the given columns so that Read gives the same values.
func (t *Table) CSV(columns ...int) (string, error) {
	times := Numbers(t.Times)
	if t.Dated {
		for k, day := range t.Times {
			times[k] = formatDate(day)
		}
	}
	headers, texts := []string{"time"}, [][]string{times}
	for _, column := range columns {
		values, err := t.Values(column)
		if err != nil {
			return "", err
		}
		headers, texts = append(headers, t.Columns[column]), append(texts, Numbers(values))
	}
	return Join(headers, texts), nil
}

// Numbers writes values in full, with NaN as an empty cell.
func Numbers(values []float64) []string {
	texts := make([]string, len(values))
	for k, v := range values {
		if !math.IsNaN(v) {
			texts[k] = strconv.FormatFloat(v, 'g', -1, 64)
		}
	}
	return texts
}

// Join makes CSV of columns of equal length.
func Join(headers []string, columns [][]string) string {
	records := [][]string{headers}
	for k := range columns[0] {
		record := make([]string, len(columns))
		for c, column := range columns {
			record[c] = column[k]
		}
		records = append(records, record)
	}
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(records) // a Builder has no errors
	return text.String()
}
