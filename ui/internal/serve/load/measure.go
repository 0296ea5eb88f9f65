package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"trophic/presets"
	"trophic/sim/model"
)

const (
	alone     = "alone"
	apart     = "apart"
	following = "following"
	atLimits  = "limits"

	keyInterval = time.Second
	settleTime  = 2 * time.Second // for the work of logging in to end
	leaveTime   = 3 * time.Second // for the server to give memory back
	slack       = 2 * time.Minute // for all but the measurement itself
)

var modes = []string{alone, apart, following, atLimits}

type result struct {
	fps, traffic        []float64 // by client; kB/s
	delays              []float64 // ms
	memory, memoryAfter float64   // MB
	cores, clientCores  float64
	paused              int64 // bytes
}

func quantile(p float64, values []float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// A group is a client at the keys, and those whose screens must answer.
type group struct {
	typist   *client
	watchers []*client
}

func (o options) measure(ctx context.Context, n int, mode string) (r result, err error) {
	ctx, cancel := context.WithTimeout(ctx, o.length+slack)
	defer cancel()
	s := &server{}
	defer func() { err = errors.Join(err, s.stop()) }()
	if err := s.start(ctx, o, n); err != nil {
		return r, err
	}
	paused, err := s.join(ctx, seating{command: presets.Names()[0], window: usualWindow})
	if err == nil {
		err = paused.press(" ")
	}
	if err != nil {
		return r, err
	}
	time.Sleep(settleTime)
	groups, err := o.seat(ctx, s, n, mode)
	if err != nil {
		return r, err
	}
	time.Sleep(settleTime)

	var students []*client
	for _, g := range groups {
		students = append(students, g.watchers...)
	}
	for _, c := range append(students, paused) {
		c.frames.Store(0)
		c.bytes.Store(0)
		if len(c.changes) > 0 { // from its opening keys
			<-c.changes
		}
	}
	server, self := process(s.process.Process.Pid), process(os.Getpid())
	begun, cpu, ownCPU := time.Now(), server.cpuSeconds(), self.cpuSeconds()
	r.delays, err = exercise(ctx, groups, o.length)
	seconds := time.Since(begun).Seconds()
	for _, c := range students {
		r.fps = append(r.fps, float64(c.frames.Load())/seconds)
		r.traffic = append(r.traffic, float64(c.bytes.Load())/seconds/1000)
	}
	r.cores, r.clientCores, r.paused = (server.cpuSeconds()-cpu)/seconds, (self.cpuSeconds()-ownCPU)/seconds, paused.bytes.Load()
	s.dismiss()
	time.Sleep(leaveTime)
	r.memory, r.memoryAfter = server.megabytes(peakMemory), server.megabytes(presentMemory)
	return r, err
}

// seating is how the i-th student sits.
func (o options) seating(i int, mode string) seating {
	if mode == atLimits {
		return atTheLimits(i)
	}
	papers := presets.Papers()
	m := papers[i%len(papers)]
	command := m.Name + " --view " + o.view
	if o.paths > 0 {
		command += fmt.Sprint(" --paths ", o.paths)
	}
	if mode == apart {
		command += ownValue(m.Default(), i)
	}
	return seating{command: command, window: usualWindow}
}

// ownValue gives the i-th student a value for the last parameter that nobody else has.
func ownValue(s model.Scenario, i int) string {
	last := len(s.Params) - 1
	return fmt.Sprintf(" --set %s=%v", s.Model.Params[last].Name, s.Params[last]*(1-1e-4*float64(i+1)))
}

func (o options) seat(ctx context.Context, s *server, n int, mode string) (groups []group, err error) {
	if mode != following {
		for i := range n {
			c, err := s.join(ctx, o.seating(i, mode))
			if err != nil {
				return nil, err
			}
			groups = append(groups, group{c, []*client{c}})
		}
		return groups, nil
	}
	var class group
	teacher := o.seating(0, mode)
	teacher.presents = true
	class.typist, err = s.join(ctx, teacher)
	for err == nil && len(class.watchers) < n {
		var c *client
		c, err = s.join(ctx, seating{window: usualWindow})
		class.watchers = append(class.watchers, c)
	}
	return []group{class}, err
}

// exercise has the groups press keys, spread evenly in time, and returns every delay.
func exercise(ctx context.Context, groups []group, length time.Duration) ([]float64, error) {
	var running sync.WaitGroup
	begun := time.Now()
	delays, errs := make([][]float64, len(groups)), make([]error, len(groups))
	for i, g := range groups {
		first := begun.Add(keyInterval * time.Duration(i) / time.Duration(len(groups)))
		running.Go(func() { delays[i], errs[i] = g.exercise(ctx, first, begun.Add(length)) })
	}
	running.Wait()
	time.Sleep(time.Until(begun.Add(length)))
	return slices.Concat(delays...), errors.Join(errs...)
}

// exercise moves a slider and resets it in turn.
func (g group) exercise(ctx context.Context, first, end time.Time) (delays []float64, err error) {
	const drift = 7 * time.Millisecond // so that keys fall at every phase of the frame clock
	keys := [...]string{"\x1b[C", "d"}
	for i, due := 0, first; due.Before(end) && !g.typist.still; i, due = i+1, due.Add(keyInterval+drift) {
		time.Sleep(time.Until(due))
		pressed := time.Now()
		if err := g.typist.press(keys[i%len(keys)]); err != nil {
			return nil, err
		}
		for _, c := range g.watchers {
			seen, err := c.await(ctx)
			if err != nil {
				return nil, err
			}
			delays = append(delays, seen.Sub(pressed).Seconds()*1000)
		}
	}
	return delays, nil
}
