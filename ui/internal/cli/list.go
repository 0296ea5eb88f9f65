package cli

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const latexText view.Format = "tex"

func listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "list [TARGET]",
		Short:             "List the models and presets, or show one model",
		Example:           "  trophic list\n  trophic list fear\n  trophic list fear/cycles --latex",
		Args:              optionalTarget,
		ValidArgsFunction: completeTarget,
	}
	out := outputFlags(cmd, plainText, view.JSON, latexText)
	latex := cmd.Flags().Bool("latex", false, "write the model's equations and parameters as LaTeX")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		asLaTeX := *latex || out.format == latexText
		if asLaTeX && (len(args) == 0 || out.format == view.JSON) {
			return errors.New("LaTeX needs one model, and no JSON, as in: trophic list fear --latex")
		}
		var scenarios []model.Scenario
		if len(args) == 0 {
			scenarios = lists.Convert(presets.All(), (*model.Model).Default)
		} else if t, err := open(cmd, args, nil, nil); err == nil {
			scenarios = append(scenarios, t.Scenario)
		} else {
			return err
		}
		return out.write(func(w io.Writer) error {
			switch {
			case out.format == view.JSON:
				return writeJSON(w, catalogue(scenarios))
			case asLaTeX:
				_, err := io.WriteString(w, model.LaTeX(scenarios[0]))
				return err
			case len(args) == 0:
				listModels(newPage(cmd, w))
			default:
				describeModel(newPage(cmd, w), scenarios[0])
			}
			return nil
		})
	}
	return cmd
}

func listModels(p page) {
	shelf := ""
	for _, m := range target.Shelved(presets.All()) {
		if target.Shelf(m) != shelf {
			shelf = target.Shelf(m)
			p.say(0, strings.ToUpper(shelf))
			p.say(0, "")
		}
		p.say(0, title(model.Scenario{Model: m}))
		p.table(1, presetRows(m))
		p.say(0, "")
	}
	p.say(0, `Open one with "trophic MODEL/PRESET". A model alone opens its first preset.`)
	p.say(0, "* has values that the paper does not give.")
}

func presetRows(m *model.Model) (rows [][]string) {
	for _, preset := range m.Presets {
		name := m.Name + "/" + preset.Name
		if preset.Ours != "" {
			name += " *"
		}
		rows = append(rows, []string{name, preset.About})
	}
	return rows
}

func describeModel(p page, s model.Scenario) {
	m := s.Model
	p.say(0, title(s))
	if m.About != "" {
		p.say(0, m.About)
	}
	p.heading("Equations")
	for _, equation := range m.Equations {
		p.say(1, equation)
	}
	variables := func(heading string, variables []model.Variable, values []float64) {
		var rows [][]string
		for i, v := range variables {
			rows = append(rows, []string{v.Name, number(values[i]).String(), v.Domain.String(), v.About})
		}
		p.section(heading, rows)
	}
	variables("Parameters (--set)", m.Params, s.Params)
	variables("Starting values (--init)", m.States, s.Init)
	p.section("Presets", presetRows(m))
	if slices.ContainsFunc(m.Presets, func(preset model.Preset) bool { return preset.Ours != "" }) {
		p.say(1, "* has values that the paper does not give.")
	}
}

type modelJSON struct {
	Name       string         `json:"name"`
	Title      string         `json:"title"`
	About      string         `json:"about"`
	States     []variableJSON `json:"states"`
	Parameters []variableJSON `json:"parameters"`
	Presets    []presetJSON   `json:"presets"`
}

type variableJSON struct {
	Name  string `json:"name"`
	About string `json:"about"`
	Value number `json:"value"`
	Min   number `json:"min"`
	Max   number `json:"max"`
}

type presetJSON struct {
	Name  string `json:"name"`
	About string `json:"about"`
	Ours  string `json:"ours,omitempty"`
}

func catalogue(scenarios []model.Scenario) []modelJSON {
	variables := func(variables []model.Variable, values []float64) []variableJSON {
		list := []variableJSON{}
		for i, v := range variables {
			list = append(list, variableJSON{v.Name, v.About, number(values[i]), number(v.Min), number(v.Max)})
		}
		return list
	}
	return lists.Convert(scenarios, func(s model.Scenario) modelJSON {
		m := s.Model
		named := lists.Convert(m.Presets, func(p model.Preset) presetJSON { return presetJSON{p.Name, p.About, p.Ours} })
		return modelJSON{m.Name, m.Title, m.About, variables(m.States, s.Init), variables(m.Params, s.Params), named}
	})
}
