// Package engine does all the explorer's computing, off the goroutine that
// takes keys: the running path, the analysis, the sliders' marks and the
// pictures. A Setup goes in and Results come out. A new Setup cancels whatever
// work it makes useless, and every result says whether it is still current.
package engine

import (
	"context"
	"sync"
	"time"

	"trophic/sim/branch"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/view"
)

// Setup is all that a user has chosen, and that a class shares.
type Setup struct {
	live.Controls
	Path    string       // the model's file, if it has one
	Options view.Options // its Kind is the first view
	Beside  view.Kind    // the second view
	Split   Split
	Chosen  int // among the sliders
	Lesson  int // the step of the tour, from 1; 0 outside it

	Rooms view.ByKind[view.Size] // zero for a view that is not on screen
}

// Split says whether two views are shown.
type Split int

// The choices.
const (
	SplitIfWide Split = iota
	SplitOn
	SplitOff
)

// Results is a Setup with what has been computed for it so far. It is a copy,
// and nothing that it points to changes.
type Results struct {
	Setup    Setup
	Path     *live.Snapshot // nil at first; may lag the Setup by a frame
	Analysis Analysis
	Losses   *Losses // nil unless individuals have been counted for this Setup
	Pictures view.ByKind[Picture]
	Revision int     // counts the changes, but for those of Path
	Waiting  bool    // some of its work waits for a server's memory
	marks    []Marks // by parameter

	bifurcations []Bifurcations // likewise
	attractor    *branch.Attractor
	attractorOf  model.Scenario
}

// Config is what an Engine runs with.
type Config struct {
	Commons *Commons // nil for its own, on the whole machine
	FPS     int
	// Notify is called, from any goroutine, when Results has changed. It must not block.
	Notify func()
}

// Engine is safe for concurrent use.
type Engine struct {
	Config
	ctx      context.Context
	stop     context.CancelFunc
	controls work.Latest[live.Controls]

	mutex     sync.Mutex
	results   Results
	revision  int
	waits     int           // jobs that wait for memory
	answered  chan struct{} // closed once the present scenario has its first analysis
	analysis  lane
	counting  lane
	marking   lane
	branching lane
	following lane
	painters  view.ByKind[painter]
}

// New starts an engine, which runs until Stop. Its path carries on from a
// snapshot, if one is given.
func New(config Config, setup Setup, from *live.Snapshot) *Engine {
	e := &Engine{Config: config, controls: work.NewLatest[live.Controls]()}
	e.ctx, e.stop = context.WithCancel(context.Background())
	e.results.Path = from
	if e.Commons == nil {
		e.Commons = NewCommons(nil)
	}
	go live.Runner{
		Controls: e.controls, Frame: time.Second / time.Duration(config.FPS), Pool: e.Commons.pool, From: from,
		Publish: func(path *live.Snapshot) { e.publish(e.ctx, func(r *Results) { r.Path = path }) },
	}.Run(e.ctx)
	e.Set(setup)
	return e
}

// Stop cancels all work, and does not wait for it.
func (e *Engine) Stop() { e.stop() }

// Results is the latest of everything.
func (e *Engine) Results() Results {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.results.Revision, e.results.Waiting = e.revision, e.waits > 0
	return e.results
}

// Run does a job that nobody shares, in turn with the engine's own.
func (e *Engine) Run(ctx context.Context, job func(context.Context) error) error {
	return e.Commons.pool.Run(work.WithWaitNotice(ctx, e.noteWait), job)
}

func (e *Engine) noteWait(waiting bool) {
	change := -1
	if waiting {
		change = 1
	}
	e.publish(e.ctx, func(*Results) { e.waits += change })
}

// fetch gets the one result of a computation from the commons.
func fetch[T any](ctx context.Context, e *Engine, from *shelf[T], k key, compute func(context.Context) (T, error)) (T, error) {
	return from.get(ctx, order[T]{key: k, run: e.Commons.pool.Run, compute: once(compute), notice: e.noteWait})
}

// Set changes the Setup, and returns at once.
func (e *Engine) Set(setup Setup) {
	defer e.Notify()
	e.mutex.Lock()
	defer e.mutex.Unlock()
	old := e.results.Setup
	if setup.Scenario.Model != old.Scenario.Model {
		params := len(setup.Scenario.Model.Params)
		e.results = Results{Path: e.results.Path, marks: make([]Marks, params), bifurcations: make([]Bifurcations, params)}
	}
	e.results.Setup = setup
	e.revision++
	e.controls.Put(setup.Controls)
	changed := !setup.Scenario.Equal(old.Scenario)
	if changed {
		e.analyze()
		e.countLosses()
		e.follow(old.Scenario)
	}
	for _, kind := range view.Kinds() {
		if kind.Computed() {
			e.paint(kind)
		}
	}
	if changed || setup.Chosen != old.Chosen {
		e.mark()
	}
	if !undisturbed(setup, old) {
		e.bifurcate()
	}
}

// publish changes the results, unless the work that asks has been cancelled.
func (e *Engine) publish(ctx context.Context, change func(*Results)) {
	defer e.Notify()
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if ctx.Err() == nil {
		path := e.results.Path
		change(&e.results)
		if e.results.Path == path {
			e.revision++
		}
	}
}
