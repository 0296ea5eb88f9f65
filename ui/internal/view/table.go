package view

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
)

// Table is the data behind a picture, in columns of equal length.
type Table []Column

// Column holds either numbers, with NaN for a gap, or texts.
type Column struct {
	Name    string
	Numbers []float64
	Texts   []string
}

// newTable makes an empty table with these columns, to be filled by add.
func newTable(names ...string) Table {
	return lists.Convert(names, func(name string) Column { return Column{Name: name} })
}

// add appends a row to a table whose text columns come first.
func (t Table) add(texts []string, numbers ...float64) {
	for i, text := range texts {
		t[i].Texts = append(t[i].Texts, text)
	}
	for i, v := range numbers {
		column := &t[len(texts)+i]
		column.Numbers = append(column.Numbers, v)
	}
}

func (t Table) rows() int {
	if len(t) == 0 {
		return 0
	}
	return max(len(t[0].Numbers), len(t[0].Texts))
}

func (t Table) writeCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t))
	for row := -1; row < t.rows(); row++ {
		for i, column := range t {
			switch {
			case row < 0:
				record[i] = CSVText(column.Name)
			case column.Texts != nil:
				record[i] = CSVText(column.Texts[row])
			case math.IsNaN(column.Numbers[row]):
				record[i] = ""
			default:
				record[i] = strconv.FormatFloat(column.Numbers[row], 'g', -1, 64)
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// CSVText is text that a spreadsheet will not take for a formula.
func CSVText(text string) string {
	text = cell.Plain(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}
