package serve

import (
	"bytes"
	"context"
	"io"
	"sync"

	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/serve/link"
)

// A screen is where an explorer writes its frames. A write returns when the link
// has room for another, so a slow client gets fewer frames, not older ones.
type screen struct {
	ctx     context.Context
	channel io.Writer
	link    *link.Link

	mutex         sync.Mutex
	taken, closed bool // taken: the terminal is not as the explorer found it
}

func (s *screen) Write(frame []byte) (int, error) {
	n, err := s.send(frame)
	if err == nil {
		s.link.Sent(s.ctx, n)
	}
	return n, err
}

func (s *screen) send(frame []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return 0, io.ErrClosedPipe
	}
	s.taken = !bytes.HasSuffix(frame, []byte(terminal.Restore))
	return s.channel.Write(frame)
}

// restore takes no more frames, and gives the terminal back if the explorer
// could not: it does not wait long for a slow link.
func (s *screen) restore() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.closed = true
	if s.taken {
		_, _ = io.WriteString(s.channel, terminal.Restore)
	}
}
