package sde

import (
	"context"
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
)

// pieces takes the interrupted lanes of a step from event to event together, on a program in which each lane has
// its own time and length. It only saves time: a lane whose piece is not plain is handed to a Lane, which does the same.
type pieces struct {
	level
	rows, next []*lanes.Row // its machine's, which never commits
	reached    []*lanes.Row // the block's next rows
	due        []int        // the lanes last rewound
	active     []interrupted
	left       [][]float64 // by lane of the block: the increments still to come, by place among the motions
	end        Landing
}

// interrupted is a lane on its way through a step. Its values at from are in the block's next rows.
type interrupted struct {
	lane     int
	from, to float64
	cuts     uint64
}

// withOwnSteps has two more rows, for each lane's time and the length of its step.
func (f *frame) withOwnSteps(spec lanes.Spec) lanes.Spec {
	rows := map[expr.Expr]expr.Expr{expr.Time(): expr.State(spec.Rows), f.length(): expr.State(spec.Rows + 1)}
	own := lanes.Spec{Rows: spec.Rows + 2, Next: expr.Replace(spec.Next, rows)}
	for _, limit := range spec.Limits {
		parts := expr.Replace([]expr.Expr{limit.Value, limit.Bound}, rows)
		own.Limits = append(own.Limits, lanes.Limit{Value: parts[0], Bound: parts[1]})
	}
	return own
}

func newPieces(s *block) *pieces {
	p := &pieces{level: level{machine: s.ownSteps().Machine(s.config.Kernels, s.paramsFor(nil, s.dt)), firstDW: s.carried}}
	p.paths, p.end = make([]int, lanes.Width), Landing{owner: s, pieces: p, state: make([]float64, s.states()), logs: make([]float64, s.states())}
	for row := range s.carried + s.sys.Motions() {
		p.rows = append(p.rows, p.machine.Row(row))
	}
	for row := range s.carried {
		p.next, p.reached = append(p.next, p.machine.Next(row)), append(p.reached, nil)
	}
	for range s.levels[0].paths {
		p.left = append(p.left, make([]float64, len(s.motions)))
	}
	return p
}

// takePieces follows the due lanes through a whole step.
func (s *block) takePieces(ctx context.Context, step Step, due lanes.Flags) error {
	p, top := s.pieces, s.levels[0]
	p.active = p.active[:0]
	for lane := range due.Lanes {
		p.active = append(p.active, interrupted{lane, step.From, s.events.FirstStop(step, lane), firstCut(s.at.step)})
	}
	s.rewind(due)
	for len(p.active) > 0 {
		flags, going := s.runPieces(step), p.active[:0]
		for slot, a := range p.active {
			p.end.lane, p.end.slot, p.end.From, p.end.To = a.lane, slot, a.from, a.to
			verdict, stop, err := Unsure, 0.0, error(nil)
			nearLoss := s.passage != nil && s.passage.near.Has(a.lane)
			if !flags.Has(slot) && a.to > a.from && !nearLoss {
				verdict, stop, err = s.events.Land(step, a.lane, &p.end)
			}
			switch {
			case err != nil:
				return s.onPath(ctx, a.lane, err)
			case verdict == Unsure:
				if err := s.follow(ctx, Step{a.from, step.To, true, top}, a.lane, p.left[a.lane], a.cuts); err != nil {
					return err
				}
			case verdict == Overshot:
				a.to = stop
				going = append(going, a)
			default:
				for row, reached := range p.reached {
					reached[a.lane] = p.next[row][slot]
				}
				if a.to < step.To {
					for place, motion := range s.motions {
						p.left[a.lane][place] -= p.rows[s.carried+motion][slot]
					}
					going = append(going, interrupted{a.lane, a.to, stop, a.cuts - 1})
				}
			}
		}
		p.active = going
	}
	return nil
}

// runPieces takes a piece for each active lane, and flags those that need more care.
func (s *block) runPieces(step Step) lanes.Flags {
	p, top := s.pieces, s.levels[0]
	for row, from := range p.reached {
		to := p.rows[row]
		for slot := range p.active {
			to[slot] = from[p.active[slot].lane]
		}
	}
	times, lengths := p.machine.Row(s.carried+s.sys.Motions()), p.machine.Row(s.carried+s.sys.Motions()+1)
	for slot, a := range p.active {
		times[slot], lengths[slot] = a.from, a.to-a.from
		parts := s.lane.cut(top.paths[a.lane], a.cuts, p.left[a.lane], a.to-a.from, step.To-a.from)
		for place, motion := range s.motions {
			p.rows[s.carried+motion][slot] = parts[place]
		}
	}
	p.paths = p.paths[:len(p.active)]
	flags := p.machine.Run(0, len(p.active))
	if s.scaling != nil {
		for _, scaled := range s.listScaled(&p.level) {
			flags.Set(scaled.lane)
		}
	}
	if s.keeper != nil {
		s.keepTotals(&p.level)
	}
	return flags
}

// Landing is a lane at the end of a piece.
type Landing struct {
	From, To    float64
	owner       *block
	pieces      *pieces
	lane, slot  int
	state, logs []float64
}

// Ends are a state's values at From and To.
func (l *Landing) Ends(state int) (before, after float64) {
	return l.pieces.rows[state][l.slot], l.pieces.next[state][l.slot]
}

// State is the states' values at To.
func (l *Landing) State() []float64 {
	for i := range l.state {
		l.state[i] = l.pieces.next[i][l.slot]
	}
	return l.state
}

// Logs is State for ln |x|.
func (l *Landing) Logs() []float64 {
	for i, row := range l.owner.logRowOf {
		if row > 0 {
			l.logs[i] = l.pieces.next[row][l.slot]
		} else if i < len(l.logs)-l.owner.config.Hidden { // nothing reads that of a gauge
			l.logs[i] = math.Log(math.Abs(l.pieces.next[i][l.slot]))
		}
	}
	return l.logs
}

// Reset gives the lane new values at To.
func (l *Landing) Reset(t float64, state, logs []float64) {
	l.owner.write(l.pieces.machine.Next, l.slot, state, logs)
	l.owner.passEvent(l.lane, t, state, logs)
}
