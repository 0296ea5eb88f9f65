package individuals

import (
	"math/rand/v2"
	"slices"
	"sync"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/system"
)

// network is a system's reactions, compiled. It is immutable.
type network struct {
	names      []string
	reactions  []system.Reaction
	changes    [][]change // by reaction
	program    *expr.Program
	ranges     *interval.Program     // the rates, with t as one more state
	timed      bool                  // some rate reads t
	matters    []bool                // by state: a rate reads it, or a reaction uses it up
	counted    int                   // the states that are individuals; the rest are gauges of events
	gaugeRates *expr.Program         // nil without gauges
	herd       func() *lanes.Program // compiled on first use
	refusal    string                // why the chain cannot be followed, if it cannot
}

type change struct {
	state    int
	by       float64
	register int32 // of the state in the rates' program, or −1
}

func networkOf(sys *system.System) *network {
	type key struct{}
	return system.Cached(sys, key{}, func() *network {
		n := len(sys.Names)
		rates := lists.Convert(sys.Reactions, func(r system.Reaction) expr.Expr { return r.Rate })
		net := &network{names: sys.Names, reactions: sys.Reactions, program: expr.Compile(rates...), matters: make([]bool, n)}
		net.herd = sync.OnceValue(net.herdProgram)
		net.timed = slices.ContainsFunc(rates, func(rate expr.Expr) bool { return rate.Uses(expr.OnTime) })
		net.ranges = interval.Compile(expr.Replace(rates, map[expr.Expr]expr.Expr{expr.Time(): expr.State(n)})...)
		registers := slices.Repeat([]int32{-1}, n)
		for _, leaf := range net.program.States {
			net.matters[leaf.Index], registers[leaf.Index] = true, leaf.Register
		}
		reacts := make([]bool, n)
		for _, r := range sys.Reactions {
			var changes []change
			for i, by := range r.Change {
				if by != 0 {
					changes, reacts[i], net.matters[i] = append(changes, change{i, by, registers[i]}), true, net.matters[i] || by < 0
				}
			}
			net.changes = append(net.changes, changes)
		}
		net.counted = len(sys.Reactions[0].Change)
		if net.counted < n {
			net.gaugeRates = expr.Compile(sys.Drift[net.counted:]...)
		}
		for i, name := range sys.Names {
			if i >= net.counted && sys.Drift[i].Uses(expr.OnTime) {
				net.refusal = name + " reads t, which among individuals only a reaction's rate or a timed event can"
			} else if i < net.counted && !reacts[i] && expr.Add(sys.Drift[i], expr.SumOfSquares(sys.Noise[i])) != expr.Zero {
				net.refusal = name + " has an equation of its own, and the method individuals needs reactions alone"
			}
		}
		return net
	})
}

// channel is one reaction on one path. It has a Poisson process of its own, whose clock runs at the
// reaction's rate: Kurtz's random time change. Another rate then moves its firings, but does not redraw them.
type channel struct {
	left float64 // on the clock, until it next fires
	rate float64 // at which the clock runs during the next move; 0 if the reaction leaps

	firings, scatter float64 // in a leap: their number, and a standard normal that places them

	source draw.Stream
	random rand.Rand
}

// streamLabel keeps the reactions' streams apart from those of events. It spells "react".
const streamLabel = 0x7265616374

func newChannels(net *network, c Config) []channel {
	channels := make([]channel, len(net.reactions))
	for k := range channels {
		ch := &channels[k]
		ch.source = c.Stream.Branch(streamLabel).Branch(uint64(k))
		ch.random = *rand.New(&ch.source)
		ch.left = ch.random.ExpFloat64()
	}
	return channels
}
