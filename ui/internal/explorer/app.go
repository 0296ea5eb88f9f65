package explorer

import (
	"context"
	"slices"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/class"
	"trophic/ui/internal/explorer/answers"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

// An app is one person's explorer.
type app struct {
	config Config
	wake   work.Latest[struct{}]
	reply  terminal.Reply

	engine  *engine.Engine
	shared  bool // the engine is the class's
	class   class.Status
	setup   engine.Setup
	results engine.Results
	history history
	file    *modelFile // nil unless a model file is watched
	saver   saver
	fitter  fitter

	theme   *cell.Theme
	size    terminal.Size
	layout  layout
	model   *model.Model // that the sliders and panes are for
	sliders *sliders.List
	panes   view.ByKind[pane]
	panel   answers.Panel
	heights struct{ least, usual, most int } // of the panel
	still   stillParts
	table   tableWish
	focus   int // onSliders, or a pane's place
	dialog  dialog.Dialog
	toast   toast
	drag    func(terminal.Mouse) // follows the mouse while its button is down
	buttons []button

	abilities graphics.Abilities
	plots     []graphics.Plot // of the last frame
}

const onSliders = -1

func newApp(ctx context.Context, config Config) *app {
	t := config.Target
	a := &app{config: config, theme: config.Theme, wake: work.NewLatest[struct{}](), focus: onSliders}
	if config.Seat != nil {
		a.wake = config.Seat.Wake()
	}
	a.fitter.ctx = ctx
	a.saver = saver{ctx: ctx, outcomes: make(chan saved, 1)}
	if !slices.Contains(config.Models, t.Scenario.Model) {
		a.config.Models = append(slices.Clip(config.Models), t.Scenario.Model)
	}
	if t.Path != "" && !config.Guest {
		a.file = watch(ctx, t, a.notify)
	}
	beside := either(t.View.Kind.Spec().Live, view.Phase, view.Time)
	a.setup = engine.Setup{Controls: live.Controls{Scenario: t.Scenario, Speed: 1}, Path: t.Path, Options: t.View, Beside: beside}
	a.setup.Whole = t.View.Data != nil // measurements are compared with the path from its start
	a.takeSeat()
	if a.engine == nil {
		a.startEngine(nil)
	}
	a.sync()
	if a.file != nil && a.setup.Path == a.file.path {
		a.setFileModel(a.model) // a resumed class runs on its own reading of the file
	}
	if config.Greeting != "" {
		a.announce(cell.Accent, config.Greeting)
	}
	return a
}

func (a *app) notify() { a.wake.Put(struct{}{}) }

func (a *app) startEngine(from *live.Snapshot) {
	a.engine, a.shared = engine.New(engine.Config{Commons: a.config.Commons, FPS: a.config.FPS, Notify: a.notify}, a.setup, from), false
}

// close ends the app's work, but lets a file that is being saved be finished.
func (a *app) close() error {
	if !a.shared {
		a.engine.Stop()
	}
	if a.file != nil {
		a.file.stop()
	}
	a.fitter.misfit.stop()
	a.fitter.search.stop()
	a.toast.clear()
	return a.saver.finish()
}

func (a *app) target() target.Target {
	t := target.Target{Scenario: a.setup.Scenario, View: a.setup.Options}
	if !a.config.Guest {
		t.Path = a.setup.Path
	}
	return t
}

// Theme is the theme in force.
func (a *app) Theme() *cell.Theme { return a.theme }

// Handle never waits for any computing.
func (a *app) Handle(input terminal.Input) terminal.Reply {
	a.reply = terminal.Reply{}
	a.sync()
	a.takeReload()
	a.takeSaved()
	a.still.valid = a.still.valid && input == terminal.Woken{}
	switch e := input.(type) {
	case terminal.Woken:
	case terminal.Size:
		a.size = e
		a.askAbilities() // the font may have changed
		a.commit()
	case terminal.Abilities:
		a.abilities = graphics.Abilities(e)
	case terminal.Background:
		if !a.config.FixedTheme && e.Dark != a.theme.Dark() {
			a.setTheme(cell.NewTheme(a.theme.Profile(), e.Dark, a.theme.ASCII()))
		}
	default:
		a.dispatch(input)
	}
	a.takeFit()
	return a.reply
}

func (a *app) dispatch(input terminal.Input) {
	key, isKey := input.(terminal.Key)
	if isKey {
		a.toast.clear()
	}
	mouse, isMouse := input.(terminal.Mouse)
	switch open := a.dialog; {
	case key == "ctrl+c":
		a.reply.Quit = true
	case open != nil:
		if open.Handle(input) && a.dialog == open { // it may have opened another
			a.dialog = nil
		}
	case isKey:
		a.key(string(key))
	case isMouse:
		a.mouse(mouse)
	}
}

// sync takes up what the class and the engine have to show.
func (a *app) sync() {
	joined := a.syncClass()
	a.results = a.engine.Results()
	a.setup = a.results.Setup
	a.arrange()
	if joined {
		a.still.valid = false
		a.commit()
	}
}

// edit changes the setup. A follower leaves the class by doing so.
func (a *app) edit(change func(*engine.Setup)) {
	if a.following() {
		a.leaveClass()
	}
	data := a.setup.Options.Data // it outlasts lessons, presets and reloads
	change(&a.setup)
	a.setup.Options.Data = data
	a.commit()
}

// commit hands the setup to the engine, with the room that each view now has.
func (a *app) commit() {
	a.arrange()
	if a.following() {
		return
	}
	a.setup.Rooms = view.ByKind[view.Size]{}
	panes := a.layout.panes
	if panes == nil && a.presenting() { // the class needs its picture, whatever the presenter's window
		panes = []place{{a.setup.Options.Kind, cell.Rect{W: besideSliders, H: leastBody}}}
	}
	for _, p := range panes {
		inside := plotArea(p.area)
		a.setup.Rooms[p.kind] = view.Size{Cols: inside.W, Rows: inside.H}
	}
	a.engine.Set(a.setup)
	a.results = a.engine.Results()
}

func (a *app) chosen() sliders.Slider { return a.sliders.Sliders[a.setup.Chosen] }

// defaults is the scenario as its preset has it.
func (a *app) defaults() model.Scenario {
	s, _ := a.model.Scenario(a.setup.Scenario.Preset) // the scenario came from this preset
	return s
}

// path is the latest snapshot, or nil while there is none of the present model.
func (a *app) path() *live.Snapshot {
	if p := a.results.Path; p != nil && p.Scenario.Model == a.model {
		return p
	}
	return nil
}

func (a *app) answers() answers.Answers {
	return answers.Answers{Scenario: a.setup.Scenario, Analysis: a.results.Analysis, Losses: a.results.Losses, Path: a.path(), Attractor: a.results.Attractor()}
}
