package view

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"trophic/sim/model"
	"trophic/ui/internal/scene"
)

// Sweep is a parameter and a range of it. Without a range (Min and Max both
// 0) it is the slider's, widened to hold the current value.
type Sweep struct {
	Name string  `toml:"name,omitempty"`
	Min  float64 `toml:"min,omitempty"`
	Max  float64 `toml:"max,omitempty"`
}

// ParseSweep reads NAME or NAME=MIN:MAX.
func ParseSweep(text string) (Sweep, error) {
	name, limits, ranged := strings.Cut(text, "=")
	s := Sweep{Name: strings.TrimSpace(name)}
	if !ranged {
		return s, nil
	}
	ends := strings.Split(limits, ":")
	if len(ends) != 2 {
		return s, fmt.Errorf("%q is not of the form NAME or NAME=MIN:MAX", text)
	}
	var errMin, errMax error
	s.Min, errMin = model.ParseNumber(ends[0])
	s.Max, errMax = model.ParseNumber(ends[1])
	return s, cmp.Or(errMin, errMax, s.checkOrder())
}

// String is the form that ParseSweep reads.
func (s Sweep) String() string {
	if !s.ranged() {
		return s.Name
	}
	return fmt.Sprintf("%s=%v:%v", s.Name, s.Min, s.Max)
}

func (s Sweep) ranged() bool { return s.Min != 0 || s.Max != 0 }

func (s Sweep) checkOrder() error {
	if !drawable(s.Min, s.Max) {
		return fmt.Errorf("the range of %s must run from a smaller number to a clearly larger one, not from %v to %v", s.Name, s.Min, s.Max)
	}
	return nil
}

func (s Sweep) check(m *model.Model) error {
	if s == (Sweep{}) {
		return nil
	}
	i, err := m.FindParam(s.Name)
	if err != nil || !s.ranged() {
		return err
	}
	// An open end of the domain may be an end of the range: it is never sampled.
	closed := m.Params[i]
	closed.Domain.LowOpen, closed.Domain.HighOpen = false, false
	return cmp.Or(s.checkOrder(), closed.Check(s.Min), closed.Check(s.Max))
}

// axis is the sweep of parameter i as the side of a panel.
func (s Sweep) axis(scenario model.Scenario, i int) scene.Axis {
	p, now := scenario.Model.Params[i], scenario.Params[i]
	axis := scene.Axis{Label: p.Symbol, Min: s.Min, Max: s.Max}
	if s.ranged() {
		return axis
	}
	axis.Min, axis.Max = p.Min, p.Max
	if now < p.Min || now > p.Max {
		axis.Min, axis.Max = min(p.Min, now), max(p.Max, now)
		axis = axis.Rounded()
		axis.Min, axis.Max = max(axis.Min, p.Domain.Low), min(axis.Max, p.Domain.High)
	}
	return axis.Usable()
}

// Window is a rectangle of the phase plane. The zero Window fits the paths
// and equilibria.
type Window struct {
	XMin float64 `toml:"x_min"`
	XMax float64 `toml:"x_max"`
	YMin float64 `toml:"y_min"`
	YMax float64 `toml:"y_max"`
}

// Zoom is w magnified by factor about the point (x, y), or w itself if
// numbers could no longer tell its edges apart.
func (w Window) Zoom(factor, x, y float64) Window {
	return w.or(Window{x + (w.XMin-x)/factor, x + (w.XMax-x)/factor, y + (w.YMin-y)/factor, y + (w.YMax-y)/factor})
}

// Pan is w moved right and up by shares of its width and height.
func (w Window) Pan(right, up float64) Window {
	dx, dy := right*(w.XMax-w.XMin), up*(w.YMax-w.YMin)
	return w.or(Window{w.XMin + dx, w.XMax + dx, w.YMin + dy, w.YMax + dy})
}

func (w Window) or(changed Window) Window {
	if changed.check() != nil {
		return w
	}
	return changed
}

func (w Window) check() error {
	if w == (Window{}) || drawable(w.XMin, w.XMax) && drawable(w.YMin, w.YMax) {
		return nil
	}
	return errors.New("each side of the window must run from a smaller number to a clearly larger one")
}

func drawable(lo, hi float64) bool {
	axis := scene.Axis{Min: lo, Max: hi}
	return lo < hi && axis.Usable() == axis
}
