//go:build unix

package e2e

import (
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"unicode/utf8"

	"trophic/ui/internal/cell"
)

var ownTerminal = &syscall.SysProcAttr{Setsid: true, Setctty: true}

const down, right = "\x1b[B", "\x1b[C"

func TestMovingANoiseSliderChangesTheAnswer(t *testing.T) {
	c := launch(t, color.Black).sees("✓ 2.2(4)")
	c.send(down + down + right).sees("σ₃=0.45")
	c.send("\r1,5\r").sees("z dies out").sees("✓ 2.2(3)")
	c.resize(160, 45).sees("╭ Phase").resize(5, 2).resize(100, 24).send("?").sees("Keys")
	c.send("qq").ends().sees("trophic food-chain/example-4 --set sigma3=1.5")
}

func TestTheMouseDragsASlider(t *testing.T) {
	c := launch(t, color.Black, "refuge").sees("Noise")
	c.send("\x1b[<0;12;5M\x1b[<32;79;5M\x1b[<0;79;5m").sees("– 3.1").send("q").ends().sees("--set sigma1=")
}

func TestEveryWayOutRestoresTheTerminal(t *testing.T) {
	launch(t, color.Black, "refuge").sees("Noise").send("p\x03").ends()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		c := launch(t, color.Black, "refuge").sees("Noise")
		c.must(c.cmd.Process.Signal(signal))
		c.ends().sees("trophic refuge")
	}
}

func TestOtherCommandsAskTheTerminalNothing(t *testing.T) {
	if _, raw := launch(t, color.Black, "check", "refuge").ends().look(); strings.Contains(raw, "\x1b]11") || strings.Contains(raw, "\x1b[6n") {
		t.Errorf("check sent a query: %.40q", raw)
	}
}

func TestALightTerminalGetsDarkInk(t *testing.T) {
	ink := cell.Species(0).RGB(false)
	code := fmt.Sprintf("38;2;%d;%d;%d", ink.R, ink.G, ink.B)
	c := launch(t, color.White, "refuge").until("dark ink", func(_, raw string) bool { return strings.Contains(raw, code) })
	c.send("q").ends().sees("trophic refuge/pseudo-equilibrium")
}

func TestNoColourAndASCII(t *testing.T) {
	_, raw := launch(t, color.Black, "NO_COLOR=1", "fear", "--ascii").sees("sigma1").sees("persists").send("q").ends().look()
	if colour := regexp.MustCompile(`\x1b\[([0-9]+;)*[349][0-8][;m]`).FindString(raw); colour != "" || utf8.RuneCountInString(raw) != len(raw) {
		t.Errorf("the output has colour (%q) or is not ASCII", colour)
	}
}

func TestAFileIsReloadedAndItsPathSaved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.ode")
	save := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	save("par r=1\ninit x=0.1\nx'=r*x*(1-x)\ndone\n")
	c := launch(t, color.Black, path).sees("x persists")
	save("par r=-1\ninit x=0.1\nx'=r*x\ndone\n")
	c.sees("x dies out").send("sout.csv\rq").ends() // quitting waits for the file
	data, err := os.ReadFile(filepath.Join(c.cmd.Dir, "out.csv"))
	if c.must(err); !strings.HasPrefix(string(data), "t,x\n") {
		t.Errorf("saved %.40q", data)
	}
}

func TestADumbTerminalIsNone(t *testing.T) {
	launch(t, color.Black, "TERM=dumb", "refuge").sees("the explorer needs a terminal")
}

func TestABurstOfWheelReportsAndAPasteAreNotKeys(t *testing.T) {
	c := launch(t, color.Black, "refuge").sees("Noise")
	c.send(strings.Repeat("\x1b[<65;60;8M", 60) + "\x1b[200~5]]\r0\rq\x1b[201~2q").ends()
	if screen, _ := c.look(); strings.TrimSpace(screen) != "trophic refuge/pseudo-equilibrium --view phase" {
		t.Errorf("it ended with %q", screen)
	}
}

func TestPicturesAreSentAndTakenAway(t *testing.T) {
	c := launch(t, color.Black, "refuge", "--graphics", "kitty")
	c.until("a picture", func(_, raw string) bool { return strings.Contains(raw, "\x1b_Ga=T") })
	if _, raw := c.send("q").ends().look(); strings.Count(raw, "\x1b_Ga=T") != strings.Count(raw, "\x1b_Ga=d") {
		t.Error("a picture was left behind")
	}
}
