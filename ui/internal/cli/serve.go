package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"trophic/ui/internal/explorer"
	"trophic/ui/internal/serve"
	"trophic/ui/internal/serve/access"
	"trophic/ui/internal/target"
)

const (
	mostClients = 1000 // beyond any class; it catches a slip of the finger
	// Megabytes. With less, the program and one large picture would leave nothing; more is a number of bytes by mistake.
	leastMemory, mostMemory = 128, 1_000_000
)

type serveFlags struct {
	scenario *target.Flags
	view     target.ViewFlags

	listen, name, hostKey, models       string
	presenter, authorized, passwordFile string
	memory                              int
	present, open                       bool
	clients, perAddress, fps            *int
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve [TARGET]",
		Short: "Serve the explorer to a class over SSH",
		Long: "Serve gives everyone who connects with ssh an explorer of their own, which opens on TARGET.\n" +
			"When a presenter is there, students follow live. Guests get no shell and no files.\n\n" +
			"It listens only on this computer unless --listen says otherwise. Then it needs\n" +
			"--authorized-keys, a class password (--password-file or " + access.PasswordVariable + "), or --open.",
		Example: "  trophic serve\n  trophic serve --listen :2222 --password-file class.txt --present\n" +
			"  trophic serve fear --listen :2222 --open --models week3",
		Args: optionalTarget,
	}
	var f serveFlags
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:2222", "listen on `HOST:PORT`; :PORT is every address, and port 0 any free one")
	flags.StringVar(&f.name, "name", "", "the `HOST` that students type, if it is not the one printed")
	flags.StringVar(&f.hostKey, "host-key", "", "keep the server's private key in `FILE` (default: trophic/host_key among your settings)")
	flags.BoolVar(&f.present, "present", false, "lead the class from this terminal")
	flags.StringVar(&f.presenter, "presenter", "", "those whose public keys are in `FILE` lead the class")
	flags.StringVar(&f.authorized, "authorized-keys", "", "let in those whose public keys are in `FILE`")
	flags.StringVar(&f.passwordFile, "password-file", "", "let in those who know the password in `FILE`")
	flags.BoolVar(&f.open, "open", false, "let in anyone who can reach the server")
	flags.StringVar(&f.models, "models", "", "offer the .toml and .ode files in `DIR` too")
	f.clients = countFlag(cmd, "max-clients", serve.DefaultClients, mostClients, "run at most `N` explorers")
	f.perAddress = countFlag(cmd, "max-per-address", serve.DefaultPerAddress, mostClients, "run at most `N` explorers for one network address")
	f.fps = countFlag(cmd, "fps", serve.DefaultFPS, highestFPS, "send each client at most `N` frames a second")
	flags.IntVar(&f.memory, "memory", serve.DefaultMemory, "stay within `MB` megabytes; work waits or shrinks to fit")
	f.scenario = takeTarget(cmd)
	f.view.Register(flags)
	cmd.RunE = f.run
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command, args []string) error {
	config, err := f.config(cmd, args)
	if err != nil {
		return err
	}
	address, err := config.Rules.Address(cmd.Context(), f.listen, net.DefaultResolver.LookupNetIP)
	if err != nil {
		return err
	}
	config.HostKey, err = access.HostKey(f.hostKey)
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(address))
	if err != nil {
		return failed(fmt.Errorf("%w; choose another address or port with --listen", err))
	}
	port, hosts := listener.Addr().(*net.TCPAddr).AddrPort().Port(), serve.Hosts(address.Addr())
	config.Address = serve.Address{Host: cmp.Or(f.name, hosts[0]), Port: port}

	signal.Ignore(syscall.SIGPIPE) // a log that nobody reads any more must not end the class
	fmt.Fprint(cmd.OutOrStdout(), config.Invitation(netip.AddrPortFrom(address.Addr(), port), hosts))
	server := serve.New(config)
	if f.present {
		return failed(server.Present(cmd.Context(), listener, serve.Desk{
			In: os.Stdin, Out: cmd.OutOrStdout(), ShowsLog: isTerminal(config.Log), Theme: explorer.DetectTheme(os.Environ(), config.ASCII),
		}))
	}
	server.Serve(cmd.Context(), listener)
	return nil
}

func (f *serveFlags) config(cmd *cobra.Command, args []string) (config serve.Config, err error) {
	config = serve.Config{ASCII: asciiOnly(cmd), Clients: *f.clients, PerAddress: *f.perAddress, FPS: *f.fps, Memory: f.memory, Log: cmd.ErrOrStderr()}
	if f.memory < leastMemory || f.memory > mostMemory {
		return config, fmt.Errorf("--memory must be from %d to %d megabytes, not %d", leastMemory, mostMemory, f.memory)
	}
	if f.present && !hasScreen(cmd) {
		return config, errors.New("--present needs a terminal; to lead over SSH instead, give --presenter FILE")
	}
	config.Rules, err = f.rules(cmd)
	if err != nil {
		return config, err
	}
	config.Start, err = open(cmd, args, f.scenario, &f.view)
	if err != nil {
		return config, err
	}
	config.Models, err = serve.Library(f.models, config.Start, func(warning string) { warn(cmd, []string{warning}) })
	return config, err
}

// rules reads a file whenever its flag is given, so that an empty name, as from
// an unset shell variable, is an error and not an open door.
func (f *serveFlags) rules(cmd *cobra.Command) (*access.Rules, error) {
	given := cmd.Flags().Changed
	rules := &access.Rules{Password: os.Getenv(access.PasswordVariable), Open: f.open}
	var errs [3]error
	if given("presenter") {
		rules.Presenters, errs[0] = access.ReadKeys(f.presenter)
	}
	if given("authorized-keys") {
		rules.Students, errs[1] = access.ReadKeys(f.authorized)
	}
	if given("password-file") {
		rules.Password, errs[2] = access.ReadPassword(f.passwordFile)
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	if rules.Open && rules.Guarded() {
		return nil, fmt.Errorf("--open lets anyone in, so it cannot go with --authorized-keys, --password-file or %s", access.PasswordVariable)
	}
	return rules, nil
}
