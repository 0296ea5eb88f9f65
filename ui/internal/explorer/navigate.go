package explorer

import (
	"math"
	"slices"

	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/view"
)

// SpanLimit is how many times longer or shorter than the preset's the keys can make the time span.
const SpanLimit = 1024

const (
	zoomStep   = 2.0  // a power of two, so that zooming out undoes it exactly
	wheelZoom  = 1.25 // gentler, as one flick sends several notches
	panStep    = 0.2  // of the window
	pathsKept  = 8    // earlier starts in the phase plane
	startGrain = 200  // a start is rounded to about this many places across the window
)

// turnSteps are the degrees that an arrow turns a box by. A drag turns it by a normal step for each row, or two columns.
var turnSteps = map[sliders.Pace]float64{sliders.Fine: 1, sliders.Normal: 5, sliders.Coarse: 30}

func (a *app) setAngle(angle view.Angle) { a.editOptions(func(o *view.Options) { o.Angle = angle }) }

// cursorKey moves what a view has under the arrow keys.
func (a *app) cursorKey(kind view.Kind, key string) bool {
	frame, drawn := a.pane(kind).frame()
	move, isArrow := arrows[key]
	switch space := a.spec(kind).Space; {
	case !drawn:
		return false
	case space == view.StateSpace && key == "enter":
		x, y := a.pane(kind).cursor(frame)
		a.startPath(kind, x, y)
	case !isArrow:
		return false
	case space == view.Box:
		step := turnSteps[move.pace]
		a.setAngle(a.setup.Options.Angle.By(step*float64(move.right), step*float64(move.up)))
	case space == view.StateSpace && move.pace == sliders.Coarse:
		a.setWindow(a.window(kind).Pan(panStep*float64(move.right), panStep*float64(move.up)))
	case space == view.StateSpace:
		a.moveCursor(kind, float64(move.right)/float64(frame.Area.W), float64(move.up)/float64(frame.Area.H))
	default:
		along := a.axisSliders(kind)
		if move.right != 0 {
			a.nudge(along[0], move.right, move.pace)
		} else if len(along) > 1 {
			a.nudge(along[1], move.up, move.pace)
		}
	}
	return true
}

// moveCursor moves the phase plane's cursor, or at an edge the plane beneath it.
func (a *app) moveCursor(kind view.Kind, right, up float64) {
	p := a.pane(kind)
	if x, y := p.cursorX+right, p.cursorY+up; math.Abs(x) < 0.5 && math.Abs(y) < 0.5 {
		p.cursorX, p.cursorY = x, y
	} else {
		a.setWindow(a.window(kind).Pan(right, up))
	}
}

// window is the part of the phase plane in view.
func (a *app) window(kind view.Kind) view.Window {
	if picture := a.results.Pictures[kind].Picture; a.setup.Options.Window == (view.Window{}) && picture != nil {
		return picture.Window()
	}
	return a.setup.Options.Window
}

func (a *app) setWindow(w view.Window) { a.editOptions(func(o *view.Options) { o.Window = w }) }

// startPath starts the path from a point of the phase plane, and keeps the last start in the picture.
func (a *app) startPath(kind view.Kind, x, y float64) {
	s, w := a.setup.Scenario, a.window(kind)
	i, j := a.setup.Options.Pair(a.model)
	earlier := map[string]float64{}
	for _, axis := range []struct {
		state       int
		value, span float64
	}{{i, x, w.XMax - w.XMin}, {j, y, w.YMax - w.YMin}} {
		if axis.state < 0 {
			continue
		}
		name := a.model.States[axis.state].Name
		earlier[name] = s.Init[axis.state]
		var err error
		s, err = s.With(name, sliders.Round(axis.value, axis.span/startGrain))
		if err != nil {
			a.say(cell.Warn, "No path can start there: "+err.Error())
			return
		}
	}
	at := phase.Point{X: s.Init[i], Y: s.Init[max(j, 0)]}
	start, ok := phase.StartAt(a.setup.Scenario, i, j, at)
	if !ok {
		a.say(cell.Warn, "No path can start there: the states cannot have these values.")
		return
	}
	if start[i] != at.X || j >= 0 && start[j] != at.Y {
		a.say(cell.Dim, "The states cannot be there, so the path starts nearby.")
	}
	for state, value := range a.setup.Scenario.Init {
		if start[state] != value {
			earlier[a.model.States[state].Name] = value
		}
	}
	s.Init = start
	a.remember()
	a.edit(func(setup *engine.Setup) {
		o := &setup.Options
		o.Starts = append(slices.Clip(o.Starts[max(len(o.Starts)+1-pathsKept, 0):]), earlier)
		o.Window, setup.Scenario = w, s
	})
}

// axisSliders are the sliders along the axes of a view of parameters, each
// with the range that the picture shows.
func (a *app) axisSliders(kind view.Kind) (along []sliders.Slider) {
	for _, axis := range a.setup.Options.Swept(kind, a.model) {
		slider := sliders.Slider{Variable: a.model.Params[axis.Param], Index: axis.Param}
		if axis.Min < axis.Max {
			slider.Min, slider.Max = axis.Min, axis.Max
		}
		along = append(along, slider)
	}
	return along
}

// pointAt moves the parameters of a plane or a branch diagram to a point of it.
func (a *app) pointAt(kind view.Kind, axes [2]scene.Axis, point [2]float64) {
	s := a.setup.Scenario
	for i, slider := range a.axisSliders(kind) {
		slider.Min, slider.Max = axes[i].Min, axes[i].Max
		s = slider.Set(s, slider.Snap(point[i]))
	}
	if !s.Equal(a.setup.Scenario) {
		a.rememberGesture(" " + kind.String()) // no slider's name starts with a space
		a.setScenario(s)
	}
}

// zoom magnifies a view about its cursor, or its present parameters.
func (a *app) zoom(kind view.Kind, factor float64) {
	frame, drawn := a.pane(kind).frame()
	switch space := a.spec(kind).Space; {
	case space == view.TimeSpan:
		s, usual := a.setup.Scenario, a.defaults().TEnd
		s.TEnd = min(max(s.TEnd/factor, min(usual/SpanLimit, s.TEnd)), max(usual*SpanLimit, s.TEnd), model.LongestTime)
		a.change(s)
	case !drawn:
	case space == view.StateSpace:
		x, y := a.pane(kind).cursor(frame)
		a.setWindow(a.window(kind).Zoom(factor, x, y))
	default:
		o := a.setup.Options
		axes := o.Swept(kind, a.model)
		for i, s := range a.axisSliders(kind) {
			now := s.In(a.setup.Scenario)
			low, high := now+(min(s.Min, now)-now)/factor, now+(max(s.Max, now)-now)/factor
			*axes[i].Sweep = view.Sweep{Name: s.Name, Min: max(low, s.Domain.Low), Max: min(high, s.Domain.High)}
		}
		a.setOptions(o)
	}
}

// fitted is the settings without a view's zooming and panning, or the phase plane's earlier paths.
func (a *app) fitted(kind view.Kind) (model.Scenario, view.Options) {
	s, o := a.setup.Scenario, a.setup.Options
	switch a.spec(kind).Space {
	case view.TimeSpan:
		s.TEnd = a.defaults().TEnd
	case view.Box:
		o.Angle, o.Starts = view.Angle{}, nil
	case view.StateSpace:
		o.Window, o.Starts = view.Window{}, nil
	}
	for _, axis := range o.Swept(kind, a.model) {
		axis.Min, axis.Max = 0, 0
	}
	return s, o
}
