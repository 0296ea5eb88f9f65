package serve

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/anmitsu/go-shlex"
	"github.com/spf13/pflag"

	"trophic/sim/model"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
)

// A wish is what a guest's command asks for. No shell ever sees the command.
type wish struct {
	target   target.Target
	named    bool // it is the guest's own choice
	ascii    bool
	graphics graphics.Mode
}

type guestFlags struct {
	*pflag.FlagSet
	scenario target.Flags
	view     target.ViewFlags
	ascii    bool
	graphics graphics.Mode
}

func newGuestFlags() *guestFlags {
	f := &guestFlags{FlagSet: pflag.NewFlagSet("", pflag.ContinueOnError)}
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.BoolVar(&f.ascii, "ascii", false, "write only ASCII, for fonts without braille or Greek")
	f.Var(&f.graphics, "graphics", graphics.FlagUsage)
	f.scenario.Register(f.FlagSet)
	f.view.Register(f.FlagSet)
	return f
}

func (c *Config) usage() string {
	names := lists.Join(c.Models, func(m *model.Model) string { return m.Name })
	return fmt.Sprintf("Usage: %s -- [MODEL[/PRESET]] [flags]\n\nModels: %s\n\nFlags:\n%s",
		c.Address.dial("-t"), names, newGuestFlags().FlagUsages())
}

// parseWish reads the arguments of the trophic command, but never a file.
func (c *Config) parseWish(command string) (wish, error) {
	if len(command) > longestCommand {
		return wish{}, fmt.Errorf("the command is longer than %d bytes", longestCommand)
	}
	words, err := shlex.Split(command, true)
	if err != nil {
		return wish{}, errors.New("the command ends in the middle of a quotation")
	}
	if len(words) > 0 && words[0] == "trophic" { // pasted whole
		words = words[1:]
	}
	flags := newGuestFlags()
	if err := flags.Parse(words); err != nil {
		return wish{}, err
	}
	w := wish{named: flags.NArg() > 0, ascii: flags.ascii || c.ASCII, graphics: flags.graphics}
	flags.Visit(func(f *pflag.Flag) { w.named = w.named || f.Name != "ascii" && f.Name != "graphics" })
	base, err := c.find(flags.Args())
	if err != nil {
		return w, err
	}
	w.target.Scenario, err = flags.scenario.Apply(base.Scenario)
	if err != nil {
		return w, err
	}
	w.target.View, err = flags.view.Apply(base.View, base.Scenario.Model)
	if err != nil {
		return w, err
	}
	return w, checkEffort(w.target, base)
}

func (c *Config) find(args []string) (target.Target, error) {
	if len(args) == 0 {
		return c.Start, nil
	}
	t, err := target.Find(c.Models, args[0])
	switch {
	case len(args) > 1:
		return t, fmt.Errorf("this server runs no commands: name one MODEL or MODEL/PRESET, not %q", strings.Join(args, " "))
	case err != nil && (target.IsModelFile(args[0]) || strings.IndexAny(args[0], `./~\`) == 0):
		return t, errors.New("this server opens no files: name a MODEL or MODEL/PRESET, or press p in the explorer")
	}
	return t, err
}

// checkEffort refuses work far beyond what the preset, or the teacher, asks for.
func checkEffort(t, base target.Target) error {
	s, usual := t.Scenario, base.Scenario
	switch span, step, paths := explorer.SpanLimit*usual.TEnd, usual.TEnd/MostSteps, max(MostPaths, base.View.Paths); {
	case s.TEnd > span:
		return fmt.Errorf("on this server --t-end goes up to %g for this model", span)
	case s.Dt != usual.Dt && s.Dt < step:
		return fmt.Errorf("on this server --dt goes down to %g for this model", step)
	case t.View.Paths > paths:
		return fmt.Errorf("on this server --paths goes up to %d", paths)
	}
	return nil
}
