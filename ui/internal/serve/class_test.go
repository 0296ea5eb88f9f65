package serve_test

import (
	"encoding/base64"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"trophic/ui/internal/serve"
)

const rightArrow = "\x1b[C"

// What a screen says of the path: the clock, and the three populations in the legend of a tall chart.
var pathText = regexp.MustCompile(`\b(t|prey|predator) \d\S*`)

func (d *display) path() string { return strings.Join(pathText.FindAllString(d.screen(), 4), "; ") }

func (d *display) seesThePathOf(other *display) {
	d.t.Helper()
	eventually(d.t, "the same path", func() bool { return d.path() == other.path() && strings.Count(d.path(), "predator") == 2 },
		func() string { return d.screen() + "\n" + other.screen() })
}

func TestAClassFollowsItsPresenter(t *testing.T) {
	t.Parallel()
	key := newKey(t)
	s := openSchool(t, func(c *serve.Config) { c.Rules.Presenters = keysOf(key) })
	early := sit(t, s.login(), seating{columns: 110, rows: 36})
	early.sees("Food chain")

	connection := s.login(ssh.PublicKeys(key))
	teacher := sit(t, connection, seating{command: "food-chain/example-4", columns: 120, rows: 36})
	teacher.sees("1 of 1 follow")
	teacher.press("\r0.4321\r ")
	teacher.sees("paused")
	early.sees("following", "example-4", "0.4321", "paused")

	late := sit(t, s.login(), seating{columns: 110, rows: 35})
	late.sees("following", "example-4", "0.4321")
	late.seesThePathOf(teacher.display)
	early.seesThePathOf(teacher.display)
	visitor := sit(t, s.login(), seating{command: "fear/cycles"})
	visitor.sees("cycles", "rejoin")
	teacher.sees("2 of 3 follow")

	early.press("\r0.777\r")
	early.sees("0.777", "rejoin")
	teacher.sees("1 of 3 follow", "0.4321*")
	early.press("f")
	early.sees("0.4321*") // on the slider, not only where the chart marks the change
	teacher.sees("2 of 3 follow")
	early.press(rightArrow)
	teacher.sees("1 of 3 follow")
	teacher.press("b")
	teacher.sees("3 of 3 follow")
	visitor.sees("example-4", "0.4321")

	teacher.press(" ")
	late.sees("▶ 1×")
	must(t, connection.Close())
	late.sees("presenter away")
	then := late.path()
	eventually(t, "the path to go on", func() bool { return late.path() != then }, late.screen)

	teacher = sit(t, s.login(ssh.PublicKeys(key)), seating{})
	teacher.sees("3 of 3 follow", "example-4", "0.4321")
	teacher.press("7")
	late.sees("Equations")
	teacher.press("gg")
	late.sees("2 of ")
}

func TestAGuestSavesByTakingTheCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "ssh -t -p 2222 school fear/cycles --set sigma1=0.25"
	p := sit(t, openSchool(t, nil).login(), seating{command: "fear/cycles"})
	p.sees("Sliders")
	p.press("\r0.25\rs")
	p.sees(line)
	p.await(t, "\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte(line)))
	p.press("\r\x03")
	p.exits(0, line)
	p.sees("trophic fear/cycles --set sigma1=0.25")
	if files, err := os.ReadDir("."); len(files) > 0 || err != nil {
		t.Errorf("the guest left %v; %v", files, err)
	}
}

func TestMouseAndSizeAreEachClientsOwn(t *testing.T) {
	s := openSchool(t, nil)
	active, other := sit(t, s.login(), seating{}), sit(t, s.login(), seating{})
	active.sees("2 Phase")
	active.press("\x1b[<0;13;2M\x1b[<0;13;2m") // a click on that tab
	active.sees("╭ Phase")
	must(t, active.session.WindowChange(4, 60))
	active.sees("too small")
	other.press(" ")
	other.sees("paused", "╭ Time")
}
