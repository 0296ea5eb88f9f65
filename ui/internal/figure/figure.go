// Package figure draws a scene for print with gonum/plot: PNG, SVG or PDF, on
// white, with the legend above the panels and a caption below them.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"trophic/ui/internal/scene"
)

// Format is a kind of figure file, named by its ending.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// A figure is as wide as the text of a journal's page.
const (
	pageWidth    = 7 * vg.Inch
	singleHeight = 4 * vg.Inch   // of a lone panel
	rowHeight    = 1.7 * vg.Inch // of each of several rows
	besideHeight = 2.6 * vg.Inch // of one row of several panels
	margin       = 10
	gap          = 8
	pngDPI       = 300 // what journals ask for
)

// Write draws s with its title, legend and notes, and then the caption.
func Write(w io.Writer, s scene.Scene, format Format, caption string) error {
	if len(s.Panels) == 0 {
		return fmt.Errorf("nothing to draw: %s", s.Message)
	}
	page := newPage(s, caption)
	var canvas vg.CanvasWriterTo
	switch format {
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(pageWidth, page.height()), vgimg.UseDPI(pngDPI))}
	case SVG:
		canvas = newSVG(pageWidth, page.height())
	case PDF:
		canvas = newPDF(pageWidth, page.height())
	default:
		return fmt.Errorf("%q is not a format of figures", format)
	}
	page.draw(draw.New(canvas))
	_, err := canvas.WriteTo(w)
	return err
}

// A page is a scene with its text set in lines.
type page struct {
	scene.Scene
	title, notes, caption paragraph
	legend                legend
}

func newPage(s scene.Scene, caption string) page {
	const width = pageWidth - 2*margin
	return page{
		Scene:   s,
		title:   setParagraph(s.Title, textStyle(titleSize, color.Black), width),
		notes:   setParagraph(strings.Join(s.Notes, " "), textStyle(smallSize, color.Black), width),
		caption: setParagraph(caption, textStyle(smallSize, color.Gray{Y: 0x50}), width),
		legend:  setLegend(s.Legend(), width),
	}
}

func (p page) panelsHeight() vg.Length {
	switch columns, rows := p.Shape(); {
	case rows > 1:
		return max(singleHeight, vg.Length(rows)*rowHeight)
	case columns > 1:
		return besideHeight
	}
	return singleHeight
}

func (p page) height() vg.Length {
	return 2*margin + 2*gap + p.title.height() + p.legend.height() + p.panelsHeight() + p.notes.height() + p.caption.height()
}

func (p page) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	take := func(height vg.Length) draw.Canvas {
		part := c
		c.Max.Y -= height
		part.Min.Y = c.Max.Y
		return part
	}
	p.title.draw(take(p.title.height()))
	p.legend.draw(take(p.legend.height() + gap))
	p.drawPanels(take(p.panelsHeight()))
	take(gap)
	p.notes.draw(take(p.notes.height()))
	p.caption.draw(take(p.caption.height()))
}

// drawPanels lines up the plot areas of each column, whatever their labels.
func (p page) drawPanels(c draw.Canvas) {
	columns, _ := p.Shape()
	heights, size := p.RowHeights(), c.Size()
	plots, boxes := make([]*plot.Plot, len(p.Panels)), make([]draw.Canvas, len(p.Panels))
	areas := make([]vg.Rectangle, columns)
	top := c.Max.Y
	for i, panel := range p.Panels {
		column, box := i%columns, c
		if column == 0 && i > 0 {
			top -= size.Y * vg.Length(heights[i/columns-1])
		}
		box.Min.X += (size.X + gap) * vg.Length(column) / vg.Length(columns)
		box.Max.X = box.Min.X + (size.X+gap)/vg.Length(columns) - gap
		box.Max.Y, box.Min.Y = top, top-size.Y*vg.Length(heights[i/columns])
		if i+columns < len(p.Panels) {
			box.Min.Y += gap / 2
		}
		plots[i], boxes[i] = newPlot(panel, box.Size(), p.SharesX(i)), box
		area := plots[i].DataCanvas(box).Rectangle
		if i >= columns {
			area.Min.X, area.Max.X = max(area.Min.X, areas[column].Min.X), min(area.Max.X, areas[column].Max.X)
		}
		areas[column] = area
	}
	for i, panel := range plots {
		own, common := panel.DataCanvas(boxes[i]), areas[i%columns]
		panel.Draw(draw.Crop(boxes[i], common.Min.X-own.Min.X, common.Max.X-own.Max.X, 0, 0))
	}
}

// svgCanvas keeps text as text, so that it can be edited, and names fonts of
// much the same widths for a reader who does not have ours.
type svgCanvas struct{ *vgsvg.Canvas }

func newSVG(w, h vg.Length) svgCanvas { return svgCanvas{vgsvg.New(w, h)} }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if _, err := c.Canvas.WriteTo(&file); err != nil {
		return 0, err
	}
	// The quotation marks, which are escaped in text, keep these from matching a label.
	n, err := strings.NewReplacer(
		`style="font-family:DejaVu Sans;`, `style="font-family:DejaVu Sans,Verdana,sans-serif;`,
		`style="fill:none;`, `style="fill:none;stroke-linejoin:round;`,
	).WriteString(w, file.String())
	return int64(n), err
}
