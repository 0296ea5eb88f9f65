package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const plainText view.Format = "txt"

var figures = []view.Format{view.PNG, view.SVG, view.PDF}

// output is where a command's result goes, and in which format.
type output struct {
	cmd     *cobra.Command
	formats []view.Format // the first is the default
	path    string
	json    bool
	format  view.Format // the one chosen, once the command runs
}

// outputFlags adds -o and --json.
func outputFlags(cmd *cobra.Command, formats ...view.Format) *output {
	o := &output{cmd: cmd, formats: formats}
	cmd.Flags().BoolVar(&o.json, "json", false, "write JSON")
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to a `FILE` that ends in "+o.endings())
	beforeRun(cmd, func() (err error) {
		o.format, err = o.chooseFormat()
		return err
	})
	return o
}

func (o *output) endings() string {
	return lists.Join(o.formats, func(f view.Format) string { return "." + string(f) })
}

func (o *output) chooseFormat() (view.Format, error) {
	format := view.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(o.path), ".")))
	if o.toStdout() || format == "" && target.IsStream(o.path) {
		if o.json {
			return view.JSON, nil
		}
		return o.formats[0], nil
	}
	switch {
	case !slices.Contains(o.formats, format):
		return "", fmt.Errorf("-o %s: the name must end in one of %s", o.path, o.endings())
	case o.json && format != view.JSON:
		return "", fmt.Errorf("-o %s: with --json, the name must end in .json", o.path)
	}
	return format, nil
}

func (o *output) isFigure() bool { return slices.Contains(figures, o.format) }

func (o *output) toStdout() bool { return o.path == "" || o.path == "-" }

// write runs produce, whose errors are failures. A file is replaced only if it
// succeeds, and one that cannot be made is refused before any work is done.
func (o *output) write(produce func(io.Writer) error) error {
	if o.toStdout() {
		buffer := bufio.NewWriter(o.cmd.OutOrStdout())
		return failed(cmp.Or(produce(buffer), buffer.Flush()))
	}
	defer surviveBrokenPipes()()
	started := false
	err := target.WriteFile(o.cmd.Context(), o.path, true, func(w io.Writer) error {
		started = true
		return produce(w)
	})
	if !started {
		return err
	}
	return failed(err)
}

// picture writes a view of t.
func (o *output) picture(t target.Target) error {
	if t.View.Kind.Spec().Space == view.Text {
		return fmt.Errorf("the %s view is text, and makes no figure; choose another with --view", t.View.Kind)
	}
	if err := t.View.Check(t.Scenario.Model); err != nil {
		return err
	}
	return o.write(func(w io.Writer) error {
		p, err := view.Render(o.cmd.Context(), t.View.Kind, t.Scenario, t.View)
		if err != nil {
			return err
		}
		warn(o.cmd, p.Warnings)
		return view.Export(w, p, t.Scenario, o.format)
	})
}

func writeJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
