package data

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

var errNoTable = errors.New("there is no table here: it needs a row of names, and under it rows that start with a time, as a number or a date")

// arrange finds the header, under any title, and keeps the rows of measurements.
func (t *Table) arrange(rows []row) error {
	dropMargin(rows)
	header := findHeader(rows)
	if header < 0 {
		return errNoTable
	}
	t.Columns, t.rows = slices.Clone(rows[header].cells), nil
	t.Columns[0] = strings.TrimLeft(t.Columns[0], "# ")
	switch first := strings.ToLower(t.Columns[0]); {
	case len(t.Columns) > MostColumns:
		return fmt.Errorf("there are too many columns: the limit is %d", MostColumns)
	case first == "" || first == "unnamed: 0":
		return fmt.Errorf("row %d gives the first column no name: name it if it is the time, and delete it if it numbers the rows", rows[header].number)
	}
	body := rows[header+1:]
	if isUnits(body[0]) {
		body = body[1:]
	}
	for isNote(body[len(body)-1]) {
		body = body[:len(body)-1]
	}
	for _, r := range body {
		switch {
		case isComment(r), slices.Equal(r.cells, t.Columns):
		case len(r.cells) > len(t.Columns), t.separator == ' ' && len(r.cells) < len(t.Columns):
			return fmt.Errorf("row %d has %d cells, and the header in row %d has %d", r.number, len(r.cells), rows[header].number, len(t.Columns))
		default:
			t.rows = append(t.rows, r)
		}
	}
	return nil
}

// dropMargin takes away the empty columns to the left of a table.
func dropMargin(rows []row) {
	margin := MostColumns
	for _, r := range rows {
		margin = min(margin, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
	}
	for i := range rows {
		rows[i].cells = rows[i].cells[margin:]
	}
}

// findHeader is the last row of names before the first of measurements, or −1. A comment serves only for want of another.
func findHeader(rows []row) int {
	header, times := -1, newCalendar(yearFirst, dayFirst, monthFirst, shortYears)
	for i, r := range rows {
		if len(r.cells) < 2 {
			continue
		}
		_, dated := times.read(r.cells[0])
		switch timed := dated || isNumber(r.cells[0]); {
		case timed && header >= 0:
			return header
		case timed, slices.ContainsFunc(r.cells, isNumber) && header >= 0 && len(r.cells) <= len(rows[header].cells):
		case header < 0 || !isUnits(r) && (!isComment(r) || isComment(rows[header])):
			header = i
		}
	}
	return -1
}

func isComment(r row) bool { return strings.HasPrefix(r.cells[0], "#") && !isMissing(r.cells[0]) }

// isUnits recognises a row such as ",kg,kg" or "(d),(kg),(kg)" under the header.
func isUnits(r row) bool {
	return (r.cells[0] == "" || strings.ContainsAny(r.cells[0][:1], "([")) && !slices.ContainsFunc(r.cells, isNumber)
}

// doubtTime warns where another column looks like the time, or like the rest of it.
func (t *Table) doubtTime() {
	namesTime := func(header string) bool {
		return slices.Contains(strings.Fields("t time date year month week day hour"), strings.TrimSuffix(strings.ToLower(header), "s"))
	}
	other := slices.IndexFunc(t.Columns[1:], namesTime)
	repeats := len(slices.Compact(slices.Clone(t.Times))) < len(t.Times)
	if other >= 0 && (repeats || !t.Dated && !namesTime(t.Columns[0])) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: time is read from the first column, %.40q, and not from %q", t.Name, t.Columns[0], t.Columns[1+other]))
	}
}

// isNote recognises a line of prose under a table.
func isNote(r row) bool { return len(r.cells) == 1 && !startsWithDigit(r.cells[0]) }
