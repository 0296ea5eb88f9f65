package serve_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/crypto/ssh"

	"trophic/ui/internal/serve"
)

func TestEachClientHasItsOwnColours(t *testing.T) {
	t.Setenv("NO_COLOR", "1") // the server's own must not matter
	s := openSchool(t, nil, withStandIn)
	type env = map[string]string
	for _, c := range []struct {
		how  seating
		want string
	}{
		{seating{term: "xterm"}, "colours=ANSI dark=true ascii=false"},
		{seating{term: "xterm-256color", command: "--ascii"}, "colours=ANSI256 dark=true ascii=true"},
		{seating{environ: env{"COLORTERM": "truecolor", "COLORFGBG": "0;15"}}, "colours=TrueColor dark=false"},
		{seating{term: "tmux-256color", environ: env{"COLORTERM": "truecolor"}}, "colours=TrueColor"},
		{seating{term: "screen-256color", environ: env{"COLORTERM": "24bit"}}, "colours=TrueColor"},
		{seating{term: "tmux-256color"}, "colours=ANSI256"},
		{seating{environ: env{"COLORTERM": "truecolor", "NO_COLOR": "yes, please"}}, "colours=Ascii"},
		{seating{environ: env{"WT_SESSION": "1", "NO_COLOR": ""}}, "colours=ANSI256"},
		{seating{term: "xterm-" + strings.Repeat("kitty", 100)}, "colours=Ascii"},
	} {
		sit(t, s.login(), c.how).sees(c.want)
	}
}

func TestWindowsAreBounded(t *testing.T) {
	p := sit(t, openSchool(t, nil, withStandIn).login(), seating{columns: 90, rows: 25})
	p.sees("size={90 25 (720,200)}")
	must(t, p.session.WindowChange(math.MaxInt32, math.MaxInt32))
	p.sees("size={300 100 (0,0)}")
	must(t, p.session.WindowChange(0, 0))
	p.sees("size={80 24 (0,0)}")
}

func TestNoTerminalGetsAHint(t *testing.T) {
	client := openSchool(t, nil, withStandIn).login()
	for _, command := range []string{"", "fear", "id"} {
		session, err := client.NewSession()
		must(t, err)
		output, err := session.CombinedOutput(command)
		if exitStatus(t, err) != 2 || !strings.Contains(string(output), "ssh -t -p 2222 school food-chain") || strings.Contains(string(output), "\x1b") {
			t.Errorf("%q: %q, %v", command, output, err)
		}
	}
}

func TestNothingButTheExplorerIsOffered(t *testing.T) {
	s := openSchool(t, nil, withStandIn)
	client := s.login()
	_, err := client.Dial("tcp", s.address)
	if refusal, ok := errors.AsType[*ssh.OpenChannelError](err); !ok || refusal.Reason != ssh.Prohibited {
		t.Errorf("local forwarding: %v", err)
	}
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("remote forwarding was granted")
	}
	session, err := client.NewSession()
	must(t, err)
	if session.RequestSubsystem("sftp") == nil || session.Setenv("PATH", "x") == nil {
		t.Error("sftp or a variable was granted")
	}
	for _, request := range []string{"auth-agent-req@openssh.com", "x11-req", "signal", "pty-req", "exec", "env", "window-change"} {
		if granted, err := session.SendRequest(request, true, nil); granted || err != nil {
			t.Errorf("%s without a payload: %v, %v", request, granted, err)
		}
	}
	p := sit(t, client, seating{})
	p.sees("ready")
	if granted, err := p.session.SendRequest("shell", true, nil); granted || err != nil {
		t.Errorf("a second start: %v, %v", granted, err)
	}
}

func TestCommandsAreAnsweredWithoutAnExplorer(t *testing.T) {
	s := openSchool(t, nil, withStandIn)
	sit(t, s.login(), seating{command: "feer"}).exits(2, "did you mean")
	sit(t, s.login(), seating{command: "--help"}).exits(0, "--set NAME=VALUE")
}

func TestClientTextStaysPlain(t *testing.T) {
	const text = "a\x1b]0;title\a\r\nforged\u202e\u009b"
	s := openSchool(t, nil, withStandIn)
	client, err := s.loginOver(s.socket(), text+strings.Repeat("x", 5000))
	must(t, err)
	sit(t, client, seating{term: text}).sees("ready")
	p := sit(t, client, seating{command: "'--" + text + "'"})
	p.exits(2, "unknown flag")
	s.stop()
	if strings.ContainsAny(p.String(), "\x1b\a\u202e\u009b") {
		t.Errorf("the screen got %q", p)
	}
	lines := strings.Split(strings.TrimSpace(s.log.String()), "\n")
	for _, line := range lines {
		if len(line) > 500 || !strings.Contains(line, " 127.0.0.1:") || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Errorf("the log has %q", line)
		}
	}
	if len(lines) != 3 {
		t.Errorf("the log has %d lines, not those of joining, asking and leaving: %q", len(lines), lines)
	}
}

func TestAFullServerSaysSoButAdmitsThePresenter(t *testing.T) {
	teacher := newKey(t)
	for want, limit := range map[string]func(*serve.Config){
		"Sorry, the server is full. ":                         func(c *serve.Config) { c.Clients = 2 },
		"Sorry, the server is full for your network address.": func(c *serve.Config) { c.PerAddress = 2 },
	} {
		s := openSchool(t, func(c *serve.Config) { limit(c); c.Rules.Presenters = keysOf(teacher) }, withStandIn)
		shared := s.login()
		first := sit(t, shared, seating{})
		first.sees("ready")
		sit(t, shared, seating{}).sees("ready")
		sit(t, s.login(), seating{}).exits(1, want)

		first.press("q")
		first.exits(0, "To come back")
		sit(t, s.login(), seating{}).sees("ready")
		sit(t, s.login(ssh.PublicKeys(teacher)), seating{}).sees("presents=true")
	}
}

func TestSessionsOnAConnectionAreLimited(t *testing.T) {
	client := openSchool(t, nil, withStandIn).login()
	for i := range serve.SessionsPerConnection + 1 {
		if _, err := client.NewSession(); (err == nil) != (i < serve.SessionsPerConnection) {
			t.Errorf("session %d: %v", i+1, err)
		}
	}
}
