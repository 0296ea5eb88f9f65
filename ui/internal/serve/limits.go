package serve

import "time"

// Defaults for a Config.
const (
	DefaultClients    = 120 // a lecture hall
	DefaultPerAddress = 100 // a class often shares one address
	DefaultFPS        = 20  // still smooth, for two thirds of the local rate's work
	DefaultMemory     = 512 // megabytes; the smallest rented servers have twice that
)

const (
	presenterPlaces       = 4   // beyond the limits on clients
	lobbySize             = 256 // connections on which no explorer runs
	sessionsPerConnection = 4   // ssh may share one connection among several windows

	wireBytesPerSecond = 16 << 10 // all that a client sends
	keyBytesPerSecond  = 4 << 10  // of which keys and mouse
)

// Widest and Tallest bound the part of a window that is used.
const (
	Widest  = 300
	Tallest = 100
)

// What a guest's command may ask for.
const (
	longestCommand = 8 << 10 // bytes
	MostPaths      = 10_000  // a tenth of the local limit, as the cores are shared
	MostSteps      = 1e6     // of --dt, in the preset's span of time
)

type timeouts struct {
	handshake time.Duration // until keys are exchanged
	login     time.Duration // from then until the client is known; a person may be typing
	idle      time.Duration // without an explorer, before the first and after the last
	silence   time.Duration // for a client to answer a keep-alive
	wakeUp    time.Duration // after that, for it to come back and take its goodbye; as long as a lecture
	shutdown  time.Duration // for clients to take their last bytes
}

var usualTimeouts = timeouts{
	handshake: 15 * time.Second, login: 2 * time.Minute, idle: 15 * time.Second,
	silence: 90 * time.Second, wakeUp: 2 * time.Hour, shutdown: 3 * time.Second,
}
