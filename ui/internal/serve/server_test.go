package serve_test

import (
	"io"
	"regexp"
	"runtime/pprof"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"trophic/ui/internal/serve"
)

const instant = 50 * time.Millisecond

func TestDawdlersAreDropped(t *testing.T) {
	t.Run("before the handshake", func(t *testing.T) {
		s := openSchool(t, nil, func(s *serve.Server) { s.SetHandshakeTime(instant) })
		_, _ = io.Copy(io.Discard, s.socket())
		s.log.await(t, "did not get in: it took too long")
	})
	t.Run("at the password", func(t *testing.T) {
		s := openSchool(t, func(c *serve.Config) { c.Rules.Password = "owl" }, func(s *serve.Server) { s.SetLoginTime(instant) })
		_, err := s.loginOver(s.socket(), "ada", ssh.PasswordCallback(func() (string, error) {
			s.log.await(t, "did not get in: it took too long")
			return "owl", nil
		}))
		if err == nil {
			t.Error("a late password was taken")
		}
	})
	t.Run("without a session", func(t *testing.T) {
		client := openSchool(t, nil, func(s *serve.Server) { s.SetIdleTime(instant) }).login()
		closed := make(chan error, 1)
		go func() { closed <- client.Wait() }()
		eventually(t, "the connection to close", func() bool { return len(closed) > 0 }, func() string { return "" })
	})
}

func TestAPanicEndsOneClient(t *testing.T) {
	s := openSchool(t, nil, withStandIn)
	unlucky, other := sit(t, s.login(), seating{}), sit(t, s.login(), seating{})
	other.sees("ready")
	unlucky.press("!")
	unlucky.exits(1, "Sorry, the explorer failed")
	s.log.await(t, "failed: internal error: as asked")
	other.press("q")
	other.exits(0, "To come back")
}

func TestABlockedLogStopsNobody(t *testing.T) {
	unread, log := io.Pipe()
	s := openSchool(t, func(c *serve.Config) { c.Log = log }, withStandIn)
	for range 3 {
		sit(t, s.login(), seating{}).sees("ready")
	}
	must(t, unread.Close())
}

func TestAFrozenClientHoldsUpNobodyAndGetsNoBacklog(t *testing.T) {
	t.Parallel()
	s := openSchool(t, func(c *serve.Config) { c.FPS = 30 })
	client, freeze, thaw := s.loginFreezable()
	frozen, lively := sit(t, client, seating{}), sit(t, s.login(), seating{})
	frozen.sees("Sliders")
	freeze()
	before := len(frozen.String())
	frozen.press("+++")
	lively.press("+++")
	const plenty, largestBacklog = 130_000, 65_000
	eventually(t, "many frames", func() bool { return len(lively.String()) > plenty }, lively.screen)
	lively.press("q")
	lively.exits(0, "To come back")

	frozen.press("q")
	s.log.await(t, "left (0 here)")
	thaw()
	frozen.exits(0, "To come back")
	if backlog := len(frozen.String()) - before; backlog > largestBacklog {
		t.Errorf("%d bytes were queued for a client that took none", backlog)
	}
}

func TestASilentClientLosesItsPlaceAndWakesToARestoredTerminal(t *testing.T) {
	t.Parallel()
	s := openSchool(t, nil, func(s *serve.Server) { s.SetSilenceTime(2 * time.Second) })
	client, freeze, thaw := s.loginFreezable()
	sleeper := sit(t, client, seating{})
	sleeper.sees("Sliders")
	freeze()
	s.log.await(t, "was dropped: it stopped answering (0 here)")
	thaw()
	sleeper.exits(1, "your computer stopped answering")
}

func TestStoppingDoesNotWaitForAFrozenClient(t *testing.T) {
	s := openSchool(t, nil, withStandIn, func(s *serve.Server) {
		s.SetShutdownTime(instant)
		s.SetIdleTime(time.Hour)
		s.SetHandshakeTime(time.Hour)
	})
	client, freeze, _ := s.loginFreezable()
	sit(t, client, seating{}).sees("ready")
	s.socket()
	freeze()
	s.stop()
	s.log.await(t, "left (0 here)")
}

func TestDisconnectsFreeEveryGoroutine(t *testing.T) {
	teacher := newKey(t)
	s := openSchool(t, func(c *serve.Config) { c.Rules.Presenters = keysOf(teacher) })
	clients := []*ssh.Client{s.login(ssh.PublicKeys(teacher)), s.login(), s.login(), s.login()}
	var pupils []*pupil
	for i, command := range []string{"", "", "fear --view ensemble", "crowley-martin --view map"} {
		pupils = append(pupils, sit(t, clients[i], seating{command: command}))
		pupils[i].sees("Sliders")
	}
	if clientGoroutines() == "" {
		t.Fatal("the clients' goroutines are not recognised")
	}
	pupils[1].press("q")
	pupils[1].exits(0, "To come back")
	must(t, pupils[2].session.Close())
	s.log.await(t, "left (2 here)") // although its connection is still open
	_, err := clients[3].NewSession()
	must(t, err)
	for _, client := range clients {
		must(t, client.Close())
	}
	must(t, s.socket().Close())
	eventually(t, "goroutines to end", func() bool { return clientGoroutines() == "" }, clientGoroutines)
}

var (
	ofTheServer = regexp.MustCompile(`trophic/|crypto/ssh|bubbletea`)
	ofNoClient  = regexp.MustCompile(`testing\.|\(\*Server\)\.Serve\+|\(\*journal\)|keepMemory|serve_test\.newDisplay`)
)

// clientGoroutines is the stacks of all that runs on a client's behalf.
func clientGoroutines() string {
	var all strings.Builder
	_ = pprof.Lookup("goroutine").WriteTo(&all, 1)
	return strings.Join(slices.DeleteFunc(strings.Split(all.String(), "\n\n"), func(stack string) bool {
		return !ofTheServer.MatchString(stack) || ofNoClient.MatchString(stack)
	}), "\n\n")
}
