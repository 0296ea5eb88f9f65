package figure

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"

	"trophic/ui/internal/lists"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum/plot's PDF canvas, which encodes text as
// Windows-1252 and so has no Greek. This one embeds the glyphs used, as
// Unicode text that can be searched and copied. It draws only what this
// package needs: text and paths of straight lines.
type pdfCanvas struct {
	doc  *fpdf.Fpdf
	w, h vg.Length
}

func newPDF(w, h vg.Length) pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: w.Points(), Ht: h.Points()}})
	doc.AddUTF8FontFromBytes(typeface.Name(), "", bytes.Clone(dejavusans.TTF))
	doc.SetAutoPageBreak(false, 0)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return pdfCanvas{doc, w, h}
}

// at turns gonum's coordinates, from the bottom left, into fpdf's, from the top left.
func (c pdfCanvas) at(p vg.Point) (x, y float64) { return p.X.Points(), (c.h - p.Y).Points() }

func (c pdfCanvas) Size() (w, h vg.Length)   { return c.w, c.h }
func (c pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c pdfCanvas) Translate(p vg.Point)     { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c pdfCanvas) Rotate(rad float64)       { c.doc.TransformRotate(rad*180/math.Pi, 0, c.h.Points()) }
func (c pdfCanvas) Scale(x, y float64)       { c.doc.TransformScale(100*x, 100*y, 0, c.h.Points()) }
func (c pdfCanvas) Stroke(p vg.Path)         { c.path(p, "D") }
func (c pdfCanvas) Fill(p vg.Path)           { c.path(p, "F") }

func (c pdfCanvas) DrawImage(vg.Rectangle, image.Image) { c.doc.SetErrorf("figures hold no images") }

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.doc.SetDashPattern(lists.Convert(pattern, vg.Length.Points), offset.Points())
}

func (c pdfCanvas) SetColor(ink color.Color) {
	rgb := color.NRGBAModel.Convert(ink).(color.NRGBA)
	r, g, b := int(rgb.R), int(rgb.G), int(rgb.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c pdfCanvas) path(p vg.Path, operation string) {
	for _, part := range p {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.at(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.at(part.Pos))
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("figures hold no curved paths")
		}
	}
	c.doc.DrawPath(operation)
}

func (c pdfCanvas) FillString(face font.Face, p vg.Point, text string) {
	c.doc.SetFont(typeface.Name(), "", face.Font.Size.Points())
	x, y := c.at(p)
	c.doc.Text(x, y, text)
}

func (c pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}
