package system

import "fmt"

// Failure says when, and in which state, a path could not be continued.
type Failure struct {
	Time   float64
	State  string // empty if no one state is to blame
	Reason string // follows the state's name, as in "grows without bound"
}

func (f *Failure) Error() string {
	if f.State == "" {
		return fmt.Sprintf("at t = %.6g, %s", f.Time, f.Reason)
	}
	return fmt.Sprintf("at t = %.6g, %s %s", f.Time, f.State, f.Reason)
}

// Unbounded is the Reason of a state that has run away to a value. depleted says that it started above 0.
func Unbounded(value float64, depleted bool) string {
	switch {
	case value >= 0:
		return "grows without bound"
	case depleted:
		return "falls without bound, having gone below 0" + depletionAdvice
	}
	return "falls without bound"
}

// Depleted is Unbounded for a state that is known to have run out at a time.
func Depleted(time float64) string {
	return fmt.Sprintf("falls without bound, having gone below 0 at t = %.6g%s", time, depletionAdvice)
}

const depletionAdvice = ": if it is a stock, stop what is taken from it there, as in if(x > 0, quota, 0)"
