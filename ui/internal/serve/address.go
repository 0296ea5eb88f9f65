package serve

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"

	"golang.org/x/crypto/ssh"

	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/target"
)

// Address is where students find the server.
type Address struct {
	Host string
	Port uint16
}

// Command is the line that a student types, with the explorer's arguments if any.
func (a Address) Command(args ...string) string {
	if len(args) == 0 {
		return a.dial()
	}
	// The words are split twice: by the student's shell, and by the server.
	remote := target.Quote(lists.Convert(args, target.SingleQuoted))
	if strings.HasPrefix(args[0], "-") {
		remote = "-- " + remote // or ssh would take it for an option
	}
	return a.dial("-t") + " " + remote
}

func (a Address) dial(options ...string) string {
	const usualPort = 22
	words := append([]string{"ssh"}, options...)
	if a.Port != usualPort {
		words = append(words, "-p", fmt.Sprint(a.Port))
	}
	return target.Quote(append(words, a.Host))
}

// reproduce is the line that opens t on this server.
func (a Address) reproduce(t target.Target) string {
	t.Path = "" // or Arguments would read it
	name, flags := naming.Scenario(t.Scenario), target.Arguments(t)[1:]
	if strings.HasPrefix(name, "-") {
		return a.Command(append(flags, "--", name)...)
	}
	return a.Command(append([]string{name}, flags...)...)
}

// comeBack tells a guest who leaves how to see t again.
func (a Address) comeBack(t target.Target) string {
	m := t.Scenario.Model
	if m == nil {
		return ""
	}
	text := "To come back to these settings:\n  " + a.reproduce(t) + "\n"
	if target.IsBuiltIn(m) {
		t.Path = ""
		text += "Or, with trophic on your own computer:\n  " + target.Command(t) + "\n"
	}
	return text
}

// Hosts lists what students might call a server that listens on an address, the
// likeliest first. A computer's name often means nothing to its neighbours, so it comes last.
func Hosts(listening netip.Addr) (hosts []string) {
	if !listening.IsUnspecified() {
		return []string{listening.String()}
	}
	addresses, _ := net.InterfaceAddrs() // without them, the name must do
	for _, a := range addresses {
		if network, ok := a.(*net.IPNet); ok && network.IP.IsGlobalUnicast() && network.IP.To4() != nil {
			hosts = append(hosts, network.IP.String())
		}
	}
	name, err := os.Hostname()
	if err != nil {
		name = "localhost"
	}
	return append(hosts, name)
}

// Invitation is what a teacher needs to tell the class.
func (c *Config) Invitation(listening netip.AddrPort, hosts []string) string {
	var text strings.Builder
	row := func(label, value string) { fmt.Fprintf(&text, "%-15s %s\n", label, value) }
	row("Students type:", c.Address.Command())
	if c.Address.Host == hosts[0] && len(hosts) > 1 {
		row("Also known as:", strings.Join(hosts[1:], ", "))
	}
	row("Host key:", ssh.FingerprintSHA256(c.HostKey.PublicKey())+" ("+c.HostKey.PublicKey().Type()+")")
	reach := ""
	if listening.Addr().IsLoopback() {
		reach = " (this computer only; see --listen)"
	}
	row("Listening on:", listening.String()+reach)
	row("Who gets in:", c.admitted())
	return text.String()
}

func (c *Config) admitted() string {
	var ways []string
	if c.Rules.Password != "" {
		ways = append(ways, "the class password")
	}
	if n := len(c.Rules.Students); n > 0 {
		ways = append(ways, fmt.Sprintf("an authorized key (%d listed)", n))
	}
	who := "anyone who can connect"
	if len(ways) > 0 {
		who = "those with " + strings.Join(ways, " or ")
	}
	if n := len(c.Rules.Presenters); n > 0 {
		who += fmt.Sprintf("; a presenter's key (%d listed) leads", n)
	}
	return who
}
