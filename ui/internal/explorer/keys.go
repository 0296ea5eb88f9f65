package explorer

import (
	"slices"
	"strconv"

	"trophic/ui/internal/cell"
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

// key gives a key to the first that wants it: the view, the sliders, the rest.
func (a *app) key(key string) {
	if a.viewKey(key) || a.sliderKey(key) || a.playKey(key) {
		return
	}
	if n, err := strconv.Atoi(key); err == nil && n >= 1 && n <= len(view.Kinds()) {
		a.showView(view.Kinds()[n-1])
		return
	}
	switch key {
	case "q":
		a.reply.Quit = true
	case "?", "h", "f1":
		a.openHelp()
	case "a":
		a.openAnswers()
	case "t":
		a.toggleTable()
	case "p":
		a.openPresets()
	case "s", "ctrl+s":
		a.openSave()
	case "c":
		a.openColours()
	case "g":
		a.goToLesson(a.setup.Lesson + 1)
	case "G":
		a.goToLesson(max(a.setup.Lesson-1, 1))
	case "f":
		a.rejoin()
	case "b":
		a.callBack()
	case "v":
		a.toggleSplit()
	case "V":
		a.nextBeside()
	case "tab":
		a.moveFocus(1)
	case "shift+tab":
		a.moveFocus(-1)
	case "esc":
		a.escape()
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

func (a *app) sliderKey(key string) bool {
	if move, ok := arrows[key]; ok {
		if move.right != 0 {
			a.nudge(a.chosen(), move.right, move.pace)
		} else {
			a.chooseNext(-move.up)
		}
		return true
	}
	const page = 8 // sliders: about a screenful in a small window
	switch key {
	case "pgup":
		a.choose(a.setup.Chosen - page)
	case "pgdown":
		a.choose(a.setup.Chosen + page)
	case "home":
		a.choose(0)
	case "end":
		a.choose(len(a.sliders.Sliders))
	case "enter":
		a.typeValue()
	case "[":
		a.passMark(-1)
	case "]":
		a.passMark(1)
	case "d":
		a.reset()
	case "D":
		a.resetAll()
	case "u":
		a.undo()
	case "U", "ctrl+r":
		a.redo()
	default:
		return false
	}
	return true
}

func (a *app) playKey(key string) bool {
	switch key {
	case "space":
		a.togglePause()
	case ".":
		a.step()
	case "+", "=":
		a.scaleSpeed(2)
	case "-", "_":
		a.scaleSpeed(0.5)
	case "r":
		a.restart()
	case "n":
		a.nextSeed()
	case "N":
		a.typeSeed()
	case "m":
		a.toggleMode()
	default:
		return false
	}
	return true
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
