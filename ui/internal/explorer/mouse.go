package explorer

import (
	"math"

	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/view"
)

func (a *app) mouse(m terminal.Mouse) {
	if m.Action == terminal.Drag || m.Action == terminal.Release {
		if a.drag != nil {
			a.drag(m)
		}
		if m.Action == terminal.Release {
			a.drag = nil
		}
		return
	}
	a.drag = nil
	if m.Action == terminal.Press {
		a.history.gesture = ""
	}
	if a.layout.sliders.Contains(m.X, m.Y) {
		a.mouseOnSliders(m)
		return
	}
	for _, p := range a.layout.panes {
		if plotArea(p.area).Contains(m.X, m.Y) {
			a.mouseOnPane(p, m)
			return
		}
	}
	for _, b := range a.buttons {
		if m.Action == terminal.Press && b.area.Contains(m.X, m.Y) {
			a.toast.clear()
			a.key(b.key)
			return
		}
	}
}

// mouseOnSliders has the wheel adjust the chosen slider under it, and elsewhere
// scroll, so that scrolling the list does not move every slider that passes.
func (a *app) mouseOnSliders(m terminal.Mouse) {
	i, part, hit := a.sliders.Hit(m.X, m.Y)
	if m.Wheel() != 0 {
		if hit && part != sliders.OnLabel && (i == a.setup.Chosen || !a.sliders.Scrolls()) {
			a.choose(i)
			a.nudge(a.chosen(), -m.Wheel(), sliders.Normal)
		} else {
			a.sliders.Scroll(m.Wheel())
		}
		return
	}
	if !hit {
		return
	}
	a.choose(i)
	a.sliders.Stay(i)
	switch part {
	case sliders.OnValue:
		a.typeValue()
	case sliders.OnTrack:
		a.drag = func(m terminal.Mouse) { a.slide(a.sliders.Sliders[i], a.sliders.ValueAt(i, m.X)) }
		a.drag(m)
	}
}

func (a *app) mouseOnPane(p place, m terminal.Mouse) {
	pane, origin := a.pane(p.kind), plotArea(p.area)
	frame, inside := pane.layout.Find(m.X-origin.X, m.Y-origin.Y)
	point := func(m terminal.Mouse) (x, y float64) { return frame.Data(m.X-origin.X, m.Y-origin.Y) }
	switch space := a.spec(p.kind).Space; {
	case space == view.Text:
		pane.scroll.By(dialog.WheelRows * m.Wheel())
	case !inside:
	case space == view.Box && m.Action == terminal.Press:
		start, angle, step := m, a.setup.Options.Angle, turnSteps[sliders.Normal]
		a.drag = func(m terminal.Mouse) { a.setAngle(angle.By(step*float64(m.X-start.X)/2, step*float64(m.Y-start.Y))) }
	case space == view.StateSpace && m.Wheel() != 0:
		x, y := point(m)
		a.setWindow(a.window(p.kind).Zoom(math.Pow(wheelZoom, -float64(m.Wheel())), x, y))
	case space == view.StateSpace:
		// A click starts a path, and a drag pans.
		start, window, moved := m, a.window(p.kind), false
		a.drag = func(m terminal.Mouse) {
			moved = moved || m.X != start.X || m.Y != start.Y
			if moved {
				a.setWindow(window.Pan(float64(start.X-m.X)/float64(frame.Area.W), float64(m.Y-start.Y)/float64(frame.Area.H)))
			} else if m.Action == terminal.Release {
				x, y := point(m)
				a.startPath(p.kind, x, y)
			}
		}
	case m.Action == terminal.Press && space == view.ParamSpace:
		a.drag = func(m terminal.Mouse) {
			x, y := point(m)
			a.pointAt(p.kind, [2]scene.Axis{frame.X, frame.Y}, [2]float64{x, y})
		}
		a.drag(m)
	}
}
