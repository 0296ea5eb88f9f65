package individuals

import (
	"context"
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/work"
)

// With fewer paths than this, a vector program costs more than it saves.
const smallestHerd = 8

// Herd makes the ordinary firings of many paths together, one on each at a time, on the vector kernels. It only saves
// time: a path leaves before any firing that needs more, and goes on alone. Times agree with a lone path's to rounding.
type Herd struct {
	herdRows
	paths   []*Path
	active  []*Path // by lane
	machine *lanes.Machine
}

// herdRows are the rows of the vector program. Those of the counts come first.
type herdRows struct {
	clocks, since, fires int // carried from one firing to the next
	floors, until        int // the least counts and the latest time that a firing may lead to
}

func (net *network) herdRows() herdRows {
	n, since := len(net.names), len(net.names)+len(net.reactions)
	return herdRows{clocks: n, since: since, fires: since + 1, floors: since + 2, until: since + 2 + n}
}

// herdProgram is one firing, but for the draw that winds its clock again.
func (net *network) herdProgram() *lanes.Program {
	rows := net.herdRows()
	spec := lanes.Spec{Rows: rows.until + 1, Next: make([]expr.Expr, rows.fires+1)}
	require := func(size, atMost expr.Expr) {
		spec.Limits = append(spec.Limits, lanes.Limit{Value: size, Bound: atMost})
	}
	var length, fires expr.Expr
	changes := make([]expr.Expr, len(net.names))
	for k, r := range net.reactions {
		require(r.Rate, expr.Apply(expr.OpMin, r.Rate, expr.Const(math.MaxFloat64)))
		wait, sooner := expr.Div(expr.State(rows.clocks+k), expr.Abs(r.Rate)), expr.One
		if k > 0 {
			sooner = expr.Apply(expr.OpLess, wait, length)
		}
		choose := func(own, earlier expr.Expr) expr.Expr {
			if k == 0 {
				return own
			}
			return expr.If(sooner, own, earlier)
		}
		length, fires = choose(wait, length), choose(expr.Const(float64(k)), fires)
		for i := range changes {
			changes[i] = choose(expr.Const(r.Change[i]), changes[i])
		}
	}
	for k, r := range net.reactions {
		spec.Next[rows.clocks+k] = expr.Abs(expr.Sub(expr.State(rows.clocks+k), expr.Mul(r.Rate, length)))
	}
	for i, change := range changes {
		spec.Next[i] = expr.Add(expr.State(i), change)
		require(expr.State(rows.floors+i), spec.Next[i])
		require(expr.State(i), expr.Const(few-1)) // so no attempt to leap could succeed
	}
	spec.Next[rows.since], spec.Next[rows.fires] = expr.Add(expr.State(rows.since), length), fires
	require(spec.Next[rows.since], expr.State(rows.until))
	return lanes.Compile(spec)
}

// NewHerd takes up to lanes.Width paths of one system, whose parameters are the same and stay so. It is nil if they cannot gain from one.
func NewHerd(paths []*Path, kernels lanes.Kernels) *Herd {
	first := paths[0]
	if first.timed || first.gauges != nil || len(paths) < smallestHerd || len(paths) > lanes.Width {
		return nil
	}
	return &Herd{herdRows: first.herdRows(), paths: paths, machine: first.herd().Machine(kernels, first.config.Params)}
}

// Approach takes the paths some of the way to time t, which each must then Advance to. Its only errors are the context's.
func (h *Herd) Approach(ctx context.Context, t float64) error {
	const roundsPerPause = movesPerPause / lanes.Width
	for _, p := range h.paths {
		h.join(p, t)
	}
	var err error
	made := 0
	for ; len(h.active) >= smallestHerd && made < mostMoves/lanes.Width && err == nil; made++ {
		h.fire(made)
		if made%roundsPerPause == roundsPerPause-1 {
			err = work.Pause(ctx)
		}
	}
	for len(h.active) > 0 {
		h.leave(len(h.active)-1, made, h.machine.Row)
	}
	return err
}

// join gives a path a lane, unless it has nothing to do before t.
func (h *Herd) join(p *Path, t float64) {
	if p.failure == nil && p.next.drawn && p.since+p.next.length <= t {
		p.makeMove()
		p.moves++
	}
	if p.failure != nil || p.next.drawn || t <= p.time {
		return
	}
	lane, row := len(h.active), h.machine.Row
	h.active = append(h.active, p)
	for i, x := range p.counts {
		row(i)[lane], row(h.floors + i)[lane] = x, 0
		if math.IsInf(p.firstBelow[i], 1) {
			row(h.floors + i)[lane] = max(p.config.LostBelow, 0)
		}
	}
	for k := range p.channels {
		row(h.clocks + k)[lane] = p.channels[k].left
	}
	row(h.since)[lane], row(h.until)[lane] = p.since, t
}

// fire makes a firing on each path that stays. Each has made so many already.
func (h *Herd) fire(made int) {
	m := h.machine
	leaving := m.Run(0, len(h.active))
	for lane := range leaving.Backward { // from the last, since that takes a leaver's lane
		h.leave(lane, made, m.Next)
	}
	m.Commit()
	fires := m.Row(h.fires)
	for lane, p := range h.active {
		k := int(fires[lane])
		m.Row(h.clocks + k)[lane] = p.channels[k].random.ExpFloat64()
	}
}

// leave hands a lane's present values back to its path, and moves the last lane's carried rows into its place.
func (h *Herd) leave(lane, made int, carried func(int) *lanes.Row) {
	p, row, last := h.active[lane], h.machine.Row, len(h.active)-1
	for i := range p.counts {
		p.counts[i], row(h.floors + i)[lane] = row(i)[lane], row(h.floors + i)[last]
	}
	for k := range p.channels {
		p.channels[k].left = row(h.clocks + k)[lane]
	}
	p.since, p.moves = row(h.since)[lane], p.moves+made
	const cycle = firingsPerAttempt + 1
	p.wait = ((p.wait-made)%cycle + cycle) % cycle
	p.limitMoves()
	for i := range h.fires + 1 {
		carried(i)[lane] = carried(i)[last]
	}
	h.active[lane], h.active = h.active[last], h.active[:last]
}
