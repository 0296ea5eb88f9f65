package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"trophic/sim/model"
)

const mostGridPoints = 100_000_000 // gigabytes of rows; more is taken for a mistake

// axis is evenly spaced values of a parameter or a start, both ends included.
type axis struct {
	name      string
	low, high float64
	points    int
}

func parseAxis(text string, s model.Scenario) (axis, error) {
	name, span, _ := strings.Cut(text, "=")
	parts := strings.Split(span, ":")
	if len(parts) != 3 {
		return axis{}, fmt.Errorf("write NAME=FROM:TO:POINTS, as in %s=0:3:60", name)
	}
	var ends [2]float64
	for i := range ends {
		var err error
		ends[i], err = model.ParseNumber(parts[i])
		if err != nil {
			return axis{}, err
		}
		if _, err := s.With(name, ends[i]); err != nil {
			return axis{}, err
		}
	}
	points, err := strconv.Atoi(parts[2])
	if err != nil || points < 1 || points > mostGridPoints {
		return axis{}, fmt.Errorf("the number of points must be a whole number from 1 to %d, not %q", mostGridPoints, parts[2])
	}
	if math.IsInf(ends[1]-ends[0], 0) {
		return axis{}, fmt.Errorf("the range of %s is too wide", name)
	}
	if i := s.Model.ParamIndex(name); i >= 0 {
		name = s.Model.Params[i].Name
	} else {
		name = s.Model.States[s.Model.StateIndex(name)].Name
	}
	return axis{name, ends[0], ends[1], points}, nil
}

func (a axis) at(i int) float64 {
	if i == 0 {
		return a.low
	}
	share := float64(i) / float64(a.points-1)
	value := tidy(a.low*(1-share) + a.high*share)
	return min(max(value, min(a.low, a.high)), max(a.low, a.high))
}

// grid is one or two axes. The first varies slowest.
type grid []axis

func parseGrid(x, y string, s model.Scenario) (grid, error) {
	var g grid
	for i, text := range []string{x, y} {
		if i == 1 && text == "" {
			break
		}
		a, err := parseAxis(text, s)
		if err != nil {
			return nil, fmt.Errorf("--%c %s: %w", "xy"[i], text, err)
		}
		g = append(g, a)
	}
	switch {
	case len(g) == 2 && g[0].name == g[1].name:
		return nil, fmt.Errorf("--x and --y both vary %s", g[0].name)
	case len(g) == 2 && g[0].points > mostGridPoints/g[1].points:
		return nil, fmt.Errorf("the grid has %d × %d points, and the limit is %d", g[0].points, g[1].points, mostGridPoints)
	}
	return g, nil
}

func (g grid) size() int {
	size := 1
	for _, a := range g {
		size *= a.points
	}
	return size
}

// at returns the settings of a row.
func (g grid) at(row int) []model.Setting {
	settings := make([]model.Setting, len(g))
	for i := len(g) - 1; i >= 0; i-- {
		settings[i] = model.Setting{Name: g[i].name, Value: g[i].at(row % g[i].points)}
		row /= g[i].points
	}
	return settings
}

// shard returns the rows [first, end) of part i/n. The parts follow one another,
// so that joined in order they are one whole run.
func (g grid) shard(text string) (first, end int, err error) {
	part, count, _ := strings.Cut(text, "/")
	i, errPart := strconv.ParseInt(part, 10, 32)
	n, errCount := strconv.ParseInt(count, 10, 32)
	if errPart != nil || errCount != nil || i < 1 || i > n {
		return 0, 0, fmt.Errorf("--shard must be i/n with i from 1 to n, as in 2/8, not %q", text)
	}
	size := int64(g.size())
	return int(size * (i - 1) / n), int(size * i / n), nil
}
