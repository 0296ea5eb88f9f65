package explorer

import (
	"fmt"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

func (a *app) presenting() bool { return a.config.Seat != nil && a.config.Seat.Presents() }

func (a *app) following() bool { return a.shared && !a.presenting() }

// takeSeat has a presenter open or resume the class, and a student join it.
func (a *app) takeSeat() {
	asked := a.setup
	resumed := a.presenting() && a.config.Seat.Lead(asked)
	a.syncClass()
	switch {
	case resumed && a.config.Named:
		asked.Restarts = a.engine.Results().Setup.Restarts + 1
		a.engine.Set(asked)
	case resumed:
		a.say(cell.Accent, "You are leading again, from where the class is now.")
	}
}

// syncClass changes over to the class's engine when the seat has come to follow
// it, and reports whether it did.
func (a *app) syncClass() bool {
	if a.config.Seat == nil {
		return false
	}
	a.class = a.config.Seat.Status()
	if a.shared || !a.class.Following || a.class.Engine == nil {
		return false
	}
	if a.engine != nil {
		a.remember() // so that u brings the student's own experiment back
		a.engine.Stop()
	}
	a.engine, a.shared, a.dialog, a.drag, a.focus = a.class.Engine, true, nil, nil, onSliders
	if a.following() {
		a.say(cell.Accent, "You are following the class. Move a slider to try things on your own.")
	}
	return true
}

// leaveClass carries on alone from where the class is.
func (a *app) leaveClass() {
	a.config.Seat.Follow(false)
	a.class = a.config.Seat.Status()
	a.startEngine(a.results.Path)
	a.say(cell.Accent, "You are on your own now. Press f to follow the class again.")
}

func (a *app) rejoin() {
	switch {
	case a.class.Engine == nil:
		a.say(cell.Dim, "Nobody is presenting.")
	case a.presenting():
		a.say(cell.Dim, "You are the presenter. Press b to bring everyone back.")
	case a.following():
		a.say(cell.Dim, "You are following already. Move a slider to try things on your own.")
	default:
		a.config.Seat.Follow(true)
		a.sync()
	}
}

func (a *app) callBack() {
	if !a.presenting() {
		a.say(cell.Dim, "Only the presenter of a class can bring everyone back.")
		return
	}
	a.config.Seat.CallBack()
	a.say(cell.Accent, "Everyone is following you again.")
	a.sync()
}

// classBadge says where this person stands in the class, if there is one.
func (a *app) classBadge() prose.Line {
	switch {
	case a.class.Engine == nil:
		return nil
	case a.presenting():
		return prose.Line{prose.Bold(cell.Good, fmt.Sprintf("%d of %d follow", a.class.Followers, a.class.Students))}
	case !a.following():
		return prose.Line{prose.Bold(cell.Warn, "f"), prose.In(cell.Warn, " rejoin class")}
	case !a.class.Led:
		return prose.Line{prose.In(cell.Warn, "presenter away")}
	}
	return prose.Line{prose.Bold(cell.Good, "following")}
}
