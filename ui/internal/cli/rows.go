package cli

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"trophic/ui/internal/lists"
	"trophic/ui/internal/view"
)

// field is one value of a row, as CSV and as JSON have it.
type field struct{ csv, json string }

func numberField(v float64) field {
	text, _ := number(v).MarshalJSON() // it cannot fail
	return field{number(v).String(), string(text)}
}

func textField(text string) field {
	quoted, _ := json.Marshal(text) // nor can this
	return field{view.CSVText(text), string(quoted)}
}

// rows streams a table as CSV, or as JSON of the form {"columns": […], "rows": [[…], …]}.
type rows struct {
	w     io.Writer
	csv   *csv.Writer
	count int
	err   error
}

func newRows(w io.Writer, format view.Format, columns []string) *rows {
	header := lists.Convert(columns, textField)
	r := &rows{w: w}
	if format == view.JSON {
		_, r.err = fmt.Fprintf(w, `{"columns": %s, "rows": [`, jsonList(header))
	} else {
		r.csv = csv.NewWriter(w)
		r.err = r.add(header)
	}
	return r
}

func jsonList(fields []field) string {
	return "[" + lists.Join(fields, func(f field) string { return f.json }) + "]"
}

func (r *rows) add(fields []field) error {
	switch {
	case r.err != nil:
	case r.csv == nil:
		_, r.err = fmt.Fprintf(r.w, "%s\n%s", strings.Repeat(",", min(r.count, 1)), jsonList(fields))
	default:
		r.err = r.csv.Write(lists.Convert(fields, func(f field) string { return f.csv }))
	}
	r.count++
	return r.err
}

func (r *rows) close() error {
	switch {
	case r.err != nil:
	case r.csv == nil:
		_, r.err = io.WriteString(r.w, "\n]}\n")
	default:
		r.csv.Flush()
		r.err = r.csv.Error()
	}
	return r.err
}
