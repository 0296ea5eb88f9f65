package explorer

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

// pollEvery is how often the model's file is read. Comparing contents works
// whatever way an editor saves, and on any file system.
const pollEvery = 150 * time.Millisecond

// A modelFile is the file that the explorer was opened on.
type modelFile struct {
	path     string
	model    *model.Model // the last good one
	err      error        // what is wrong with the file now
	readings work.Latest[reading]
	stop     context.CancelFunc
}

type reading struct {
	model *model.Model
	err   error
}

func watch(ctx context.Context, t target.Target, notify func()) *modelFile {
	f := &modelFile{path: t.Path, model: t.Scenario.Model, readings: work.NewLatest[reading]()}
	ctx, f.stop = context.WithCancel(ctx)
	go poll(ctx, f.path, func(data []byte, err error) (tables []string) {
		var read target.Target
		if err == nil {
			err = work.Safely(func() (err error) {
				read, err = target.ParseNoting(t.Path, data, func(path string) { tables = append(tables, path) })
				return err
			})
		}
		f.readings.Put(reading{read.Scenario.Model, err})
		notify()
		return tables
	})
	return f
}

// poll reports the file's contents at first, and whenever they have changed, or one of the tables that the last report named.
// All must be the same twice running, so that a half-written file is not reported.
func poll(ctx context.Context, path string, report func([]byte, error) (tables []string)) {
	clock := time.NewTicker(pollEvery)
	defer clock.Stop()
	var (
		last     string
		tables   []string
		reported bool
	)
	for {
		select {
		case <-ctx.Done():
			return
		case <-clock.C:
		}
		data, err := target.ReadFile(path)
		now := fmt.Sprint(string(data), err != nil, lists.Convert(tables, stamp))
		if now != last {
			last, reported = now, false
		} else if !reported {
			tables, reported = report(data, err), true
		}
	}
}

// stamp stands for a table's contents, which may be too large to read at every poll.
func stamp(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime())
}

func (a *app) takeReload() {
	if a.file == nil || len(a.file.readings) == 0 {
		return
	}
	f, read := a.file, <-a.file.readings
	f.err = read.err
	if read.err != nil || read.model.Source == f.model.Source && maps.Equal(read.model.Tables(), f.model.Tables()) {
		return
	}
	old := f.model
	a.setFileModel(read.model)
	a.history = history{}
	if a.model != old {
		return
	}
	scenario, kept := carryOver(a.setup.Scenario, a.defaults(), read.model)
	chosen := sliders.NewList(read.model).Find(a.chosen().Name)
	a.edit(func(s *engine.Setup) {
		s.Scenario, s.Chosen, s.Lesson = scenario, max(chosen, 0), min(s.Lesson, len(read.model.Lessons))
		if s.Options.Check(read.model) != nil {
			s.Options = view.Options{Kind: s.Options.Kind, Log: s.Options.Log}
		}
	})
	text := "Reloaded " + filepath.Base(f.path)
	if kept == 1 {
		text += ", and kept the slider that you moved"
	} else if kept > 1 {
		text += fmt.Sprintf(", and kept the %d sliders that you moved", kept)
	}
	a.say(cell.Good, text+".")
}

// setFileModel makes m the model that the file stands for, in the picker too.
func (a *app) setFileModel(m *model.Model) {
	a.config.Models = slices.Clone(a.config.Models)
	a.config.Models[slices.Index(a.config.Models, a.file.model)] = m
	a.file.model = m
}

// carryOver is a new model's scenario with all that the user changed from the
// old one's usual values, and the number of sliders among that.
func carryOver(old, usual model.Scenario, m *model.Model) (s model.Scenario, kept int) {
	s, err := m.Scenario(old.Preset)
	if err != nil {
		s = m.Default()
	}
	for _, slider := range sliders.Of(old.Model) {
		if value := slider.In(old); value != slider.In(usual) {
			s, err = s.With(slider.Name, value)
			if err == nil {
				kept++
			}
		}
	}
	s.Seed, s.Method = old.Seed, old.Method
	if m.IsMap() || s.Method == model.Individuals && !m.Reacts() {
		s.Method = model.Auto
	}
	if old.TEnd != usual.TEnd {
		s.TEnd = old.TEnd
	}
	if old.Dt != usual.Dt {
		s.Dt = old.Dt
	}
	return s, kept
}
