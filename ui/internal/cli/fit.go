package cli

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"trophic/sim/fit"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const savedSettings view.Format = "toml"

func fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit TARGET --data FILE --free NAMES",
		Short: "Fit parameters and starts to measurements",
		Long: "Fit finds the values with which the path without noise comes closest to a table of\n" +
			"measurements, by least squares from several starts, and gives their standard errors.\n" +
			"With -o it also writes a figure, or settings that open the fit in the explorer.\n\n" + targetHelp,
		Example: "  trophic fit voles.toml --data voles.csv --free a,b,c,d\n" +
			"  trophic fit sir.toml --data flu.xlsx --column I=ill --free beta,I -o fit.toml",
		Args: oneTarget,
	}
	var dataFlags target.DataFlags
	dataFlags.Register(cmd.Flags())
	free := cmd.Flags().StringArray("free", nil, "the parameters to fit, and states for their starts, as `a,b,x`")
	log := cmd.Flags().Bool("log", false, "compare logarithms, for errors in proportion to the values")
	flags, out := takeTarget(cmd), outputFlags(cmd, append([]view.Format{plainText, view.JSON, savedSettings}, figures...)...)
	workersFlag(cmd)
	cmd.RunE = onTarget(flags, nil, withData(cmd, &dataFlags, func(t target.Target) error {
		if t.View.Data == nil {
			return errors.New("fit needs measurements: add --data FILE")
		}
		d := *t.View.Data
		if *free != nil {
			d.Free = naming.Split(*free...)
		}
		t.View.Data = &d
		if cmd.Flags().Changed("log") || d.Flags != nil {
			t.View.Log = *log
		}
		options := fit.Options{Free: d.Free, Log: t.View.Log}
		switch {
		case len(d.Free) == 0:
			return errors.New("fit needs to know what it may change: add --free, as in --free a,b")
		case t.Path != "" && d.Flags != nil && target.SameFile(out.path, t.Path):
			return fmt.Errorf("-o %s: that is the model's own file; choose another name", out.path)
		}
		if err := options.Check(t.Scenario, d.Data); err != nil {
			return err
		}
		return out.write(func(w io.Writer) error {
			r, err := fit.Fit(cmd.Context(), t.Scenario, d.Data, options)
			if err != nil {
				return err
			}
			defer warn(cmd, r.Warnings)
			t.Scenario = r.Scenario
			return out.writeFit(w, t, r)
		})
	}))
	return cmd
}

// withData reads the measurements, if the flags name any, before a command runs.
func withData(cmd *cobra.Command, flags *target.DataFlags, run func(target.Target) error) func(target.Target) error {
	return func(t target.Target) error {
		if out := cmd.Flag("output"); out != nil && target.SameFile(out.Value.String(), cmd.Flag("data").Value.String()) {
			return fmt.Errorf("-o %s: that is the file of measurements; choose another name", out.Value)
		}
		t, warnings, err := flags.Apply(t)
		if err != nil {
			return err
		}
		warn(cmd, warnings)
		return run(t)
	}
}

func (o *output) writeFit(w io.Writer, t target.Target, r *fit.Result) error {
	switch o.format {
	case view.JSON:
		return writeJSON(w, newFitJSON(r, t.View.Log))
	case plainText:
		printFit(newPage(o.cmd, w), t, r)
		return nil
	}
	printFit(newPage(o.cmd, o.cmd.OutOrStdout()), t, r)
	if o.format == savedSettings {
		settings, err := target.Encode(t)
		if err == nil {
			_, err = w.Write(settings)
		}
		return err
	}
	picture, err := view.Render(o.cmd.Context(), view.Time, t.Scenario, t.View)
	if err != nil {
		return err
	}
	picture.Scene.Notes = append(picture.Scene.Notes, naming.Sentences(r.Warnings)...)
	return view.Export(w, picture, t.Scenario, o.format)
}

func printFit(p page, t target.Target, r *fit.Result) {
	p.say(0, title(t.Scenario))
	p.section(naming.FitSummary(r, t.View.Data.Data, t.View.Log), naming.FitRows(r))
	p.heading(fmt.Sprintf("Sum of squares %s, reached from %d of %d starts.", cell.Number(r.SSE, 6), r.Agreeing, r.Starts))
}

type fitJSON struct {
	Model      string              `json:"model"`
	Parameters map[string]float64  `json:"parameters"`
	Initial    map[string]float64  `json:"initial"`
	StdErr     map[string]*float64 `json:"stderr"`
	SSE        float64             `json:"sse"`
	Log        bool                `json:"log"`
	Points     int                 `json:"points"`
	Settled    bool                `json:"settled"`
	Starts     int                 `json:"starts"`
	Agreeing   int                 `json:"agreeing"`
	Warnings   []string            `json:"warnings,omitempty"`
}

func newFitJSON(r *fit.Result, log bool) fitJSON {
	s, errs := r.Scenario, map[string]*float64{}
	for _, e := range r.Estimates {
		errs[e.Name] = nil
		if !math.IsNaN(e.StdErr) && !math.IsInf(e.StdErr, 0) {
			errs[e.Name] = &e.StdErr
		}
	}
	return fitJSON{s.Model.Name, naming.Values[float64](s.Model.Params, s.Params), naming.Values[float64](s.Model.States, s.Init),
		errs, r.SSE, log, r.Points, r.Settled, r.Starts, r.Agreeing, r.Warnings}
}
