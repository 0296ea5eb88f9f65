package data

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

var missing = []string{"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "missing", "-", "--", "–", "—", ".", "?"}

func isMissing(cell string) bool { return slices.Contains(missing, strings.ToLower(cell)) }

func isNumber(cell string) bool {
	_, err := readNumber(cell, '.')
	return err == nil && !isMissing(cell)
}

var (
	errNotNumber = errors.New("is not a number; leave a missing value empty, or write NA")
	errAmbiguous = errors.New("may have a decimal mark or a mark of thousands, and no other number tells: save the file with decimal points, commas between cells and no marks of thousands")
)

// grouped matches digits in threes, such as 1,234,567 or 1 234.5, and in the Indian way.
var grouped = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d\d)*(,\d{3})+(\.\d*)?|(\.\d{3})+(,\d*)?|([ '’]\d{3})+([.,]\d*)?)$`)
})

// decimalMark is the mark that a cell shows to be the decimal one, or 0. That of 1,234 or 1.234 is open.
func decimalMark(cell string) (mark byte, open bool) {
	at := strings.LastIndexAny(cell, ".,")
	switch {
	case at < 0:
		return 0, false
	case !grouped().MatchString(cell) || strings.ContainsAny(cell, " '’"):
		return cell[at], false
	case strings.Count(cell, cell[at:at+1]) > 1:
		return '.' + ',' - cell[at], false
	case strings.IndexAny(cell, ".,") == at:
		return 0, true
	}
	return cell[at], false
}

// readNumber reads a cell. usual is the decimal mark for a cell that leaves it open, or 0 if that is not known.
func readNumber(cell string, usual byte) (float64, error) {
	if isMissing(cell) {
		return math.NaN(), nil
	}
	cell = strings.ReplaceAll(cell, "−", "-")
	mark, open := decimalMark(cell)
	if open {
		mark = usual
	}
	if open && mark == 0 {
		return 0, errAmbiguous
	}
	if grouped().MatchString(cell) {
		cell = strings.Map(func(r rune) rune {
			if r != rune(mark) && strings.ContainsRune(".,'’ ", r) {
				return -1
			}
			return r
		}, cell)
	}
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || math.IsInf(value, 0) || math.IsNaN(value) || strings.ContainsAny(cell, "xX_") {
		return 0, errNotNumber
	}
	return value, nil
}

// shownMark is the decimal mark that all numbers in some columns agree on, or 0.
func (t *Table) shownMark(from, to int) (mark byte) {
	for _, r := range t.rows {
		for _, cell := range r.cells[min(from, len(r.cells)):min(to, len(r.cells))] {
			shown, _ := decimalMark(cell)
			if shown == 0 || shown == mark || !isNumber(cell) || t.separator == workbook && strings.Contains(cell, "e") {
				continue
			}
			if mark != 0 {
				return 0
			}
			mark = shown
		}
	}
	return mark
}

// usualMark decides an open cell by its column, then by the table, and then by what the separator implies.
func (t *Table) usualMark(column int, cell string) byte {
	if mark := t.shownMark(column, column+1); mark != 0 {
		return mark
	}
	if mark := t.shownMark(0, len(t.Columns)); mark == '.' || mark == ',' && t.separator != ',' {
		return mark
	}
	if t.separator != ';' && strings.Contains(cell, ".") {
		return '.'
	}
	return 0
}

func (t *Table) numbers(column int) ([]float64, error) {
	values, usual := make([]float64, len(t.rows)), byte(0)
	for k, r := range t.rows {
		var err error
		values[k], err = readNumber(r.cell(column), usual)
		if errors.Is(err, errAmbiguous) {
			usual = t.usualMark(column, r.cell(column))
			values[k], err = readNumber(r.cell(column), usual)
		}
		if errors.Is(err, errNotNumber) && column == 0 {
			err = errors.New("is not a time: write a number, or a date as 2024-01-31")
		}
		if err != nil {
			return nil, t.fault(r, column, err.Error())
		}
	}
	return values, nil
}

// checkCodes refuses the numbers that loggers write for a missing value, unless other values come near them.
func (t *Table) checkCodes(column int, values []float64) error {
	isCode := func(v float64) bool { return v == -999 || v == -9999 || v == -99.9 || v == -999.9 || v == -99 }
	k := slices.IndexFunc(values, isCode)
	if k < 0 || slices.ContainsFunc(values, func(v float64) bool { return v < values[k]/2 && !isCode(v) }) {
		return nil
	}
	return t.fault(t.rows[k], column, "looks like a code for a missing value: leave the cell empty, or write NA")
}

func (t *Table) fault(r row, column int, problem string) error {
	return fmt.Errorf("row %d, column %.40q: %.40q %s", r.number, t.Columns[column], r.cell(column), problem)
}
