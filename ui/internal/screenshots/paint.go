package main

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Sizes in pixels. A cell is one glyph of the font, so that box lines join.
const (
	fontSize              = 23.25
	cellWidth, cellHeight = 14, 27
	baseline              = 21
	margin                = 16
	dotSize               = 4
)

func paint(screen *vt.Emulator, light bool) (*image.RGBA, error) {
	var ink, paper color.Color = color.RGBA{0xdc, 0xdf, 0xe4, 0xff}, color.RGBA{0x15, 0x17, 0x1c, 0xff}
	if light {
		ink, paper = color.RGBA{0x1f, 0x23, 0x28, 0xff}, color.White
	}
	faces := map[bool]font.Face{}
	for bold, file := range map[bool][]byte{false: dejavusansmono.TTF, true: dejavusansmonobold.TTF} {
		parsed, err := opentype.Parse(file)
		if err != nil {
			return nil, err
		}
		faces[bold], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72})
		if err != nil {
			return nil, err
		}
	}
	picture := image.NewRGBA(image.Rect(-margin, -margin, screen.Width()*cellWidth+margin, screen.Height()*cellHeight+margin))
	fill(picture, picture.Bounds(), paper)
	for y := range screen.Height() {
		for x := range screen.Width() {
			cell := screen.CellAt(x, y)
			front, back := cmp.Or(cell.Style.Fg, ink), cmp.Or(cell.Style.Bg, paper)
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				front, back = back, front
			}
			box := image.Rect(0, 0, cellWidth, cellHeight).Add(image.Pt(x*cellWidth, y*cellHeight))
			fill(picture, box, back)
			if cell.Style.Underline != uv.UnderlineNone {
				fill(picture, image.Rect(box.Min.X, box.Max.Y-2, box.Max.X, box.Max.Y-1), front)
			}
			glyph(picture, box, cell.Content, front, faces[cell.Style.Attrs&uv.AttrBold != 0])
		}
	}
	picture.Rect = picture.Rect.Sub(picture.Rect.Min)
	return picture, nil
}

func fill(picture draw.Image, box image.Rectangle, c color.Color) {
	draw.Draw(picture, box, image.NewUniform(c), image.Point{}, draw.Src)
}

// glyph draws braille and blocks itself, as terminals do.
func glyph(picture draw.Image, box image.Rectangle, text string, c color.Color, face font.Face) {
	switch r, _ := utf8.DecodeRuneInString(text); {
	case r >= '⠀' && r <= '⣿':
		for column, bits := range [2][4]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}} {
			for row, bit := range bits {
				if r&bit != 0 {
					corner := box.Min.Add(image.Pt(1+column*cellWidth/2, 1+row*cellHeight/4))
					fill(picture, image.Rect(0, 0, dotSize, dotSize).Add(corner), c)
				}
			}
		}
	case r == '▀':
		box.Max.Y -= cellHeight / 2
		fill(picture, box, c)
	case r >= '▁' && r <= '█':
		box.Min.Y = box.Max.Y - cellHeight*int(r-'▀')/8
		fill(picture, box, c)
	default:
		pen := font.Drawer{Dst: picture, Src: image.NewUniform(c), Face: face, Dot: fixed.P(box.Min.X, box.Min.Y+baseline)}
		pen.DrawString(text)
	}
}
