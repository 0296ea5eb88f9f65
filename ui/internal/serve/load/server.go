package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/pprof"
	"strconv"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"trophic/ui"
	"trophic/ui/internal/serve"
	"trophic/ui/internal/serve/access"
)

const (
	serverVariable  = "TROPHIC_LOAD_SERVER"
	profileVariable = "TROPHIC_LOAD_PROFILE"
)

// beServer is the main function of the child process: trophic itself.
func beServer() int {
	if path := os.Getenv(profileVariable); path != "" {
		file, err := os.Create(path)
		if err == nil {
			err = pprof.StartCPUProfile(file)
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, err)
			return 1
		}
		defer pprof.StopCPUProfile()
	}
	return ui.Main(os.Args[1:])
}

type server struct {
	process   *exec.Cmd
	folder    string
	log       strings.Builder
	address   netip.AddrPort
	hostKey   ssh.PublicKey
	presenter ssh.Signer
	sockets   []net.Conn // the clients'
}

// start must be followed by stop, even if it fails.
func (s *server) start(ctx context.Context, o options, clients int) (err error) {
	s.folder, err = os.MkdirTemp("", "trophic-load")
	if err != nil {
		return err
	}
	hostFile, presenterFile := filepath.Join(s.folder, "host"), filepath.Join(s.folder, "presenter")
	self, selfErr := os.Executable()
	hostKey, hostErr := access.HostKey(hostFile)
	presenter, presenterErr := access.HostKey(presenterFile)
	if err := errors.Join(selfErr, hostErr, presenterErr); err != nil {
		return err
	}
	s.hostKey, s.presenter = hostKey.PublicKey(), presenter
	if err := os.WriteFile(presenterFile+".pub", ssh.MarshalAuthorizedKey(presenter.PublicKey()), 0o600); err != nil {
		return err
	}
	places := strconv.Itoa(max(clients+1, serve.DefaultClients)) // with one who pauses
	child := exec.CommandContext(ctx, self, "serve", "--listen", "127.0.0.1:0", "--host-key", hostFile,
		"--presenter", presenterFile+".pub", "--max-clients", places, "--max-per-address", places, "--fps", strconv.Itoa(o.fps), "--memory", strconv.Itoa(o.memory))
	child.Env = append(os.Environ(), serverVariable+"=1", profileVariable+"="+o.profile, access.PasswordVariable+"=")
	child.Stderr, child.WaitDelay = &s.log, time.Second
	invitation, err := child.StdoutPipe()
	if err == nil {
		err = child.Start()
	}
	if err != nil {
		return err
	}
	s.process = child
	var port uint16
	if _, err := fmt.Fscanf(invitation, "Students type: ssh -p %d", &port); err != nil {
		return fmt.Errorf("the server gave no port: %w", err)
	}
	s.address = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), port)
	return nil
}

// dismiss has every client leave.
func (s *server) dismiss() {
	for _, socket := range s.sockets {
		_ = socket.Close()
	}
}

func (s *server) stop() (err error) {
	if s.process != nil {
		if s.process.Process.Signal(os.Interrupt) != nil {
			_ = s.process.Process.Kill() // Windows has no gentler way
		}
		if err = s.process.Wait(); err != nil {
			const tail = 1000 // bytes of the log, which hold its last error
			err = fmt.Errorf("the server: %w\n%s", err, s.log.String()[max(s.log.Len()-tail, 0):])
		}
	}
	return errors.Join(err, os.RemoveAll(s.folder))
}
