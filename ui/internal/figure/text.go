package figure

import (
	"image/color"
	"strings"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
)

// Sizes of type, in points.
const (
	titleSize   = 11
	labelSize   = 9.5
	tickSize    = 8.5
	smallSize   = 7.5
	lineSpacing = 1.45 // times the size; leaves room for subscripts
)

// mostLines bounds a paragraph and the legend, and so the size of the page.
const mostLines = 40

// DejaVu Sans has the Greek letters, subscripts and signs that gonum/plot's
// own fonts lack.
var typeface = font.Font{Typeface: "DejaVu", Variant: "Sans"}

// plainText sets text literally: nothing in a user's label is markup.
var plainText = sync.OnceValue(func() text.Handler {
	face, err := opentype.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{{Font: typeface, Face: face}})}
})

func textStyle(size vg.Length, ink color.Color) text.Style {
	return text.Style{Color: ink, Font: font.From(typeface, size), Handler: plainText()}
}

// printable is s on one line, with a replacement mark for what lies outside
// the Basic Multilingual Plane, which PDF's font tables cannot hold.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= 0xfffe {
			return '\ufffd'
		}
		return r
	}, cell.Plain(s))
}

// A paragraph is text broken into lines.
type paragraph struct {
	lines []string
	style text.Style
}

func setParagraph(s string, style text.Style, width vg.Length) paragraph {
	p := paragraph{style: style}
	for word := range strings.SplitSeq(printable(s), " ") {
		switch last := len(p.lines) - 1; {
		case word == "":
		case len(p.lines) > mostLines:
			p.lines[last] = "…"
			return p
		case last >= 0 && style.Width(p.lines[last]+" "+word) <= width:
			p.lines[last] += " " + word
		default:
			p.lines = append(p.lines, word)
		}
	}
	return p
}

// wrapped is a label of gonum/plot's, in lines that fit the width.
func wrapped(s string, style text.Style, width vg.Length) string {
	const mostLabelLines = 3 // more would take the room of the panel
	lines := setParagraph(s, style, width).lines
	if len(lines) > mostLabelLines {
		return strings.Join(lines[:mostLabelLines], "\n") + "…"
	}
	return strings.Join(lines, "\n")
}

func (p paragraph) height() vg.Length {
	return vg.Length(len(p.lines)) * p.style.Font.Size * lineSpacing
}

func (p paragraph) draw(c draw.Canvas) {
	p.style.YAlign = draw.YTop
	for i, line := range p.lines {
		c.FillText(p.style, vg.Point{X: c.Min.X, Y: c.Max.Y - vg.Length(i)*p.style.Font.Size*lineSpacing}, line)
	}
}
