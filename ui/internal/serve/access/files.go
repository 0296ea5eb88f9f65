package access

import (
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/crypto/ssh"

	"trophic/sim/model"
)

// PasswordVariable names the environment variable that may hold the class password.
const PasswordVariable = "TROPHIC_PASSWORD"

// Keys is a set of public keys, in wire format.
type Keys map[string]bool

func (k Keys) has(key ssh.PublicKey) bool { return k[string(key.Marshal())] }

// harmlessOptions ask for nothing but what the server does anyway.
var harmlessOptions = []string{"restrict", "pty", "no-agent-forwarding", "no-port-forwarding", "no-user-rc", "no-x11-forwarding"}

// ReadKeys reads a file in OpenSSH's authorized_keys format. A line that it
// cannot honour is an error, as is a file without keys.
func ReadKeys(path string) (Keys, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	keys := Keys{}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		key, err := parseKey(line)
		if err != nil {
			return nil, &model.Error{File: path, Line: i + 1, Column: 1, Message: err.Error()}
		}
		keys[string(key.Marshal())] = true
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s holds no public key", path)
	}
	return keys, nil
}

func parseKey(line string) (ssh.PublicKey, error) {
	key, _, options, _, err := ssh.ParseAuthorizedKey([]byte(line))
	switch {
	case err != nil && strings.Contains(line, "PRIVATE KEY"):
		return nil, errors.New("this is a private key; give the public one, whose name ends in .pub")
	case err != nil:
		return nil, errors.New(`this is not a public key, which is one line such as "ssh-ed25519 AAAA... name"`)
	}
	if _, ok := key.(*ssh.Certificate); ok {
		return nil, errors.New("this is a certificate, whose limits trophic does not enforce; give the plain public key")
	}
	for _, option := range options {
		if name, _, _ := strings.Cut(option, "="); !slices.Contains(harmlessOptions, strings.ToLower(name)) {
			return nil, fmt.Errorf("trophic does not enforce the option %q; remove it, or the line", name)
		}
	}
	return key, nil
}

// ReadPassword reads a file whose one line is the class password.
func ReadPassword(path string) (string, error) {
	text, err := readText(path)
	password := strings.TrimSpace(text)
	switch {
	case err != nil:
		return "", err
	case password == "":
		return "", fmt.Errorf("%s holds no password", path)
	case strings.ContainsAny(password, "\n\uFFFD"):
		return "", fmt.Errorf("%s must hold the password alone, as one line of UTF-8", path)
	}
	return password, nil
}

func readText(path string) (string, error) {
	data, err := readSmall(path)
	if err != nil {
		return "", err
	}
	text, err := model.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// readSmall reads enough to tell whether a file is too large. It takes pipes
// too, which keep a secret off the disk.
func readSmall(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, model.LargestFile+1))
	return data, errors.Join(err, file.Close())
}

// HostKey reads the server's private key, and makes it first if there is none.
// The empty path stands for a file among the user's settings.
func HostKey(path string) (ssh.Signer, error) {
	if path == "" {
		settings, err := os.UserConfigDir()
		if err != nil {
			return nil, fmt.Errorf("there is no place to keep the host key (%w); give --host-key FILE", err)
		}
		path = filepath.Join(settings, "trophic", "host_key")
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := makeHostKey(path); err != nil {
			return nil, fmt.Errorf("cannot make the host key: %w", err)
		}
	case err != nil:
		return nil, fmt.Errorf("cannot read the host key: %w", err)
	case info.IsDir():
		return nil, fmt.Errorf("the host key must be a file, and %s is a folder", path)
	case info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows":
		return nil, fmt.Errorf("other users have access to the host key; run: chmod 600 %s", path)
	}
	data, err := readSmall(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the host key: %w", err)
	}
	key, err := ssh.ParsePrivateKey(data)
	if err != nil {
		return nil, fmt.Errorf("%s is not a private key without a passphrase (%w); name a new file to have one made", path, err)
	}
	return key, nil
}

func makeHostKey(path string) error {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	block, err := ssh.MarshalPrivateKey(key, "trophic host key")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(pem.Encode(file, block), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
