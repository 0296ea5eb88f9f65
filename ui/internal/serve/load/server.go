package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/pprof"
	"strconv"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"trophic/ui"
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
}

// start must be followed by stop, even if it fails.
func (s *server) start(ctx context.Context, o options) (err error) {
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
	places := strconv.Itoa(mostClients + 2) // with the presenter, and one who pauses
	process := exec.CommandContext(ctx, self, "serve", "--listen", "127.0.0.1:0", "--host-key", hostFile,
		"--presenter", presenterFile+".pub", "--max-clients", places, "--max-per-address", places, "--fps", strconv.Itoa(o.fps))
	process.Env = append(os.Environ(), serverVariable+"=1", profileVariable+"="+o.profile, access.PasswordVariable+"=")
	process.Stderr, process.WaitDelay = &s.log, time.Second
	invitation, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		return err
	}
	s.process = process
	var port uint16
	if _, err := fmt.Fscanf(invitation, "Students type: ssh -p %d", &port); err != nil {
		return fmt.Errorf("the server gave no port: %w", err)
	}
	s.address = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), port)
	return nil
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

var (
	peakMemory = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	cpuTicks   = regexp.MustCompile(`\) (?:\S+ ){11}(\d+) (\d+)`) // user and system
)

func (s *server) peakMegabytes() float64 { return s.sum("status", peakMemory) * 1024 / 1e6 }
func (s *server) cpuSeconds() float64    { return s.sum("stat", cpuTicks) / 100 }

// sum adds up the numbers that a pattern picks from one of the server's files in /proc.
func (s *server) sum(file string, pattern *regexp.Regexp) (total float64) {
	data, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", s.process.Process.Pid, file)) // no file, no match
	found := pattern.FindSubmatch(data)
	if found == nil {
		return math.NaN()
	}
	for _, digits := range found[1:] {
		n, _ := strconv.ParseFloat(string(digits), 64)
		total += n
	}
	return total
}
