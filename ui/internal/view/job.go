package view

import (
	"slices"
	"time"
	"unicode/utf8"

	"trophic/sim/model"
)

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
