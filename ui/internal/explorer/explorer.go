// Package explorer is the interactive screen.
//
// Keys and the mouse edit a Setup. An engine turns the Setup into Results in
// the background, and wakes the terminal, which has the app draw them into one
// grid of cells. In a class, the engine is the room's, and followers only read it.
package explorer

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"

	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/class"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/target"
)

// DefaultFPS is the frame rate where Config gives none.
const DefaultFPS = 30

// Config is what an explorer starts with. Only Target and Theme are required.
type Config struct {
	Target target.Target
	Named  bool           // the user asked for Target, so a presenter opens it instead of resuming
	Models []*model.Model // for the picker, besides Target's own

	Theme      *cell.Theme
	FixedTheme bool // do not ask the terminal whether it is dark
	Graphics   graphics.Mode
	Route      graphics.Route // of a remote terminal; the local one's is found
	FPS        int
	Greeting   string // shown until the first key, and in the help

	Guest   bool                       // may neither read nor write files
	Command func(target.Target) string // what a guest gets in place of a file; nil for target.Command
	Seat    *class.Seat                // nil outside a class
	Commons *engine.Commons            // nil to use the whole machine
	Queue   *terminal.Queue            // nil unless other explorers draw in this process
	Remote  *Remote                    // nil for the process's own terminal
}

// Remote is a terminal at the far end of a connection.
type Remote = terminal.Remote

// Size is a terminal's columns and rows.
type Size = terminal.Size

// Run shows the explorer until the user quits or the context ends, restores the
// terminal, and returns what was on the screen last.
func Run(ctx context.Context, config Config) (target.Target, error) {
	config.FPS = cmp.Or(max(config.FPS, 0), DefaultFPS)
	if config.Remote == nil {
		config.Route = graphics.DetectRoute(os.Getenv)
	} else {
		config.Route.Distant = true
	}
	var a *app
	if err := work.Safely(func() error { a = newApp(ctx, config); return nil }); err != nil {
		return config.Target, err
	}
	options := terminal.Options{
		Wake: a.wake, Queue: config.Queue, FPS: config.FPS, AskBackground: !config.FixedTheme && config.Theme.Colored(),
		MaySuspend: config.Seat == nil, // or a whole class would freeze
		Distant:    config.Route.Distant,
	}
	var err error
	if config.Remote != nil {
		err = terminal.RunRemote(ctx, a, *config.Remote, options)
	} else {
		err = terminal.RunLocal(ctx, a, options)
	}
	return a.target(), cmp.Or(err, a.close())
}

// DetectTheme makes the theme for a terminal from its environment: TERM,
// COLORTERM, NO_COLOR and COLORFGBG. It does not look at this process's own.
func DetectTheme(environ []string, ascii bool) *cell.Theme {
	env := map[string]string{}
	for _, pair := range environ {
		name, value, _ := strings.Cut(pair, "=")
		env[name] = value
	}
	profile := max(colorprofile.Env(environ), colorprofile.ASCII)
	// colorprofile does not believe COLORTERM under tmux or screen.
	if profile > colorprofile.ASCII && slices.Contains([]string{"truecolor", "24bit"}, strings.ToLower(env["COLORTERM"])) {
		profile = colorprofile.TrueColor
	}
	if env["NO_COLOR"] != "" {
		profile = colorprofile.ASCII
	}
	background := env["COLORFGBG"][strings.LastIndex(env["COLORFGBG"], ";")+1:]
	return cell.NewTheme(profile, !slices.Contains([]string{"7", "15"}, background), ascii)
}
