package cell

import (
	"fmt"
	"image/color"
	"strconv"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// Attr is a set of text attributes. They show without colour too.
type Attr uint8

// The attributes.
const (
	Bold Attr = 1 << iota
	Underline
	Reverse
	faint // stands in for faded colours where there are none
)

// Style is how a cell looks. The zero Style is plain text.
type Style struct {
	Fg, Bg Color
	Attr   Attr
}

// Style is text in colour c.
func (c Color) Style() Style { return Style{Fg: c} }

// Bold is bold text in colour c.
func (c Color) Bold() Style { return Style{Fg: c, Attr: Bold} }

// Theme is what one terminal can show. It never changes once made.
type Theme struct {
	profile     colorprofile.Profile
	dark, ascii bool
	fg, bg      [colors]string // SGR parameters; empty for the default
}

// NewTheme makes the theme for a terminal's colour profile and background.
// The profile colorprofile.ASCII has attributes but no colour, as NO_COLOR
// asks, and colorprofile.NoTTY has no escapes at all. With ascii, nothing but
// ASCII is ever written.
func NewTheme(profile colorprofile.Profile, dark, ascii bool) *Theme {
	t := &Theme{profile: profile, dark: dark, ascii: ascii}
	for c := Text + 1; c < colors; c++ {
		t.fg[c], t.bg[c] = t.codes(c)
	}
	return t
}

func (t *Theme) codes(c Color) (fg, bg string) {
	rgb := c.RGB(t.dark)
	switch t.profile {
	case colorprofile.TrueColor:
		code := fmt.Sprintf("8;2;%d;%d;%d", rgb.R, rgb.G, rgb.B)
		return "3" + code, "4" + code
	case colorprofile.ANSI256:
		index := uint8(ansi.Convert256(rgb))
		if c < firstHeat {
			index = c.hue(t.dark).indexed[c&shadeMask]
		}
		code := fmt.Sprintf("8;5;%d", index)
		return "3" + code, "4" + code
	case colorprofile.ANSI:
		if c >= firstHeat {
			c = Accent
		}
		if code := c.hue(t.dark).code; code != defaultForeground {
			return strconv.Itoa(code), ""
		}
	}
	return "", ""
}

const defaultForeground = 39 // its SGR code

// Profile is the colour profile that the theme was made for.
func (t *Theme) Profile() colorprofile.Profile { return t.profile }

// Dark reports whether the background is dark.
func (t *Theme) Dark() bool { return t.dark }

// Paper is the background that the theme's colours are made for.
func (t *Theme) Paper() color.RGBA {
	if t.dark {
		return mix(darkPaper, darkPaper, 0)
	}
	return mix(lightPaper, lightPaper, 0)
}

// ASCII reports whether only ASCII is written.
func (t *Theme) ASCII() bool { return t.ascii }

// Colored reports whether there is any colour.
func (t *Theme) Colored() bool { return t.profile >= colorprofile.ANSI }

// Shaded reports whether backgrounds and faded colours show. Where they do
// not, Style.Bg is ignored.
func (t *Theme) Shaded() bool { return t.profile >= colorprofile.ANSI256 }

// Smooth reports whether areas can be drawn in colour alone, with edges finer than a cell.
func (t *Theme) Smooth() bool { return t.Shaded() && !t.ascii }

// Selected is the style of a chosen row or tab, visible in every theme.
func (t *Theme) Selected() Style {
	if t.Shaded() {
		return Style{Bg: Accent.Tint(), Attr: Bold}
	}
	return Style{Attr: Reverse}
}

// A pen is a style as far as the terminal can tell it from another.
type pen struct {
	fg, bg string
	attr   Attr
}

func (t *Theme) pen(s Style) pen {
	if t.profile <= colorprofile.NoTTY {
		return pen{}
	}
	p := pen{t.fg[s.Fg], t.bg[s.Bg], s.Attr}
	faded := s.Fg < firstHeat && s.Fg&shadeMask != 0 || s.Fg == Faint
	if faded && !t.Shaded() && s.Attr == 0 {
		p.attr = faint
	}
	return p
}
