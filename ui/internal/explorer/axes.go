package explorer

import (
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/dialog"
	"trophic/ui/internal/view"
)

// mostCycled is the most choices that a key goes through without opening a list.
const mostCycled = 5

// pickVariable moves on from the current variable to the next, or offers a list.
func (a *app) pickVariable(title string, variables []model.Variable, current int, pick func(i int)) {
	switch n := len(variables); {
	case n == 0:
		a.say(cell.Dim, "The model has no parameters.")
	case n <= mostCycled:
		pick((current + 1) % n)
	default:
		items, m := make([]dialog.Item, n), a.model
		for i, v := range variables {
			items[i] = dialog.Item{Group: title, Name: v.Symbol, About: v.About, Keywords: v.Name, Current: i == current, Pick: func() {
				if a.model == m {
					pick(i)
				}
			}}
		}
		a.dialog = dialog.NewPicker("Choose", items)
	}
}

// pickOfPair changes one of two axes, and leaves the other unless there are
// only two to choose from.
func (a *app) pickOfPair(variables []model.Variable, x, y int, vertical bool, set func(x, y string)) {
	title := "Along the horizontal axis"
	if vertical {
		title, x, y = "Along the vertical axis", y, x
	}
	if x < 0 || y < 0 {
		a.say(cell.Dim, "There are not two to choose from.")
		return
	}
	choices := slices.Delete(slices.Clone(variables), y, y+1)
	current := slices.Index(choices, variables[x])
	a.pickVariable(title, choices, current, func(i int) {
		changed, other := choices[i].Name, variables[y].Name
		if len(choices) == 1 {
			changed, other = other, changed
		}
		if vertical {
			changed, other = other, changed
		}
		set(changed, other)
	})
}

func (a *app) pickPair(vertical bool) {
	x, y := a.setup.Options.Pair(a.model)
	if a.spec(a.active().kind).Space == view.Box {
		axes := a.setup.Options.Triple(a.model)
		x, y = axes[0], axes[1]
	}
	a.pickOfPair(a.model.States, x, y, vertical, func(x, y string) {
		a.editOptions(func(o *view.Options) { o.X, o.Y, o.Window = x, y, view.Window{} })
	})
}

func (a *app) pickThird() {
	states, shown := a.model.States, a.setup.Options.Triple(a.model)
	choices := slices.DeleteFunc(slices.Clone(states), func(v model.Variable) bool { return v == states[shown[0]] || v == states[shown[1]] })
	a.pickVariable("Along the upright axis", choices, slices.Index(choices, states[shown[2]]), func(i int) {
		a.editOptions(func(o *view.Options) { o.Z = choices[i].Name })
	})
}

func (a *app) pickPlaneAxis(vertical bool) {
	x, y := a.setup.Options.PlanePair(a.model)
	a.pickOfPair(a.model.Params, x, y, vertical, func(x, y string) {
		a.editOptions(func(o *view.Options) { o.PlaneX, o.PlaneY = view.Sweep{Name: x}, view.Sweep{Name: y} })
	})
}

func (a *app) pickBranch() {
	params := a.model.Params
	a.pickVariable("Along the horizontal axis", params, a.setup.Options.BranchParam(a.model), func(i int) {
		a.editOptions(func(o *view.Options) { o.Branch = view.Sweep{Name: params[i].Name} })
	})
}

func (a *app) pickSpecies() {
	choices := slices.Concat([]model.Variable{{Symbol: "all", About: "as many as fit"}}, a.model.States)
	a.pickVariable("Show", choices, 1+a.model.StateIndex(a.setup.Options.Species), func(i int) {
		a.editOptions(func(o *view.Options) { o.Species = choices[i].Name })
	})
}
