package data

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"trophic/sim/work"
)

const (
	workbook        = 0               // stands for the separator of cells that need none
	largestUnpacked = 8 * LargestFile // bytes of XML
	macEpochShift   = 1462            // days from Excel's usual first date to that of old Macs
)

// readWorkbook reads the first sheet that has a table.
func (t *Table) readWorkbook(contents []byte) error {
	var book *xlsxreader.XlsxFile
	shift, err := inspect(contents)
	if err == nil {
		err = work.Safely(func() (err error) { book, err = xlsxreader.NewReader(contents); return err })
	}
	if err != nil {
		return fmt.Errorf("this is no xlsx file that can be read (%w): save it as .csv", err)
	}
	t.separator = workbook
	for _, sheet := range book.Sheets {
		rows, err := readSheet(book, sheet, shift)
		if err == nil {
			err = t.arrange(rows)
		}
		if errors.Is(err, errNoTable) {
			continue
		}
		if len(book.Sheets) > 1 {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s has %d sheets, of which %.40q is read", t.Name, len(book.Sheets), sheet))
		}
		return err
	}
	return errNoTable
}

// inspect looks for what the reader does not: damage, excess, an epoch in 1904, and
// a negative index of a text, on which it would panic in a goroutine of its own.
func inspect(contents []byte) (shift float64, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(contents), int64(len(contents)))
	if err != nil {
		return 0, err
	}
	room := int64(largestUnpacked)
	for _, file := range archive.File {
		part, err := file.Open()
		if err != nil {
			return 0, err
		}
		text, err := io.ReadAll(io.LimitReader(part, room))
		room -= int64(len(text))
		switch {
		case err != nil:
			return 0, err
		case room == 0:
			return 0, fmt.Errorf("it unpacks to more than %d MB", largestUnpacked>>20)
		case strings.Contains(file.Name, "sheet") && regexp.MustCompile(`t=["']s["'][^>]*>\s*<(\w+:)?v>[^0-9]`).Match(text):
			return 0, errors.New("a cell is damaged")
		case strings.HasSuffix(file.Name, "workbook.xml") && regexp.MustCompile(`date1904=["'](1|true)`).Match(text):
			shift = macEpochShift
		}
	}
	return shift, nil
}

func readSheet(book *xlsxreader.XlsxFile, sheet string, shift float64) (rows []row, err error) {
	dates := newCalendar(yearFirst)
	for r := range book.ReadRows(sheet) { // to the end, or its goroutine would wait for ever
		if err != nil {
			continue
		}
		if r.Error != nil {
			err = fmt.Errorf("row %d cannot be read: %q", r.Index, r.Error.Error())
			continue
		}
		var cells []string
		for _, c := range r.Cells {
			if c.ColumnIndex() > MostColumns {
				break
			}
			for len(cells) < c.ColumnIndex() {
				cells = append(cells, "")
			}
			cells = append(cells, cellText(c, dates, shift))
		}
		rows, err = appendRow(rows, r.Index, cells)
	}
	return rows, err
}

// cellText writes a fraction with an exponent, so that 1.234 cannot pass for thousands.
func cellText(c xlsxreader.Cell, dates calendar, shift float64) string {
	switch c.Type {
	case xlsxreader.TypeNumerical:
		if value, err := strconv.ParseFloat(c.Value, 64); err == nil && strings.Contains(c.Value, ".") {
			return strconv.FormatFloat(value, 'e', -1, 64)
		}
	case xlsxreader.TypeDateTime:
		if day, ok := dates.read(c.Value); ok {
			return formatDate(day + shift)
		}
	}
	return c.Value
}
