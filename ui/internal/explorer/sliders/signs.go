package sliders

import (
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

// signsKey explains the marks on the tracks: in one line, or in two if a list of that height can spare them.
func signsKey(theme *cell.Theme, m *model.Model, width, height int) []prose.Line {
	const tall = 16 // rows
	if len(m.Params) == 0 {
		return nil
	}
	key := func(fate, theorem, bifurcation string) prose.Line {
		line := prose.Line{prose.In(cell.Bad, "×"), prose.Dim(fate)}
		if len(m.Theorems) > 0 {
			line = append(line, prose.Plain(" ┊"), prose.Dim(theorem))
		}
		if bifurcation != "" {
			line = append(line, prose.In(cell.Warn, " ◆"), prose.Dim(bifurcation))
		}
		return line
	}
	whole := key(" fate flips ", " theorem flips ", " bifurcation")
	if whole.Width(theme) > width && height >= tall {
		return []prose.Line{
			prose.FirstFit(theme, width, key(" fate flips ", " theorem flips", ""), key(" fate flips ", " theorem", "")),
			{prose.In(cell.Warn, "◆"), prose.Dim(" bifurcation")},
		}
	}
	return []prose.Line{prose.FirstFit(theme, width,
		whole, key(" fate", " theorem", " bifurcation"), key(" fate", " theorem", " bifurc."), key(" fate", " theorem", " bif."), key("fate", "thm", "bif."))}
}
