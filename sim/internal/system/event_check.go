package system

import (
	"cmp"
	"fmt"
	"math"

	"trophic/sim/internal/expr"
)

// CheckEvents returns an error if these parameters give an event or a switch of regime a time or a rate that makes no sense.
func (s *System) CheckEvents(params []float64) (err error) {
	if !s.IsHybrid() {
		return nil
	}
	type key struct{}
	for from, e := range Cached(s, key{}, s.InEachRegime) {
		for _, v := range e.Events {
			err = cmp.Or(err, v.Check(params))
		}
		if s.Regimes != nil {
			for to, rate := range s.Regimes.Rates[from] {
				err = cmp.Or(err, CheckRate(rate, params, SwitchName(s.Regimes.Names, from, to)))
			}
		}
	}
	return err
}

// SwitchName names a change of regime in errors.
func SwitchName(names []string, from, to int) string {
	return fmt.Sprintf("the switch from %s to %s", names[from], names[to])
}

// Check is CheckEvents for one event.
func (v Event) Check(params []float64) error {
	switch v.Trigger {
	case Conditional:
		return nil
	case AtRandom:
		return CheckRate(v.Timing[0], params, v.Name)
	}
	for k, t := range expr.Compile(v.Timing...).Machine(params).Eval(0, nil, nil) {
		if v.Trigger == Periodic && k == 0 && !(t > 0 && t <= math.MaxFloat64) {
			return fmt.Errorf("the period of %s must be above 0, not %g", v.Name, t)
		} else if !(t >= 0) {
			return fmt.Errorf("a time of %s must be at least 0, not %g", v.Name, t)
		}
	}
	return nil
}

// CheckRate judges a rate that reads only parameters. Any other is judged along the path.
func CheckRate(rate expr.Expr, params []float64, of string) error {
	if rate.Uses(expr.OnTime | expr.OnState) {
		return nil
	}
	if value := expr.Compile(rate).Machine(params).Eval(0, nil, nil)[0]; !(value >= 0 && value <= math.MaxFloat64) {
		return fmt.Errorf("the rate of %s must be finite and at least 0, not %g", of, value)
	}
	return nil
}
