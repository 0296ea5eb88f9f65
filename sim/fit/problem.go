package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// unknown is a free parameter or start.
type unknown struct {
	model.Variable           // its Value is the guess
	leaf           expr.Expr // the parameter or the state
}

// problem compares paths with measurements. It is immutable once a search has begun.
type problem struct {
	scenario  model.Scenario
	points    []point
	log       bool
	unknowns  []unknown
	plain     follower
	exact     []follower // nil where slopes have to be found by differences
	stepLimit int        // of a path; 0 is none
}

// follower is a system, and what is read from it: each measurable, and then its slopes by some of the unknowns.
type follower struct {
	sys          *system.System
	read         *expr.Program
	first, count int // of those unknowns
}

func newProblem(s model.Scenario, d *Data, log bool) (*problem, error) {
	if err := s.CheckValues(); err != nil {
		return nil, err
	}
	points, err := d.compared(s.Model, log)
	if err != nil {
		return nil, err
	}
	return &problem{scenario: s, points: points, log: log, plain: follower{sys: s.Model.System(), read: expr.Compile(formulasOf(s.Model)...)}}, nil
}

func formulasOf(m *model.Model) (formulas []expr.Expr) {
	for i := range m.States {
		formulas = append(formulas, expr.State(i))
	}
	for _, output := range m.Outputs {
		formulas = append(formulas, output.Formula.Expr())
	}
	return formulas
}

func (p *problem) free(names []string) error {
	s, m := p.scenario, p.scenario.Model
	for _, name := range names {
		var u unknown
		switch param, state := m.ParamIndex(name), m.StateIndex(name); {
		case param >= 0:
			u = unknown{m.Params[param], expr.Param(param)}
			u.Value = s.Params[param]
		case state >= 0:
			u = unknown{m.States[state], expr.State(state)}
			u.Value = s.Init[state]
			if m.System().KeepsSign(state) && u.Value >= 0 && u.Domain.Low < 0 {
				u.Domain.Low, u.Domain.LowOpen = 0, false
			}
		default:
			return model.Unknown("parameter or state", name, model.Names(slices.Concat(m.Params, m.States)))
		}
		if slices.ContainsFunc(p.unknowns, func(other unknown) bool { return other.leaf == u.leaf }) {
			return fmt.Errorf("%s is named twice", name)
		}
		if u.Noise {
			return fmt.Errorf("%s acts only on the noise, and a fit follows the path without noise", name)
		}
		p.unknowns = append(p.unknowns, u)
	}
	return nil
}

// at is the scenario with the unknowns set.
func (p *problem) at(values []float64) model.Scenario {
	s := p.scenario
	for j, u := range p.unknowns {
		if u.leaf.Op() == expr.OpParam {
			s = s.WithParam(u.leaf.Index(), values[j])
		} else {
			s = s.WithInit(u.leaf.Index(), values[j])
		}
	}
	return s
}

// stage is how much of the data is compared, and how finely.
type stage struct {
	points    int
	tolerance float64 // of the solver; 0 is its finest
	toBeat    float64 // a misfit at which to give up; 0 is none
}

var errNoBetter = errors.New("the misfit is no smaller")

func (st stage) beating(sse float64) stage {
	st.toBeat = sse
	return st
}

// follow gives model − data at each point, and writes f's columns of slopes.
func (p *problem) follow(ctx context.Context, f follower, values []float64, st stage, slopes *mat.Dense) (residuals []float64, steps int, _ error) {
	s := p.at(values)
	if err := s.CheckValues(); err != nil {
		return nil, 0, err
	}
	path := process.NewFlow(f.sys, s.Params, p.startOf(f, s.Init), st.tolerance)
	path.LimitSteps(p.stepLimit)
	read, width := f.read.Machine(s.Params), len(f.read.Outputs)/(1+f.count)
	residuals = make([]float64, st.points)
	sse := 0.0
	for k, point := range p.points[:st.points] {
		if err := path.Advance(ctx, point.time); err != nil {
			return nil, 0, err
		}
		out := read.Eval(point.time, path.State(), nil)
		value, scale := out[point.of], 1.0
		if p.log {
			value, scale = math.Log(value), 1/value
		}
		if !finite(value) {
			return nil, 0, fmt.Errorf("the model's %s is %g at t = %g, which cannot be compared", measurable(s.Model)[point.of], out[point.of], point.time)
		}
		residuals[k] = value - point.value
		sse += residuals[k] * residuals[k]
		if st.toBeat > 0 && sse >= st.toBeat {
			return nil, 0, errNoBetter
		}
		for j := range f.count {
			slopes.Set(k, f.first+j, scale*out[(1+j)*width+point.of])
		}
	}
	if !s.Model.IsMap() {
		steps = path.Steps()
	}
	return residuals, steps, nil
}

func (p *problem) residuals(ctx context.Context, values []float64, st stage) ([]float64, error) {
	residuals, _, err := p.follow(ctx, p.plain, values, st, nil)
	return residuals, err
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
