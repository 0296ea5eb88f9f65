package explorer

import (
	"cmp"
	"slices"
	"strconv"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/view"
)

// An arrow is a key that moves something.
type arrow struct {
	right, up int
	pace      sliders.Pace
}

// Not every terminal sends arrows with shift, ctrl or alt, so characters stand in for them.
var arrows = func() map[string]arrow {
	all := map[string]arrow{
		"<": {-1, 0, sliders.Coarse}, ">": {1, 0, sliders.Coarse}, "(": {-1, 0, sliders.Fine}, ")": {1, 0, sliders.Fine},
		"k": {0, 1, sliders.Normal}, "j": {0, -1, sliders.Normal},
	}
	for prefix, pace := range map[string]sliders.Pace{"": sliders.Normal, "shift+": sliders.Coarse, "ctrl+": sliders.Fine, "alt+": sliders.Fine} {
		all[prefix+"left"], all[prefix+"right"] = arrow{-1, 0, pace}, arrow{1, 0, pace}
		all[prefix+"down"], all[prefix+"up"] = arrow{0, -1, pace}, arrow{0, 1, pace}
	}
	return all
}()

// key gives a key to the view, or else to the rest of the screen.
func (a *app) key(key string) {
	if !a.viewKey(key) {
		a.screenKey(key)
	}
}

// screenKey acts on a key that means the same in every view.
func (a *app) screenKey(key string) {
	n, err := strconv.Atoi(key)
	switch move, command := arrows[key], a.commands()[cmp.Or(synonyms[key], key)]; {
	case move.right != 0:
		a.nudge(a.chosen(), move.right, move.pace)
	case move.up != 0:
		a.chooseNext(-move.up)
	case err == nil && n >= 1 && n <= len(view.Kinds()):
		a.showView(view.Kinds()[n-1])
	case command != nil:
		command()
	}
}

// synonyms are further keys for some commands.
var synonyms = map[string]string{"ctrl+r": "U", "=": "+", "_": "-", "h": "?", "f1": "?", "ctrl+s": "s"}

// commands is what each key does, other than the arrows and the views' numbers.
func (a *app) commands() map[string]func() {
	const page = 8 // sliders: about a screenful in a small window
	return map[string]func(){
		"pgup":   func() { a.choose(a.setup.Chosen - page) },
		"pgdown": func() { a.choose(a.setup.Chosen + page) },
		"home":   func() { a.choose(0) },
		"end":    func() { a.choose(len(a.sliders.Sliders)) },
		"enter":  a.typeValue,
		"[":      func() { a.passMark(-1) },
		"]":      func() { a.passMark(1) },
		"d":      a.reset,
		"D":      a.resetAll,
		"F":      a.openFit,
		"u":      a.undo,
		"U":      a.redo,

		"space": a.togglePause,
		".":     a.step,
		"+":     func() { a.scaleSpeed(2) },
		"-":     func() { a.scaleSpeed(0.5) },
		"r":     a.restart,
		"n":     a.nextSeed,
		"N":     a.typeSeed,
		"i":     a.toggleIndividuals,
		"m":     a.toggleMode,
		"e":     func() { a.openStart(true) },
		"E":     func() { a.openStart(false) },

		"q":         func() { a.reply.Quit = true },
		"?":         a.openHelp,
		"a":         a.openAnswers,
		"t":         a.toggleTable,
		"p":         a.openPresets,
		"s":         a.openSave,
		"c":         a.openColours,
		"g":         func() { a.goToLesson(a.setup.Lesson + 1) },
		"G":         func() { a.goToLesson(max(a.setup.Lesson-1, 1)) },
		"f":         a.rejoin,
		"b":         a.callBack,
		"v":         a.toggleSplit,
		"V":         a.nextBeside,
		"tab":       func() { a.moveFocus(1) },
		"shift+tab": func() { a.moveFocus(-1) },
		"esc":       a.escape,
	}
}

func (a *app) escape() {
	switch {
	case a.focus != onSliders && (a.active().kind.Spec().Space != view.Text || a.setup.Lesson == 0):
		a.focus = onSliders
	case a.setup.Lesson > 0:
		a.endTour()
	}
}

// moveFocus passes the arrow keys on, among the sliders and the views that have a use for them.
func (a *app) moveFocus(by int) {
	stops, before := len(a.layout.panes)+1, a.focus
	for {
		a.focus = (a.focus+1+by+stops)%stops - 1
		if a.focus == onSliders || a.layout.panes[a.focus].kind.TakesArrows() {
			break
		}
	}
	if a.focus == before {
		others := slices.DeleteFunc(view.Kinds(), func(k view.Kind) bool { return !k.TakesArrows() })
		title, last := func(k view.Kind) string { return k.Spec().Title }, len(others)-1
		a.say(cell.Dim, "This view has no cursor. "+lists.Join(others[:last], title)+" and "+title(others[last])+" do.")
	}
}

const slowest, fastest = 0.125, 64 // powers of two, which halving and doubling meet exactly

// togglePause also lets a whole path run on from its end.
func (a *app) togglePause() {
	a.edit(func(s *engine.Setup) { s.Paused, s.Whole = !s.Paused && !s.Whole, false })
}

func (a *app) step() {
	a.edit(func(s *engine.Setup) { s.Paused, s.Whole, s.Steps = true, false, s.Steps+1 })
}

func (a *app) scaleSpeed(factor float64) {
	a.edit(func(s *engine.Setup) { s.Speed = min(max(s.Speed*factor, slowest), fastest) })
	if a.setup.Paused || a.setup.Whole {
		a.say(cell.Dim, "The speed is "+cell.Number(a.setup.Speed, 3)+"×. Press space to run.")
	}
}

func (a *app) restart() { a.edit(func(s *engine.Setup) { s.Restarts++ }) }

func (a *app) toggleMode() {
	a.edit(func(s *engine.Setup) { s.Whole, s.Paused = !s.Whole, false })
	if a.setup.Whole {
		a.say(cell.Accent, "Whole path: every change redraws it from t = 0, with the same noise.")
	} else {
		a.say(cell.Accent, "Live: a change acts on the running path from that moment.")
	}
}
