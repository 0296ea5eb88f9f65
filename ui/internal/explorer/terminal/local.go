package terminal

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"trophic/ui/internal/cell"
)

// RunLocal runs an app on the process's own terminal until it quits, the
// context ends or a signal asks for an end. It always restores the terminal.
func RunLocal(ctx context.Context, app App, options Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	// Bubble Tea flushes on a clock of its own: at twice our rate, no frame is missed.
	program := tea.NewProgram(&local{app: app, options: options, ended: ctx.Done()},
		tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler(), tea.WithFPS(2*options.FPS))
	_, err := program.Run()
	return err
}

type local struct {
	decoder
	app     App
	options Options
	ended   <-chan struct{}
	size    Size
	grid    cell.Grid
	frame   string
}

func (l *local) Init() tea.Cmd {
	if l.options.AskBackground {
		send(ansi.RequestBackgroundColor)
	}
	return l.await
}

// send writes an escape that shows nothing. If the terminal is gone, so is the need for it.
func send(escape string) { _, _ = os.Stdout.WriteString(escape) }

func (l *local) await() tea.Msg {
	select {
	case <-l.options.Wake:
		return Woken{}
	case <-l.ended:
		return tea.Quit()
	}
}

func (l *local) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var next tea.Cmd
	inputs := l.decode(msg)
	switch msg.(type) {
	case Woken:
		inputs, next = []Input{Woken{}}, l.await
	case tea.ResumeMsg:
		next = tea.EnableMouseCellMotion
	}
	for _, input := range inputs {
		switch {
		case input == Key("ctrl+z") && l.options.MaySuspend:
			return l, tea.Suspend
		case input == Key("ctrl+l"):
			return l, tea.ClearScreen
		}
		if size, ok := input.(Size); ok {
			l.size = size
		}
		reply := l.app.Handle(input)
		if reply.Copy != "" {
			send(ansi.SetSystemClipboard(reply.Copy))
		}
		if reply.Quit {
			return l, tea.Quit
		}
	}
	if len(inputs) > 0 {
		l.grid = draw(l.app, l.size, l.grid)
		l.frame = l.grid.String()
	}
	return l, next
}

func (l *local) View() string { return l.frame }
