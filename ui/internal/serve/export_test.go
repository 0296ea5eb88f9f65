package serve

import (
	"context"
	"time"

	"trophic/ui/internal/explorer"
	"trophic/ui/internal/target"
)

const SessionsPerConnection = sessionsPerConnection

func (s *Server) SetExplorer(run func(context.Context, explorer.Config) (target.Target, error)) {
	s.explore = run
}

func (s *Server) SetHandshakeTime(d time.Duration) { s.timeouts.handshake = d }
func (s *Server) SetLoginTime(d time.Duration)     { s.timeouts.login = d }
func (s *Server) SetIdleTime(d time.Duration)      { s.timeouts.idle = d }
func (s *Server) SetSilenceTime(d time.Duration)   { s.timeouts.silence = d }
func (s *Server) SetShutdownTime(d time.Duration)  { s.timeouts.shutdown = d }
