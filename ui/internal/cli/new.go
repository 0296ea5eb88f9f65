package cli

import (
	_ "embed" // for the template
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"trophic/sim/model"
	"trophic/ui/internal/target"
)

//go:embed template.toml
var template string

const newFileHeader = `# A trophic model. Open it with "trophic FILE": the explorer reloads it when you save.
# The whole format is in docs/model-files.md.
`

func newCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Write a commented model file to start from",
		Long: "New writes NAME.toml: a small predator-prey model, or a copy of another model.\n" +
			"It never replaces a file.",
		Example: "  trophic new mine\n  trophic new mine --from fear/cycles\n  trophic new mine --from old.ode",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return errors.New(`new needs one NAME, as in "trophic new mine"`)
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	from := cmd.Flags().String("from", "", "copy the equations, theorems and values of this `TARGET`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path, source := args[0], template
		switch ending := strings.ToLower(filepath.Ext(path)); {
		case ending == ".ode":
			return fmt.Errorf("new writes TOML, so %s is not the name for it; leave out the ending", path)
		case ending != ".toml":
			path += ".toml"
		}
		if *from != "" {
			t, err := target.Open(*from)
			if err != nil {
				return err
			}
			source = model.Excerpt(t.Scenario)
		}
		err := target.WriteFile(cmd.Context(), path, false, func(w io.Writer) error {
			_, err := io.WriteString(w, newFileHeader+source)
			return err
		})
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s exists already; choose another name", path)
		}
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Open it with: trophic %s\n", model.Printable(path), target.Quote([]string{path}))
		}
		return err
	}
	return cmd
}
