package explorer

import (
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/chart"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/view"
)

// A pane is what the app keeps of one view between frames.
type pane struct {
	layout chart.Layout // as last drawn, within the pane's plot area
	width  int          // of that area

	still   cell.Grid // a computed picture, drawn once
	picture *view.Picture
	source  *view.Picture // that picture, before it was turned
	angle   view.Angle

	cursorX, cursorY float64 // Phase: shares of the window, from its middle

	text     prose.Page // Paper
	scenario model.Scenario
	analysis engine.Analysis
	scroll   prose.Pager
}

func (a *app) pane(kind view.Kind) *pane { return &a.panes[kind] }

func (a *app) spec(kind view.Kind) view.Spec { return a.setup.Options.Spec(kind) }

// forgetHidden lets go of the cells of views that are not on screen.
func (a *app) forgetHidden() {
	for kind := range a.panes {
		if !slices.ContainsFunc(a.layout.panes, func(p place) bool { return p.kind == view.Kind(kind) }) {
			a.panes[kind].still = cell.Grid{}
		}
	}
}

// frame is the pane's first plot, if it has any.
func (p *pane) frame() (chart.Frame, bool) {
	if len(p.layout.Frames) == 0 || p.layout.Frames[0].Area.Empty() {
		return chart.Frame{}, false
	}
	return p.layout.Frames[0], true
}

// active is the place of the view that keys act on.
func (a *app) active() place {
	if len(a.layout.panes) == 0 {
		return place{kind: a.setup.Options.Kind}
	}
	return a.layout.panes[max(a.focus, 0)]
}

func (a *app) drawPane(g cell.Grid, kind view.Kind, at int) {
	spec := a.spec(kind)
	frame := prose.Frame{Title: prose.Line{prose.Bold(cell.Text, spec.Title)}, Color: either(a.focus == at, cell.Accent.Muted(), cell.Faint)}
	room := g.Width() - 4
	if key := (view.TimeChart{Guides: a.guides(), Columns: room}).BandKey(); spec.Live && key != "" {
		frame.FootCorner = prose.Line{prose.Dim(key)}
		room -= a.theme.Width(key) + 3
	}
	if at == max(a.focus, 0) {
		frame.Footer = a.viewHints(kind, room)
	} else if at > 0 {
		frame.Footer = prose.Hints("V", "another view", "v", "close")
	}
	switch picture := a.results.Pictures[kind]; {
	case a.results.Waiting && at == 0:
		frame.Corner = prose.Line{prose.In(cell.Warn, "waiting for memory…")}
	case picture.Stale:
		frame.Corner = prose.Line{prose.In(cell.Warn, "updating…")}
	case picture.Picture != nil && picture.Refining:
		frame.Corner = prose.Line{prose.Dim("refining…")}
	}
	if spec.Live && a.setup.Options.Log {
		frame.Title = append(frame.Title, prose.Dim(" · log"))
	}
	if at == 0 {
		frame.Title = slices.Concat(frame.Title, a.misfitLine())
	}
	if warning := a.warningLine(); warning != nil && at == 0 {
		frame.Title = slices.Concat(frame.Title, prose.Line{prose.Plain("  ")}, warning)
	}
	inside := frame.Draw(g)
	switch {
	case spec.Live:
		a.drawTime(inside, frame.TopGap(g), a.pane(kind))
	case spec.Space == view.Text:
		a.drawPaper(g, a.pane(kind))
	default:
		a.drawPicture(inside, kind, a.focus == at)
	}
}

func (a *app) drawPicture(g cell.Grid, kind view.Kind, focused bool) {
	found, p := a.results.Pictures[kind], a.pane(kind)
	if found.Picture == nil {
		message := either(a.results.Waiting, "The server's memory is in use. This view will follow as others finish.", "Working it out…")
		if found.Err != nil && !found.Stale {
			message = "This view failed: " + found.Err.Error()
		}
		p.layout, p.picture = chart.Draw(g, scene.Scene{Message: message}), nil
		return
	}
	if !alike(p.still, g) {
		p.still, p.picture = cell.NewGrid(g.Width(), g.Height(), a.theme), nil
	}
	if angle := a.setup.Options.Angle; p.picture == nil || p.source != found.Picture || p.angle != angle {
		p.source, p.angle, p.picture = found.Picture, angle, found.Facing(angle)
		p.layout = chart.Draw(p.still, p.picture.Scene)
	}
	g.Blit(0, 0, p.still)
	layers := found.Overlay(a.setup.Scenario)
	if frame, ok := p.frame(); ok && a.spec(kind).Space == view.StateSpace && !p.picture.Scene.Panels[0].Bare {
		layers = slices.Concat(layers, a.phaseLayers(p, frame, focused))
	}
	if path := a.path(); path != nil {
		layers = slices.Concat(layers, p.picture.BoxTrail(path, a.setup.Whole))
	}
	for _, frame := range p.layout.Frames {
		frame.Draw(g, layers...)
	}
	a.offerPlots(g, p.layout, p.picture.Scene, func(int) []scene.Layer { return layers })
}

// phaseLayers are the running path, and the cursor if it is in use.
func (a *app) phaseLayers(p *pane, frame chart.Frame, focused bool) []scene.Layer {
	var layers []scene.Layer
	x, y := a.setup.Options.Pair(a.model)
	if path := a.path(); path != nil {
		layers = view.Trail(path, x, y, p.picture.Window(), a.setup.Whole)
	}
	if focused {
		u, v := p.cursor(frame)
		layers = append(layers, scene.Crosshair{X: u, Y: v, Tag: cell.Number(u, 3) + ", " + cell.Number(v, 3)})
	}
	return layers
}

func (p *pane) cursor(frame chart.Frame) (x, y float64) {
	return frame.X.At(0.5 + p.cursorX), frame.Y.At(0.5 + p.cursorY)
}

func (a *app) drawPaper(framed cell.Grid, p *pane) {
	const longestLine = 110 // columns; longer lines are hard to read
	width := min(framed.Width()-4, longestLine)
	found := a.results.Analysis
	if p.text.Theme != a.theme || p.text.Width != width || !p.scenario.Equal(a.setup.Scenario) ||
		p.analysis.Report != found.Report || p.analysis.Stale != found.Stale {
		p.text, p.scenario, p.analysis = prose.Page{Theme: a.theme, Width: width}, a.setup.Scenario, found
		a.answers().WritePaper(&p.text)
	}
	p.scroll.Draw(framed, p.text.Lines)
}
