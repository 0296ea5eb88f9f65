package explorer

import (
	"testing"

	"trophic/ui/internal/explorer/terminal"
)

func TestThePickerHasThePapersFirstAndMovesByModelOrByPreset(t *testing.T) {
	scenario(t, "logistic", func(t *testing.T, u user) {
		_, papers := u.press("p").find("Papers")
		if _, classics := u.find("Classics"); classics != papers+6 {
			t.Errorf("five papers do not lie between rows %d and %d", papers, classics)
		}
		u.press("pgup down").sees("coexistence").lacks("example-3").press("up right down enter")
		u.reproduces("food-chain/" + u.model.Presets[1].Name)
		x, y := u.press("p").find("Fear effect")
		x, y = u.mouseAt(x, y, terminal.Press).find(" cycles ")
		u.mouseAt(x, y, terminal.Press).reproduces("fear/cycles")
	})
}

func TestAFieldEditsAndTakesAPasteAsText(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		u.press("enter 1 5 left . f1 ctrl+v enter").reproduces("food-chain/example-4 --set sigma1=1.5")
		u.press("p").Handle(terminal.Paste("home"))
		u.sees("Filter: home").press("space x ctrl+w").lacks("home x")
	})
}
