// Package access decides where a server may listen, and who may come in.
package access

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"net/netip"

	"golang.org/x/crypto/ssh"
)

// Rules say who may come in. With neither Students nor a Password, anyone who
// can reach the server may. They must not be copied after first use.
type Rules struct {
	Presenters Keys
	Students   Keys
	Password   string
	Open       bool // letting anyone in is meant, even beyond this machine

	guesses guesses
}

// GuestName is a user name that enters an unguarded server without a look at
// its keys, for clients that will not answer prompts.
const GuestName = "guest"

// Guarded reports whether a student needs a key or the password.
func (r *Rules) Guarded() bool { return len(r.Students) > 0 || r.Password != "" }

var errDenied = errors.New("access denied")

// Config is the authentication of one connection from an origin. A password
// stops waiting for its turn when the context ends.
func (r *Rules) Config(ctx context.Context, origin netip.Prefix) *ssh.ServerConfig {
	// An agent may offer dozens of keys before the right one, or before none.
	// The library ends any login after 128 attempts, and passwords have their own limit.
	config := &ssh.ServerConfig{MaxAuthTries: -1}
	if len(r.Presenters)+len(r.Students) > 0 {
		config.PublicKeyCallback = r.offered
		config.VerifiedPublicKeyCallback = r.verified
	}
	switch {
	case r.Password != "":
		r.askPassword(ctx, config, origin)
	case !r.Guarded():
		r.admitAll(config)
	}
	return config
}

// offered is asked about any key that a client names, and public keys are public.
func (r *Rules) offered(_ ssh.ConnMetadata, key ssh.PublicKey) (*ssh.Permissions, error) {
	if r.Presenters.has(key) || r.Students.has(key) {
		return nil, nil
	}
	return nil, errDenied
}

type presenterMark struct{}

// verified runs only once the client has signed with the key.
func (r *Rules) verified(_ ssh.ConnMetadata, key ssh.PublicKey, _ *ssh.Permissions, _ string) (*ssh.Permissions, error) {
	if r.Presenters.has(key) {
		return &ssh.Permissions{ExtraData: map[any]any{presenterMark{}: true}}, nil
	}
	return nil, nil
}

// Presents reports whether a connection has proved that it holds a presenter's key.
func Presents(conn *ssh.ServerConn) bool {
	return conn.Permissions != nil && conn.Permissions.ExtraData[presenterMark{}] != nil
}

// admitAll lets everyone in unasked. Clients try "none" first, so accepting it
// would hide a presenter's key. Instead they run out of keys, and then come to
// a dialogue that has no questions.
func (r *Rules) admitAll(config *ssh.ServerConfig) {
	config.NoClientAuth = true
	config.NoClientAuthCallback = func(conn ssh.ConnMetadata) (*ssh.Permissions, error) {
		if len(r.Presenters) > 0 && conn.User() != GuestName {
			return nil, errDenied
		}
		return nil, nil
	}
	config.KeyboardInteractiveCallback = func(ssh.ConnMetadata, ssh.KeyboardInteractiveChallenge) (*ssh.Permissions, error) {
		return nil, nil
	}
}

const guessesPerConnection = 6 // OpenSSH asks three times in each of the two ways

func (r *Rules) askPassword(ctx context.Context, config *ssh.ServerConfig, origin netip.Prefix) {
	tries := 0
	config.PasswordCallback = func(_ ssh.ConnMetadata, guess []byte) (*ssh.Permissions, error) {
		tries++
		if tries <= guessesPerConnection && r.guesses.try(ctx, origin, func() bool { return r.isPassword(guess) }) {
			return nil, nil
		}
		return nil, errDenied
	}
	// OpenSSH prefers this way, whose prompt does not invite an account's own password.
	config.KeyboardInteractiveCallback = func(conn ssh.ConnMetadata, ask ssh.KeyboardInteractiveChallenge) (*ssh.Permissions, error) {
		answers, err := ask("", "", []string{"Class password: "}, []bool{false})
		if err != nil {
			return nil, err
		}
		return config.PasswordCallback(conn, []byte(answers[0]))
	}
}

// isPassword compares digests, so that not even the length shows in the timing.
func (r *Rules) isPassword(guess []byte) bool {
	got, want := sha256.Sum256(guess), sha256.Sum256([]byte(r.Password))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1
}
