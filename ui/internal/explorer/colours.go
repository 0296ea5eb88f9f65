package explorer

import (
	"github.com/charmbracelet/colorprofile"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/graphics"
)

// openColours lets the user overrule what was guessed about the terminal.
func (a *app) openColours() {
	var items []dialog.Item
	now := a.theme
	add := func(group, name, about string, profile colorprofile.Profile, dark, ascii bool) {
		current := profile == now.Profile() && dark == now.Dark() && ascii == now.ASCII()
		items = append(items, dialog.Item{Group: group, Name: name, About: about, Current: current, Pick: func() {
			a.config.FixedTheme = true
			a.setTheme(cell.NewTheme(profile, dark, ascii))
		}})
	}
	for mode, about := range [...]string{
		graphics.Auto:  "Pixels if the terminal says that it has them. Here: " + a.mediumFor(graphics.Auto).Mode.String() + ".",
		graphics.Kitty: "Pixels, by the kitty protocol.",
		graphics.Sixel: "Pixels, as sixels.",
		graphics.Cells: "Dots and blocks, which every terminal has.",
	} {
		mode := graphics.Mode(mode)
		items = append(items, dialog.Item{Group: "Pictures", Name: mode.String(), About: about, Current: mode == a.config.Graphics, Pick: func() {
			a.config.Graphics = mode
			a.askAbilities()
		}})
	}
	add("Background", "dark", "Light text on a dark terminal.", now.Profile(), true, now.ASCII())
	add("Background", "light", "Dark text on a light terminal.", now.Profile(), false, now.ASCII())
	add("Colours", "truecolour", "Most terminals of today.", colorprofile.TrueColor, now.Dark(), now.ASCII())
	add("Colours", "256", "Try this if the colours look wrong.", colorprofile.ANSI256, now.Dark(), now.ASCII())
	add("Colours", "16", "The terminal's own palette.", colorprofile.ANSI, now.Dark(), now.ASCII())
	add("Colours", "none", "Shapes and words alone.", colorprofile.ASCII, now.Dark(), now.ASCII())
	add("Characters", "unicode", "Braille curves and Greek letters.", now.Profile(), now.Dark(), false)
	add("Characters", "ascii", "For fonts that show boxes in place of curves.", now.Profile(), now.Dark(), true)
	a.dialog = dialog.NewPicker("Pictures and colours", items)
}

func (a *app) setTheme(theme *cell.Theme) {
	a.theme = theme
	a.commit() // text in ASCII is longer, and may need more rows
}
