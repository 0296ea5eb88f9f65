package graphics

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/ansi/kitty"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
)

// A kittyEncoder writes the kitty graphics protocol. It keeps its buffers between pictures.
type kittyEncoder struct {
	file   bytes.Buffer
	text   []byte
	buffer *png.EncoderBuffer
}

func (e *kittyEncoder) Get() *png.EncoderBuffer  { return e.buffer }
func (e *kittyEncoder) Put(b *png.EncoderBuffer) { e.buffer = b }

// encode shows m over the cells of area, as the picture id.
func (e *kittyEncoder) encode(out []byte, m *pixel.Image, area cell.Rect, id int) []byte {
	// The paper is left clear, for a window that is translucent. The palette is
	// padded, since with up to 16 colours package png packs bits, which is slow.
	palette := make(color.Palette, max(len(m.Palette), 17))
	for i := range palette {
		palette[i] = color.RGBA{}
		if i != pixel.Paper && i < len(m.Palette) {
			palette[i] = m.Palette[i]
		}
	}
	e.file.Reset()
	encoder := png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: e}
	if err := encoder.Encode(&e.file, &image.Paletted{Pix: m.Pix, Stride: m.W, Rect: image.Rect(0, 0, m.W, m.H), Palette: palette}); err != nil {
		panic(err) // the image has pixels, and a buffer takes any write
	}
	e.text = base64.StdEncoding.AppendEncode(e.text[:0], e.file.Bytes())

	out = append(out, ansi.CursorPosition(area.X+1, area.Y+1)...)
	// Transmit and show a PNG, with no reply, and leave the cursor. It lies over the text, and is
	// clear where there is any: kitty 0.26 smears the whole screen if a picture lies under it.
	keys := fmt.Sprintf("a=T,f=%d,i=%d,c=%d,r=%d,C=1,q=2", kitty.PNG, id, area.W, area.H)
	for rest := e.text; len(rest) > 0; keys = "q=2" {
		n := min(len(rest), kitty.MaxChunkSize)
		out = append(out, ansi.KittyGraphics(rest[:n], keys, fmt.Sprint("m=", min(len(rest)-n, 1)))...)
		rest = rest[n:]
	}
	return out
}

// kittyDelete takes a picture off the screen, and frees it.
func kittyDelete(id int) string { return ansi.KittyGraphics(nil, fmt.Sprintf("a=d,d=I,i=%d,q=2", id)) }
