package data

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// separators are tried in this order: a comma may be part of a number, and a space of anything.
const separators = "\t;|, "

func (t *Table) readText(contents []byte) error {
	text, err := decode(contents)
	if err != nil {
		return err
	}
	for _, t.separator = range separators {
		rows, err := split(text, t.separator)
		if err == nil {
			err = t.arrange(rows)
		}
		if !errors.Is(err, errNoTable) {
			return err
		}
	}
	return errNoTable
}

// decode takes what is not Unicode for Windows-1252. Digits are the same in every code page, so
// a wrong guess can only garble a header, which then matches no name.
func decode(contents []byte) (string, error) {
	var code encoding.Encoding = charmap.Windows1252
	starts := func(mark string) bool { return bytes.HasPrefix(contents, []byte(mark)) }
	switch zero := bytes.IndexByte(contents[:min(len(contents), 200)], 0); {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		code = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zero >= 0 && bytes.Count(contents, []byte{0}) > len(contents)/4:
		code = textunicode.UTF16(textunicode.Endianness(zero%2 == 1), textunicode.UseBOM)
	case utf8.Valid(contents), starts("\xef\xbb\xbf"):
		code = textunicode.UTF8
	}
	decoded, err := code.NewDecoder().Bytes(contents)
	text := strings.TrimRight(string(decoded), "\x1a\x00")
	if err != nil || strings.ContainsRune(text, 0) {
		return "", errors.New("the file is neither text nor xlsx")
	}
	return strings.NewReplacer("\ufeff", "", "\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text), nil
}

func split(text string, separator rune) (rows []row, _ error) {
	if separator == ' ' {
		text = regexp.MustCompile(`(?m)^[ \t]+|[ \t]+$`).ReplaceAllString(text, "")
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		number, _ := reader.FieldPos(0)
		for _, cell := range cells {
			// A stray quote would swallow the rows after it without a trace.
			if _, rest, ok := strings.Cut(cell, "\n"); ok && len(cells) > 1 && startsWithDigit(rest) && strings.ContainsRune(rest, separator) {
				return nil, fmt.Errorf("row %d opens a quote that runs over the next rows", number)
			}
		}
		rows, err = appendRow(rows, number, cells)
		if err != nil {
			return nil, err
		}
	}
}

// appendRow cleans the cells, and leaves out a row that is empty.
func appendRow(rows []row, number int, cells []string) ([]row, error) {
	used := 0
	for i, cell := range cells {
		cells[i] = clean(cell)
		if cells[i] != "" {
			used = i + 1
		}
	}
	switch {
	case used == 0:
		return rows, nil
	case len(rows) > MostRows:
		return nil, fmt.Errorf("there are too many rows: the limit is %d", MostRows)
	}
	return append(rows, row{number, cells[:used]}), nil
}

// clean makes a cell one printable line, with plain spaces and digits.
func clean(cell string) string {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return cell
	}
	visible := strings.Map(func(r rune) rune {
		if !unicode.IsSpace(r) && unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}, cell)
	return strings.Join(strings.Fields(norm.NFC.String(width.Fold.String(visible))), " ")
}

func startsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }
