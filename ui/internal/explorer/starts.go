package explorer

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/answers"
)

// openStart goes to one of the two starts that show a fate to depend on the start.
func (a *app) openStart(lasting bool) {
	species, ok := a.answers().TwoStarts()
	if !ok {
		a.say(cell.Dim, "No fate is known to depend on the start here.")
		return
	}
	s := a.setup.Scenario
	s.Init = either(lasting, species.LastsFrom, species.LostFrom)
	a.change(s)
	a.say(cell.Dim, a.model.States[species.State].Symbol+either(lasting, " lasts", " is lost")+" from "+answers.StartText(a.model, s.Init)+". u goes back.")
}
