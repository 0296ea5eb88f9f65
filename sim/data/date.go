package data

import (
	"math"
	"slices"
	"strings"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// The layouts of dates. Only the order of day and month in figures is in doubt.
var (
	yearFirst = []string{"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2006-01", "1/2006", "2.1.2006", "2. 1. 2006", "2006年1月2日",
		"2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006", "Jan 2006", "January 2006", "Jan-2006"}
	dayFirst   = []string{"2/1/2006", "2-1-2006"}
	monthFirst = []string{"1/2/2006", "1-2-2006"}
	shortYears = []string{"2/1/06", "1/2/06", "2.1.06", "2-1-06", "1-2-06", "2-Jan-06", "2 Jan 06", "Jan-06"}
	clocks     = []string{"", " 15:04", " 15:04:05", "T15:04", "T15:04:05", "T15:04:05Z07:00", " 15:04:05Z07:00", "T15:04:05Z0700", " 3:04 PM", " 3:04:05 PM"}
)

// calendar reads dates, and tries first the layout that last served.
type calendar struct{ layouts []string }

func newCalendar(kinds ...[]string) calendar {
	var c calendar
	for _, clock := range clocks {
		for _, date := range slices.Concat(kinds...) {
			c.layouts = append(c.layouts, date+clock)
		}
	}
	return c
}

// read gives days since 1970. Eight digits are a date only in years that have records.
func (c calendar) read(cell string) (day float64, ok bool) {
	if !strings.ContainsAny(cell, "0123456789") || isNumber(cell) && (len(cell) != len("20060102") || cell < "17" || cell > "22") {
		return 0, false
	}
	for i, layout := range c.layouts {
		if date, err := time.Parse(layout, cell); err == nil {
			c.layouts[0], c.layouts[i] = layout, c.layouts[0]
			return float64(date.Unix())/secondsPerDay + float64(date.Nanosecond())/1e9/secondsPerDay, true
		}
	}
	return 0, false
}

// readAll stops at the first cell that is no date.
func (c calendar) readAll(rows []row) (days []float64) {
	for _, r := range rows {
		day, ok := c.read(r.cell(0))
		if !ok {
			break
		}
		days = append(days, day)
	}
	return days
}

// dates reads the first column, if it holds dates.
func (t *Table) dates() (days []float64, dated bool, _ error) {
	days, other := newCalendar(yearFirst, dayFirst).readAll(t.rows), newCalendar(yearFirst, monthFirst).readAll(t.rows)
	if len(other) > len(days) {
		days, other = other, days
	}
	if len(days) < len(t.rows) {
		r := t.rows[len(days)]
		if _, short := newCalendar(shortYears).read(r.cell(0)); short {
			return nil, false, t.fault(r, 0, "leaves the century open: write dates as 2024-01-31")
		}
		if len(days) == 0 || isNumber(t.rows[0].cell(0)) && isNumber(r.cell(0)) {
			return nil, false, nil
		}
		return nil, false, t.fault(r, 0, "is not a date like those above it")
	}
	for k := 0; len(other) == len(days) && k < len(days); k++ {
		if days[k] != other[k] {
			return nil, false, t.fault(t.rows[k], 0, "may have the day or the month first, and no other date tells: write dates as 2024-01-31")
		}
	}
	return days, true, nil
}

func formatDate(day float64) string {
	date := time.UnixMilli(int64(math.Round(day * secondsPerDay * 1000))).UTC()
	return strings.TrimSuffix(date.Format("2006-01-02T15:04:05.999"), "T00:00:00")
}
