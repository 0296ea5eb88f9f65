package data

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func workbookOf(sheet string) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="a" sheetId="1" r:id="rId1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/styles.xml":              `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml":       `<sst><si><t>day</t></si><si><t>N</t></si></sst>`,
		"xl/worksheets/sheet1.xml":   `<worksheet><sheetData>` + sheet + `</sheetData></worksheet>`,
	} {
		part, _ := archive.Create(name)
		fmt.Fprint(part, text)
	}
	_ = archive.Close()
	return file.String()
}

func utf16(text string, order unicode.Endianness) string {
	encoded, _ := unicode.UTF16(order, unicode.IgnoreBOM).NewEncoder().String(text)
	return encoded
}

// Each file gives its days from the first and its column n, or an error with the given words.
var files = map[string]string{
	"t,n\n0,1.5\n1,1.234\n":                                 "[0 1] [1.5 1.234]",
	"\ufeffsep=;\r\nt;N\r\n1;1,234\r\n0;1,5\r\n":            "[0 1] [1.5 1.234]",
	"t;n\n0;1.234\n1;2,5\n":                                 "[0 1] [1234 2.5]",
	"t,n\n0,\"1,234\"\n1,\"1,234,567\"\n":                   "[0 1] [1234 1.234567e+06]",
	"Relev\xe9s, 2020,\n\n,,\nt,n,note\n0,NA,a\n2,3\nEnd\n": "[0 2] [NaN 3]",
	"t,n\n0,\n1,−2\n":                                       "[0 1] [NaN -2]",
	"# t n\n":                                               "no table",
	"  t   n\n  0   1\n 10   2\n":                           "[0 10] [1 2]",
	utf16("t\tn\n0\t1 000\n", unicode.LittleEndian):         "[0] [1000]",
	utf16("t\tn\n0\t1\n", unicode.BigEndian):                "[0] [1]",
	"t,n\n2024-02-28,1\n2024-03-01T12:00,2\n":               "[0 2.5] [1 2]",
	"t,n\n20240131,1\n20240201,2\n":                         "[0 1] [1 2]",
	"t,n\n31/01/2024,1\n01/02/2024,2\n":                     "[0 1] [1 2]",
	"t,n\n1/31/2024,1\n2/1/2024,2\n":                        "[0 1] [1 2]",
	"t,n\n01/02/2024,1\n01/03/2024,2\n":                     `row 2, column "t": "01/02/2024" may have the day or the month first`,
	"t,n\n1/31/68,1\n":                                      "century",
	"t;n\n0;1,234\n":                                        `row 2, column "n": "1,234" may have a decimal mark`,
	"t,n\n0,1,5\n":                                          "row 2 has 3 cells",
	"t,n\n19O0,1\n1901,2\n":                                 `row 2, column "t": "19O0" is not a time`,
	"t,n\n0,1\n,2\n":                                        "row 3 has no time",
	"t,n\n0,1\n1,<5\n":                                      `row 3, column "n": "<5" is not a number`,
	"t,n\n0,1\n1,-999\n":                                    "code for a missing value",
	"t,n,note\n0,1,\"a\n1,2,b\n":                            "row 2 opens a quote",
	",t,n\n1,0,1\n":                                         "no name",
	"t,n\n,kg\n0,1\n":                                       "[0] [1]",
	"n,year\n5,1900\n":                                      "not from",
	"year,month,n\n1900,1,5\n1900,2,6\n":                    "not from",
	"t,n,n\n0,1,2\n":                                        "both called",
	workbookOf(`<row r="1"><c r="B1" t="s"><v>0</v></c><c r="C1" t="s"><v>1</v></c></row><row r="3"><c r="B3" s="1"><v>45000</v></c><c r="C3"><v>1.234</v></c></row>` +
		`<row r="4"><c r="B4" s="1"><v>45007</v></c></row>`): "[0 7] [1.234 NaN]",
	workbookOf(`<row r="1"><c r="A1" t="s"><v>-1</v></c></row>`): "damaged",
}

func describe(contents string) string {
	t, err := Read("f", []byte(contents))
	if err != nil {
		return err.Error()
	}
	if t.Warnings != nil {
		return t.Warnings[0]
	}
	column, err := t.Find("n")
	if err != nil {
		return err.Error()
	}
	values, err := t.Values(column)
	if err != nil {
		return err.Error()
	}
	days := slices.Clone(t.Times)
	for k := range days {
		days[k] -= t.Times[0]
	}
	return fmt.Sprint(days, values)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for contents, want := range files {
		if got := describe(contents); !strings.Contains(got, want) {
			t.Errorf("%.80q gives %s, want %s", contents, got, want)
		}
	}
}

// FuzzRead checks that whatever is read is in order, and comes back the same from its CSV.
func FuzzRead(f *testing.F) {
	for contents := range files {
		f.Add([]byte(contents))
	}
	f.Fuzz(func(t *testing.T, contents []byte) {
		table, err := Read("f", contents)
		if err != nil {
			return
		}
		if len(table.Times) == 0 || !slices.IsSorted(table.Times) {
			t.Fatalf("the times are %v", table.Times)
		}
		text, err := table.CSV(1)
		if err != nil || table.Columns[1] == "" {
			return
		}
		again, err := Read("f", []byte(text))
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if second, err := again.CSV(1); second != text {
			t.Fatalf("%q came back as %q, %v", text, second, err)
		}
	})
}
