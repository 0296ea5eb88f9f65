package cell

import (
	"image/color"
	"math"
)

// Color is the role of a colour, which a Theme turns into what a terminal can
// show. The low two bits say how far it has faded into the background.
type Color uint8

// The roles. Text is the terminal's own foreground and, as a background, none.
const (
	Text   Color = iota << shadeBits
	Dim          // secondary text
	Faint        // borders, axes and other furniture
	Accent       // focus
	Good
	Bad
	Warn
	firstSpecies
	firstHeat = firstSpecies + speciesHues<<shadeBits
	colors    = firstHeat + heatLevels
)

const (
	shadeBits   = 2 // the low bits of a Color choose among the shades of its role
	shadeMask   = 1<<shadeBits - 1
	speciesHues = 8  // more could not be told apart; further species use them again
	heatLevels  = 24 // enough for a ramp to look smooth
)

// Species is the colour of state i, or of the i-th of any set of things.
func Species(i int) Color {
	return firstSpecies + Color(uint(i)%speciesHues)<<shadeBits
}

// Heat is the colour of a level from 0 (near the background) to 1.
func Heat(level float64) Color {
	if !(level > 0) {
		return firstHeat
	}
	return firstHeat + Color(min(level, 1)*(heatLevels-1)+0.5)
}

// Full is c without any fading.
func (c Color) Full() Color { return c.shade(0) }

// Muted is c half faded: an old trail, or a filled region.
func (c Color) Muted() Color { return c.shade(1) }

// Soft is c as a background that stands out.
func (c Color) Soft() Color { return c.shade(2) }

// Tint is c as a background that barely shows.
func (c Color) Tint() Color { return c.shade(3) }

func (c Color) shade(n Color) Color {
	if c >= firstHeat {
		return c
	}
	return c&^shadeMask | n
}

// A hue is one role on one background, for each kind of terminal. The nearest
// of 256 colours would make shades alike that must differ, so they are chosen too.
type hue struct {
	rgb     uint32
	code    int // SGR, among the 16 standard colours
	indexed [1 << shadeBits]uint8
}

// The species' hues follow Okabe and Ito's colour-blind-safe set, moved in
// lightness until each is legible as text on its background.
var hues = [firstHeat >> shadeBits]struct{ dark, light hue }{
	{hue{0xd8d8d8, 39, [...]uint8{252, 245, 240, 236}}, hue{0x202020, 39, [...]uint8{234, 245, 249, 254}}},
	{hue{0x9098a3, 39, [...]uint8{246, 240, 238, 235}}, hue{0x626974, 39, [...]uint8{241, 248, 251, 255}}},
	{hue{0x5a626e, 39, [...]uint8{241, 237, 236, 235}}, hue{0x9aa1ab, 39, [...]uint8{247, 252, 253, 255}}},
	{hue{0x7cc4ff, 96, [...]uint8{117, 31, 24, 237}}, hue{0x0b62c4, 34, [...]uint8{26, 111, 153, 189}}},
	{hue{0x3fd0a0, 92, [...]uint8{79, 29, 23, 236}}, hue{0x00785a, 32, [...]uint8{29, 115, 151, 194}}},
	{hue{0xff7a5c, 91, [...]uint8{209, 131, 52, 236}}, hue{0xc23616, 31, [...]uint8{160, 210, 217, 224}}},
	{hue{0xf2c94c, 93, [...]uint8{221, 136, 58, 236}}, hue{0x8f6400, 35, [...]uint8{94, 179, 222, 230}}},

	{hue{0x56b4e9, 94, [...]uint8{74, 25, 24, 236}}, hue{0x0069b4, 34, [...]uint8{25, 110, 153, 254}}},
	{hue{0xf0a020, 33, [...]uint8{214, 130, 94, 236}}, hue{0xb85600, 31, [...]uint8{130, 179, 223, 230}}},
	{hue{0xff8fb0, 95, [...]uint8{211, 96, 53, 236}}, hue{0xa8327d, 35, [...]uint8{125, 175, 218, 225}}},
	{hue{0x2fc79a, 92, [...]uint8{43, 29, 23, 236}}, hue{0x007a5c, 32, [...]uint8{29, 115, 151, 194}}},
	{hue{0xf0e442, 93, [...]uint8{227, 100, 58, 236}}, hue{0x7d7000, 33, [...]uint8{58, 186, 187, 230}}},
	{hue{0xa99bff, 96, [...]uint8{147, 61, 60, 236}}, hue{0x5b3fc4, 36, [...]uint8{56, 141, 183, 189}}},
	{hue{0xff7043, 91, [...]uint8{203, 131, 88, 236}}, hue{0x7a3b12, 91, [...]uint8{88, 138, 181, 224}}},
	{hue{0xb8c4cc, 37, [...]uint8{152, 66, 239, 236}}, hue{0x44525c, 90, [...]uint8{239, 109, 152, 254}}},
}

func (c Color) hue(dark bool) hue {
	if dark {
		return hues[c>>shadeBits].dark
	}
	return hues[c>>shadeBits].light
}

// strength is how much of a hue is left at each shade.
var strength = [...]float64{1, 0.52, 0.36, 0.17}

const darkPaper, lightPaper = 0x14161a, 0xffffff

// The heat ramps grow steadily away from the background in lightness.
var (
	darkRamp  = []uint32{0x232448, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725}
	lightRamp = []uint32{0xf2f8d0, 0xa1dab4, 0x41b6c4, 0x2c6fb3, 0x16215f}
)

// RGB is c on a dark or a light background.
func (c Color) RGB(dark bool) color.RGBA {
	ramp, paper := lightRamp, uint32(lightPaper)
	if dark {
		ramp, paper = darkRamp, darkPaper
	}
	if c >= firstHeat {
		at := float64(c-firstHeat) / (heatLevels - 1) * float64(len(ramp)-1)
		i := min(int(at), len(ramp)-2)
		return mix(ramp[i], ramp[i+1], at-float64(i))
	}
	return mix(paper, c.hue(dark).rgb, strength[c&shadeMask])
}

func mix(from, to uint32, share float64) color.RGBA {
	channel := func(shift int) uint8 {
		a, b := float64(from>>shift&0xff), float64(to>>shift&0xff)
		return uint8(math.Round(a + (b-a)*share))
	}
	return color.RGBA{R: channel(16), G: channel(8), B: channel(0), A: 0xff}
}
