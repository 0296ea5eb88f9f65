// Package view turns a scenario into pictures. Each view computes a scene and
// the table behind it, for any model, or says in the scene why it cannot.
package view

import (
	"context"
	"slices"
	"time"
	"unicode/utf8"

	"trophic/sim/model"
	"trophic/sim/work"
)

// Size is the room for a picture in terminal cells. It decides how finely a
// view computes and how many panels it makes.
type Size struct{ Cols, Rows int }

// printSize stands for the finer grain of a figure.
var printSize = Size{Cols: 240, Rows: 90}

// Compute makes a view and calls emit with ever finer pictures of it; the last
// has Refining false. It takes from milliseconds to seconds, so run it off the
// UI's goroutine; emit is called on the caller's. A view that does not apply
// to the model is no error: its scene has a message and no panels.
func Compute(ctx context.Context, kind Kind, s model.Scenario, o Options, size Size, emit func(Picture)) error {
	size = Size{min(max(size.Cols, 1), printSize.Cols), min(max(size.Rows, 1), printSize.Rows)}
	return job{Scenario: s, kind: kind, options: o, size: size, send: emit}.run(ctx)
}

// Render makes the finished picture of a view, fine enough for Export. A view
// that does not apply to the model is an error.
func Render(ctx context.Context, kind Kind, s model.Scenario, o Options) (Picture, error) {
	var last Picture
	j := job{Scenario: s, kind: kind, options: o, size: printSize, print: true, send: func(p Picture) { last = p }}
	if err := j.run(ctx); err != nil {
		return Picture{}, err
	}
	if len(last.Scene.Panels) == 0 {
		return Picture{}, &Inapplicable{last.Scene.Message}
	}
	return last, nil
}

// Inapplicable is the error of Render and Export for a view that the model cannot have.
type Inapplicable struct{ Reason string }

func (e *Inapplicable) Error() string { return e.Reason }

func (j job) run(ctx context.Context) error {
	if err := j.options.Check(j.Model); err != nil {
		return err
	}
	j.shown = new(time.Now())
	spec := specs[j.kind]
	if spec.Space == Text {
		return j.cannot("The " + spec.Title + " view is text, and has no picture.")
	}
	return work.Safely(func() error { return spec.compute(ctx, j) })
}

const (
	draftInterval = 25 * time.Millisecond // a draft sooner than this would only flicker
	roomyRows     = 16                    // from this height, axes say what their symbols mean
	wideCols      = 70                    // and from this width, legends and notes say more
	longestLabel  = 40                    // characters of a meaning that fit along an axis
)

// A job is one request for a view.
type job struct {
	model.Scenario
	kind    Kind
	options Options
	size    Size
	print   bool // for a figure or a file: no drafts, and no live path will be drawn over it
	send    func(Picture)
	shown   *time.Time // when the job began, or last emitted
}

// emit stamps a picture with what it was made from and sends it.
func (j job) emit(p Picture) {
	p.Kind, p.scenario, p.options = j.kind, j.Scenario, j.options
	p.Scene.Notes = slices.Concat(p.Warnings, p.Scene.Notes)
	p.Scene.Urgent = p.Scene.Urgent || len(p.Warnings) > 0
	j.send(p)
	*j.shown = time.Now()
}

// draft emits a picture that will be refined, unless the work is going so
// fast that nobody would see it.
func (j job) draft(picture func() Picture) {
	if time.Since(*j.shown) >= draftInterval {
		j.preview(picture)
	}
}

// preview emits a picture that will be refined, ahead of work that may be slow.
func (j job) preview(picture func() Picture) {
	if !j.print {
		p := picture()
		p.Refining = true
		j.emit(p)
	}
}

// cannot ends a view that does not apply, with the reason.
func (j job) cannot(reason string) error {
	var p Picture
	p.Scene.Message = reason
	j.emit(p)
	return nil
}

func (j job) roomy() bool { return j.size.Rows >= roomyRows }

func (j job) wide() bool { return j.roomy() && j.size.Cols >= wideCols }

// label names an axis: by its symbol, and its meaning too if there is room.
func (j job) label(v model.Variable) string {
	if !j.roomy() || v.About == "" || utf8.RuneCountInString(v.About) > longestLabel {
		return v.Symbol
	}
	return v.Symbol + ", " + v.About
}
