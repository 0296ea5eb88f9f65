// Package document reads TOML into a tree that keeps the order of keys and the
// place of everything, so that any later error can name its line and column.
package document

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"trophic/sim/internal/syntax"
)

// Kind is the type of a Value. Its text is its name in a message.
type Kind string

// The kinds of value.
const (
	String Kind = "text in quotes"
	Number Kind = "a number"
	Bool   Kind = "true or false"
	List   Kind = "a list"
	Table  Kind = "a table"
	Date   Kind = "a date"
)

// Value is a TOML value. Offsets count bytes in the document.
type Value struct {
	Kind      Kind
	Key       string // empty in a list
	KeyOffset int
	Offset    int
	Text      string // a string's content, or a number or boolean as written
	Number    float64
	Items     []*Value // of a list or table, in order
	Headers   []int    // in the root: where each line with a [table] or [[table]] starts
	// Lapses, in the root, are the places where TOML 1.0 forbids what was read all the same.
	Lapses []*syntax.Error

	raw     string
	literal bool // a string in double quotes that keeps its backslashes
	byKey   map[string]*Value
	origin  origin
}

// Get returns a table's entry, or nil. A nil table has no entries.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	return v.byKey[key]
}

// End is the offset after a string or a number.
func (v *Value) End() int { return v.Offset + len(v.raw) }

type builder struct {
	text    string
	reading Reading
	parser  unstable.Parser
	lapses  []*syntax.Error
}

// Parse reads a document. Its errors are of type *syntax.Error.
func Parse(text string) (*Value, error) { return AsTOML.Parse(text) }

// Parse reads a document in this way.
func (reading Reading) Parse(text string) (*Value, error) {
	masked, err := mask(text, reading)
	if err != nil {
		return nil, err
	}
	b := &builder{text: text, reading: reading}
	b.parser.Reset(masked)
	root := &Value{Kind: Table}
	current := root
	for err == nil && b.parser.NextExpression() {
		if node := b.parser.Expression(); node.Kind == unstable.KeyValue {
			err = b.assign(current, node)
		} else {
			current, err = b.open(root, node)
		}
	}
	if fault, ok := errors.AsType[*unstable.ParserError](b.parser.Error()); ok && err == nil {
		offset := len(text)
		if fault.Highlight != nil {
			offset = min(offset, cap(masked)-cap(fault.Highlight))
		}
		err = explain(text, offset, fault.Message)
	}
	if err == nil {
		b.checkSpelling(string(masked))
	}
	root.Lapses = slices.SortedStableFunc(slices.Values(b.lapses), func(a, b *syntax.Error) int { return a.Offset - b.Offset })
	return root, err
}

// descend follows a dotted key, making what is missing. fresh tells whether its
// last part is new.
func (b *builder) descend(table *Value, node *unstable.Node) (_ *Value, fresh bool, _ error) {
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		key, offset := string(part.Data), int(part.Raw.Offset)
		if raw := b.raw(part); raw[0] != '"' && raw[0] != '\'' {
			key = raw // the parser saw it masked
		} else if b.reading.keepsBackslashes(raw) {
			key = unquoted(raw)
		}
		if table.Kind == List && len(table.Items) > 0 {
			table = table.Items[len(table.Items)-1]
		}
		if table.Kind != Table {
			return nil, false, syntax.Errorf(offset, "%s is %s, not a table", table.Key, table.Kind)
		}
		fresh = table.byKey[key] == nil
		if fresh {
			if table.byKey == nil {
				table.byKey = map[string]*Value{}
			}
			table.byKey[key] = &Value{Kind: Table, Key: key, KeyOffset: offset, Offset: offset}
			table.Items = append(table.Items, table.byKey[key])
		} else if parts.IsLast() && !reopens(table.byKey[key], node.Kind) {
			return nil, false, syntax.Errorf(offset, "%s is given twice", key)
		}
		table = table.byKey[key]
		b.enter(table, offset, node.Kind, parts.IsLast())
	}
	return table, fresh, nil
}

func reopens(v *Value, by unstable.Kind) bool {
	return by == unstable.ArrayTable && v.Kind == List || by == unstable.Table && v.Kind == Table && v.origin < byHeader
}

func (b *builder) open(root *Value, header *unstable.Node) (*Value, error) {
	table, fresh, err := b.descend(root, header)
	if err != nil {
		return nil, err
	}
	parts := header.Key()
	parts.Next()
	offset := int(parts.Node().Raw.Offset)
	root.Headers = append(root.Headers, strings.LastIndexByte(b.text[:offset], '\n')+1)
	table.origin = max(table.origin, byHeader)
	if header.Kind == unstable.Table {
		return table, nil
	}
	if fresh {
		table.Kind = List
	}
	item := &Value{Kind: Table, Offset: offset}
	table.Items = append(table.Items, item)
	return item, nil
}

func (b *builder) assign(table *Value, pair *unstable.Node) error {
	value, _, err := b.descend(table, pair)
	if err != nil {
		return err
	}
	return b.fill(value, pair.Value())
}

func (b *builder) raw(node *unstable.Node) string {
	return b.text[node.Raw.Offset : node.Raw.Offset+node.Raw.Length]
}

func (b *builder) fill(v *Value, node *unstable.Node) (err error) {
	if node.Raw.Length > 0 {
		v.Offset, v.raw = int(node.Raw.Offset), b.raw(node)
	}
	v.Text, v.origin = string(node.Data), byValue
	switch node.Kind {
	case unstable.String:
		v.Kind, v.literal = String, b.reading.keepsBackslashes(v.raw)
		if v.literal {
			v.Text = unquoted(v.raw)
		}
	case unstable.Bool:
		v.Kind = Bool
	case unstable.Integer, unstable.Float:
		v.Kind, v.Number = Number, number(v.Text)
	case unstable.Array:
		v.Kind = List
		for items := node.Children(); err == nil && items.Next(); {
			item := &Value{Offset: v.Offset}
			v.Items = append(v.Items, item)
			err = b.fill(item, items.Node())
		}
	case unstable.InlineTable:
		v.Kind = Table
		for pairs := node.Children(); err == nil && pairs.Next(); {
			err = b.assign(v, pairs.Node())
		}
	default:
		v.Kind = Date
		b.checkDate(v)
	}
	return err
}

func number(text string) float64 {
	if value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64); err == nil {
		return value
	}
	if value, err := strconv.ParseInt(text, 0, 64); err == nil {
		return float64(value)
	}
	return math.NaN()
}
