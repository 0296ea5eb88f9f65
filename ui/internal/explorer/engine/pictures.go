package engine

import (
	"context"
	"fmt"

	"trophic/sim/model"
	"trophic/ui/internal/view"
)

// Picture is the best picture of a view so far.
type Picture struct {
	*view.Picture      // nil at first, and after an error
	Stale         bool // it shows earlier settings
	Err           error
}

// A painter keeps one view's picture up to date.
type painter struct {
	lane
	scenario model.Scenario
	options  view.Options
	room     view.Size // zero if nothing has been asked for
}

// paint starts on a view if what is there, or under way, will not do. A finished
// picture is kept while its view is hidden, so that going back to it is instant.
func (e *Engine) paint(kind view.Kind) {
	p, picture, setup := &e.painters[kind], &e.results.Pictures[kind], e.results.Setup
	s, options, room := setup.Scenario, setup.Options, setup.Rooms[kind]
	drawn := picture.Picture != nil && !picture.Stale
	fits := drawn && picture.Suits(s, options) || !drawn && s.Equal(p.scenario) && options.Equal(p.options)
	if drawn && fits {
		picture.Picture = picture.Holding(s)
	}
	switch {
	case room == view.Size{}:
		if !drawn || !fits || picture.Refining {
			p.halt()
			*picture, p.room = Picture{}, room
		}
		return
	case fits && room == p.room:
		return
	}
	p.scenario, p.options, p.room = s, options, room
	picture.Stale = true
	p.start(e.ctx, func(ctx context.Context) {
		show := func(found Picture) {
			e.publish(ctx, func(r *Results) {
				if found.Picture != nil {
					found.Picture = found.Holding(r.Setup.Scenario)
				}
				r.Pictures[kind] = found
			})
		}
		read := options.ReadBy(kind)
		k := keyOf(s, fmt.Sprintf("%v %v %#v", kind, room, read))
		k.data = read.Data
		_, err := e.Commons.pictures.get(ctx, order[*view.Picture]{
			key: k, run: e.Commons.pool.Run, notice: e.noteWait, show: func(made *view.Picture) { show(Picture{Picture: made}) },
			compute: func(ctx context.Context, emit func(*view.Picture)) error {
				return view.Compute(ctx, kind, s, options, room, func(made view.Picture) {
					made.Table = nil // it is only for files, and often larger than the scene
					emit(&made)
				})
			},
		})
		if err != nil {
			show(Picture{Err: err})
		}
	})
}
