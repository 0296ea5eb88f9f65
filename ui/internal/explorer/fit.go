package explorer

import (
	"context"
	"errors"
	"slices"
	"strings"

	"trophic/sim/fit"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/view"
)

// A fitter compares the path with measurements, in the background.
type fitter struct {
	ctx context.Context

	misfit       task[float64]
	asked        comparison
	shown, stale prose.Line // the last misfit, as it looks while it holds and afterwards

	search   task[*fit.Result]
	searched comparison
	free     []string
	waiting  dialog.Dialog // open for as long as the search runs
}

// A comparison is all that a misfit depends on.
type comparison struct {
	scenario model.Scenario
	data     *fit.Data
	log      bool
}

func (c comparison) equal(other comparison) bool {
	return c.data == other.data && c.log == other.log && c.scenario.Equal(other.scenario)
}

// A task is one computation at a time: starting another drops the one before.
type task[T any] struct {
	cancel context.CancelFunc
	done   chan outcome[T] // nil unless one is under way
}

type outcome[T any] struct {
	value T
	err   error
}

func (t *task[T]) start(a *app, compute func(context.Context) (T, error)) {
	t.stop()
	ctx, cancel := context.WithCancel(a.fitter.ctx)
	done, run := make(chan outcome[T], 1), a.engine.Run
	t.cancel, t.done = cancel, done
	go func() {
		defer a.notify()
		var o outcome[T]
		o.err = run(ctx, func(ctx context.Context) (err error) { o.value, err = compute(ctx); return err })
		done <- o
	}()
}

func (t *task[T]) stop() {
	if t.done != nil {
		t.cancel()
		t.done = nil
	}
}

func (t *task[T]) take() (o outcome[T], ok bool) {
	select {
	case o = <-t.done:
		t.stop()
		return o, true
	default:
		return o, false
	}
}

// data is nil unless the model on screen has measurements.
func (a *app) data() *fit.Data { return a.setup.Options.Data.For(a.model) }

func (a *app) comparison() comparison {
	return comparison{a.setup.Scenario, a.data(), a.setup.Options.Log}
}

// misfitLine is for a pane's title. It asks for the misfit of the present sliders, and dims the last until that is known.
func (a *app) misfitLine() prose.Line {
	f, c := &a.fitter, a.comparison()
	if c.data == nil {
		return nil
	}
	if o, ok := f.misfit.take(); ok {
		text := "unknown"
		if o.err == nil {
			text = cell.Number(o.value, 4)
		}
		f.shown = prose.Line{prose.Dim(" · " + view.MisfitName(f.asked.log) + " "), prose.Bold(cell.Accent, text)}
		f.stale = prose.Line{f.shown[0], prose.Dim(text)}
	}
	if !c.equal(f.asked) {
		f.asked = c
		f.misfit.start(a, func(ctx context.Context) (float64, error) { return fit.Misfit(ctx, c.scenario, c.data, c.log) })
	}
	return either(f.misfit.done == nil, f.shown, f.stale)
}

// suggestFree is what was last fitted, or else the sliders that have been moved, or else the chosen one.
func (a *app) suggestFree() []string {
	var moved []string
	for _, s := range a.sliders.Sliders {
		if s.In(a.setup.Scenario) != s.In(a.defaults()) {
			moved = append(moved, s.Name)
		}
	}
	switch {
	case a.setup.Options.Data.Free != nil:
		return a.setup.Options.Data.Free
	case moved != nil:
		return moved
	}
	return []string{a.chosen().Name}
}

func (a *app) openFit() {
	if a.data() == nil {
		a.say(cell.Dim, either(a.config.Guest, "There are no measurements to fit.", "There are no measurements to fit. Open some with --data FILE."))
		return
	}
	params := model.Names(slices.DeleteFunc(slices.Clone(a.model.Params), func(p model.Variable) bool { return p.Noise }))
	cycle := []string{strings.Join(params, ", "), strings.Join(slices.Concat(params, model.Names(a.model.States)), ", ")}
	prompt := &dialog.Prompt{
		Title: "Fit to the data", Label: "Free:", Accept: a.startFit,
		Cycle: func(text string) string { return cycle[(slices.Index(cycle, text)+1)%len(cycle)] },
		About: func(p *prose.Page) {
			p.Paragraph(prose.Dim("Name the sliders to move; a state means its start. "), prose.Bold(cell.Text, "tab"), prose.Dim(" names them all."))
			p.Paragraph(prose.Dim(either(a.setup.Options.Log, "On this log scale, logarithms are compared.", "On a log scale (l), logarithms would be compared.")))
		},
	}
	a.dialog = prompt.Suggest(strings.Join(a.suggestFree(), ", "))
}

func (a *app) startFit(text string) error {
	c := a.comparison()
	options := fit.Options{Free: naming.Split(text), Log: c.log}
	if err := options.Check(c.scenario, c.data); err != nil {
		return err
	}
	a.fitter.free, a.fitter.searched = options.Free, c
	a.fitter.search.start(a, func(ctx context.Context) (*fit.Result, error) { return fit.Fit(ctx, c.scenario, c.data, options) })
	a.fitter.waiting = &dialog.Reader{Title: "Fit to the data", Width: fitWidth, Write: func(p *prose.Page) {
		p.Paragraph(prose.Plain("Searching from several starts… Closing this stops the search."))
	}}
	a.dialog = a.fitter.waiting
	return nil
}

const fitWidth = 64 // columns

// takeFit moves the sliders to a finished fit, as one step of the history.
func (a *app) takeFit() {
	f := &a.fitter
	if a.dialog != f.waiting {
		f.search.stop()
	}
	o, ok := f.search.take()
	if !ok {
		return
	}
	if o.err == nil && !f.searched.equal(a.comparison()) {
		o.err = errors.New("the model has changed in the meantime")
	}
	if o.err != nil {
		a.dialog = &dialog.Reader{Title: "Nothing was fitted", Width: fitWidth, Write: func(p *prose.Page) { p.Paragraph(prose.In(cell.Bad, o.err.Error())) }}
		return
	}
	r, measured := o.value, *a.setup.Options.Data
	measured.Free = f.free
	a.change(r.Scenario)
	a.setup.Options.Data, a.setup.Whole = &measured, true
	a.commit()
	log := f.searched.log
	a.dialog = &dialog.Reader{Title: "Fit to the data", Width: fitWidth, Write: func(p *prose.Page) {
		p.Paragraph(prose.Plain(naming.FitSummary(r, measured.Data, log) + "."))
		for _, warning := range naming.Sentences(r.Warnings) {
			p.Paragraph(prose.In(cell.Warn, warning))
		}
		p.Gap()
		p.Table(lists.Convert(naming.FitRows(r), func(row []string) []prose.Line {
			return lists.Convert(row, func(text string) prose.Line { return prose.Line{prose.Plain(text)} })
		}))
		p.Gap()
		p.Paragraph(prose.Dim("The sliders have moved there. Close this to see; u takes it back."))
	}}
}
