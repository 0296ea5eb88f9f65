package explorer

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
)

const slowest, fastest = 0.125, 64 // powers of two, which halving and doubling meet exactly

// togglePause also lets a whole path run on from its end.
func (a *app) togglePause() {
	a.edit(func(s *engine.Setup) { s.Paused, s.Whole = !s.Paused && !s.Whole, false })
}

func (a *app) step() {
	a.edit(func(s *engine.Setup) { s.Paused, s.Whole, s.Steps = true, false, s.Steps+1 })
}

func (a *app) scaleSpeed(factor float64) {
	a.edit(func(s *engine.Setup) { s.Speed = min(max(s.Speed*factor, slowest), fastest) })
	if a.setup.Paused || a.setup.Whole {
		a.say(cell.Dim, "The speed is "+cell.Number(a.setup.Speed, 3)+"×. Press space to run.")
	}
}

func (a *app) restart() { a.edit(func(s *engine.Setup) { s.Restarts++ }) }

func (a *app) toggleMode() {
	a.edit(func(s *engine.Setup) { s.Whole, s.Paused = !s.Whole, false })
	if a.setup.Whole {
		a.say(cell.Accent, "Whole path: every change redraws it from t = 0, with the same noise.")
	} else {
		a.say(cell.Accent, "Live: a change acts on the running path from that moment.")
	}
}
