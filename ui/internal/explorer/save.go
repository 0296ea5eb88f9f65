package explorer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const settingsEnding = ".toml"

var endings = []string{".png", ".svg", ".pdf", ".csv", ".json", settingsEnding}

// A saver writes one file at a time in the background.
type saver struct {
	ctx      context.Context
	busy     bool
	outcomes chan saved
}

type saved struct {
	path string
	err  error
}

// finish waits for the file under way, if there is one.
func (s *saver) finish() error {
	if !s.busy {
		return nil
	}
	return (<-s.outcomes).err
}

func (a *app) openSave() {
	switch {
	case a.config.Guest:
		a.openCommand()
	case a.saver.busy:
		a.say(cell.Warn, "The last file is still being saved.")
	default:
		a.askName(a.suggestName())
	}
}

// openCommand stands in for saving, for those who may not write files.
func (a *app) openCommand() {
	reproduce := a.config.Command
	if reproduce == nil {
		reproduce = target.Command
	}
	command := cell.Plain(reproduce(a.target()))
	a.reply.Copy = command
	a.dialog = &dialog.Reader{Title: "Take it with you", Width: max(len(command), helpWidth), Write: func(p *prose.Page) {
		p.Paragraph(prose.Plain("Nothing is saved on the server. This command opens the same settings again:"))
		p.Gap()
		p.Paragraph(prose.Bold(cell.Accent, command))
		p.Gap()
		p.Paragraph(prose.Dim("It is on your clipboard too, if your terminal allows that. Quitting prints it as plain text."))
	}}
}

// suggestName is a name that no file has yet.
func (a *app) suggestName() string {
	kind, ending := a.active().kind, endings[0]
	words := []string{a.model.Name, a.setup.Scenario.Preset, kind.String()}
	if kind.Spec().Space == view.Text {
		words[2], ending = "settings", settingsEnding
	}
	stem := strings.NewReplacer("/", "-", `\`, "-").Replace(strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), "-"))
	name := stem + ending
	for n := 2; exists(name); n++ {
		name = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
	return name
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (a *app) askName(suggestion string) {
	prompt := &dialog.Prompt{
		Title: "Save", Label: "File:", Accept: a.acceptName,
		About: func(p *prose.Page) {
			p.Paragraph(prose.Dim("The ending decides what is saved; "), prose.Bold(cell.Text, "tab"), prose.Dim(" changes it."))
			p.Table([][]prose.Line{
				{{prose.Plain(".png .svg .pdf")}, {prose.Dim("this view as a figure")}},
				{{prose.Plain(".csv .json")}, {prose.Dim("the data behind it")}},
				{{prose.Plain(settingsEnding)}, {prose.Dim("the settings, for trophic FILE")}},
			})
		},
		Cycle: func(name string) string {
			ending := filepath.Ext(name)
			return strings.TrimSuffix(name, ending) + endings[(slices.Index(endings, ending)+1)%len(endings)]
		},
	}
	a.dialog = prompt.Suggest(suggestion)
}

func (a *app) acceptName(name string) error {
	path := name
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		home, err := os.UserHomeDir()
		if err != nil {
			return err
		}
		path = filepath.Join(home, rest)
	}
	write, err := a.writerFor(path)
	switch {
	case err != nil:
		return err
	case !exists(filepath.Dir(path)):
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	case a.file != nil && target.SameFile(path, a.file.path):
		return errors.New("that is the model's own file: choose another name")
	case !exists(path):
		a.save(path, false, write)
		return nil
	}
	a.dialog = &dialog.Question{Title: "Replace the file?", Text: name + " exists already.", Yes: "replace it", Answer: func(yes bool) {
		if yes {
			a.save(path, true, write)
		} else {
			a.askName(name)
		}
	}}
	return nil
}

// A fileWriter writes what was on the screen when it was made.
type fileWriter func(context.Context, io.Writer) error

func (a *app) writerFor(path string) (fileWriter, error) {
	t, kind := a.target(), a.active().kind
	if strings.EqualFold(filepath.Ext(path), settingsEnding) {
		data, err := target.Encode(t)
		return func(_ context.Context, w io.Writer) error {
			_, err := w.Write(data)
			return err
		}, err
	}
	format, err := view.FormatOf(path)
	switch {
	case err != nil:
		return nil, errors.New("end the name in one of the endings below")
	case kind.Spec().Space == view.Text:
		return nil, fmt.Errorf("the %s view has no figure or data, only settings", kind.Spec().Title)
	case kind.Spec().Live && a.path() != nil: // the path as it ran, with every move of a slider
		snapshot, chart := a.path(), view.TimeChart{Log: t.View.Log, Strips: t.View.Curves == view.Strips, Guides: a.guides(), Data: a.data()}
		return func(_ context.Context, w io.Writer) error {
			return view.Export(w, chart.Picture(snapshot), snapshot.Scenario, format)
		}, nil
	}
	return func(ctx context.Context, w io.Writer) error {
		picture, err := view.Render(ctx, kind, t.Scenario, t.View)
		if err != nil {
			return err
		}
		return view.Export(w, picture, t.Scenario, format)
	}, nil
}

func (a *app) save(path string, overwrite bool, write fileWriter) {
	a.saver.busy = true
	a.announce(cell.Dim, "Saving "+path+"…")
	ctx, run, outcomes := a.saver.ctx, a.engine.Run, a.saver.outcomes
	go func() {
		defer a.notify()
		outcomes <- saved{path, run(ctx, func(ctx context.Context) error {
			return target.WriteFile(ctx, path, overwrite, func(w io.Writer) error { return write(ctx, w) })
		})}
	}()
}

func (a *app) takeSaved() {
	select {
	case outcome := <-a.saver.outcomes:
		a.saver.busy = false
		if outcome.err == nil {
			a.say(cell.Good, "Saved "+outcome.path)
			return
		}
		a.toast.clear()
		a.dialog = &dialog.Reader{Title: "Nothing was saved", Width: helpWidth, Write: func(p *prose.Page) {
			p.Paragraph(prose.In(cell.Bad, outcome.err.Error()))
		}}
	default:
	}
}
