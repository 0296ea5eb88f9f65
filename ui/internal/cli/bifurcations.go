package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

func bifurcationsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bifurcations TARGET --x NAME=FROM:TO [--y NAME=FROM:TO]",
		Short: "Locate and name bifurcations, in one parameter or two",
		Long: "Bifurcations follows the equilibria and cycles of the model without noise, and lists the points\n" +
			"at which they change. With --y it follows those of equilibria as curves in two parameters, and\n" +
			"lists cusps, Bogdanov-Takens points and Bautin points.\n\n" + targetHelp,
		Example: "  trophic bifurcations rosenzweig-macarthur --x K=0.2:3\n" +
			"  trophic bifurcations mine.toml --x k=1:30 --y r=0.1:0.8 --json",
		Args: oneTarget,
	}
	x := cmd.Flags().String("x", "", "the parameter and its range, as `NAME=FROM:TO`")
	y := cmd.Flags().String("y", "", "a second parameter, as `NAME=FROM:TO`")
	flags, out := takeTarget(cmd), outputFlags(cmd, plainText, view.JSON)
	workersFlag(cmd)
	cmd.RunE = onTarget(flags, nil, func(t target.Target) error {
		ranges, err := parseRanges(*x, *y, t.Scenario)
		if err != nil {
			return err
		}
		return out.write(func(w io.Writer) error {
			b, err := findBifurcations(cmd.Context(), t.Scenario, ranges)
			if err != nil {
				return err
			}
			if out.format == view.JSON {
				return writeJSON(w, b)
			}
			b.print(newPage(cmd, w))
			return nil
		})
	})
	return cmd
}

func parseRanges(x, y string, s model.Scenario) (ranges []branch.Range, err error) {
	if x == "" {
		return nil, errors.New("bifurcations needs --x NAME=FROM:TO")
	}
	for i, text := range []string{x, y} {
		if text == "" {
			break
		}
		r, err := parseRange(text, s)
		if err != nil {
			return nil, fmt.Errorf("--%c %s: %w", "xy"[i], text, err)
		}
		ranges = append(ranges, r)
	}
	if len(ranges) == 2 && ranges[0].Param == ranges[1].Param {
		return nil, fmt.Errorf("--x and --y both vary %s", s.Model.Params[ranges[0].Param].Name)
	}
	return ranges, nil
}

func parseRange(text string, s model.Scenario) (r branch.Range, err error) {
	name, span, _ := strings.Cut(text, "=")
	r.Param, err = s.Model.FindParam(name)
	if err != nil {
		return r, err
	}
	parts := strings.Split(span, ":")
	if len(parts) != 2 {
		return r, fmt.Errorf("write NAME=FROM:TO, as in %s=0:3", name)
	}
	var ends [2]float64
	for i := range ends {
		ends[i], err = model.ParseNumber(parts[i])
		if err != nil {
			return r, err
		}
	}
	r.Lo, r.Hi = min(ends[0], ends[1]), max(ends[0], ends[1])
	switch {
	case r.Lo == r.Hi:
		return r, errors.New("FROM and TO must differ")
	case math.IsInf(r.Hi-r.Lo, 0):
		return r, fmt.Errorf("the range of %s is too wide", name)
	}
	// An open end of the parameter's domain is approached, as the Branches view does.
	const inward = 1e-9
	p := s.Model.Params[r.Param]
	if r.Lo == p.Domain.Low && !p.Domain.Contains(r.Lo) {
		r.Lo += inward * (r.Hi - r.Lo)
	}
	if r.Hi == p.Domain.High && !p.Domain.Contains(r.Hi) {
		r.Hi -= inward * (r.Hi - r.Lo)
	}
	if err := p.Check(r.Lo); err != nil {
		return r, err
	}
	return r, p.Check(r.Hi)
}

func findBifurcations(ctx context.Context, s model.Scenario, ranges []branch.Range) (*bifurcationsJSON, error) {
	b := newBifurcationsJSON(s, ranges)
	if len(ranges) == 2 {
		plane, err := branch.TracePlane(ctx, s, ranges[0], ranges[1])
		b.addPlane(plane)
		return b, err
	}
	d, err := branch.WithoutMeans(ctx, s, ranges[0].Param, ranges[0].Lo, ranges[0].Hi, nil)
	b.addDiagram(d)
	return b, err
}
