package explorer

import (
	"testing"

	"trophic/ui/internal/explorer/terminal"
)

func TestPhaseTurnsInThreeDimensions(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		const command = "food-chain/example-4 --view phase --z z"
		u.press("space 2").wait(0).press("w").wait(0).sees("tab turn", "z = ").reproduces(command)
		x, y := u.find("x = ")
		u.press("tab right shift+right up").lacks("updating").reproduces(command + " --turn 35 --tilt 5")
		if movedX, movedY := u.find("x = "); movedX == x && movedY == y {
			t.Error("the axes have not moved")
		}
		u.press("o").mouseAt(50, 10, terminal.Press).mouseAt(54, 11, terminal.Drag, terminal.Release).reproduces(command + " --turn 10 --tilt 5")
		u.press("w").wait(0).sees("w 3D").reproduces("food-chain/example-4 --view phase")
	})
}
