package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

// Growth without limit is looked for in so many directions, at this size times such a ratio.
// The states then lie between 1e10 and 1e14, where the highest powers rule, and a tenth power is still a float.
const escapeProbes, escapeSize, escapeRatio = 24, 1e12, 1e4

// explodes reports whether all of a pool can grow at once when they are huge.
// It can only cast doubt: that they cannot is left to staysBounded.
func (s *Solver) explodes(pool Set) bool {
	huge := slices.Clone(s.setting.Start)
	for i := range pool.All() {
		huge[i] = escapeSize
	}
	if f := s.faceOf(pool); pool&^f.logged != 0 || f.inherent.Has(system.Triggered) || !s.setting.Space.Contains(huge) {
		return false
	}
	if e := s.equationsOn(pool | s.environment); e != nil {
		push := make([]number.Number, s.web.n)
		for i := range pool.All() {
			push[i].Value = -1
		}
		direction, _ := e.slopes.Balance(push, pool|s.environment)
		return direction != nil && allPositive(direction, pool)
	}
	f, point := s.faceOf(pool), slices.Clone(s.setting.Start)
	return f.escapes.Get(s.params, f.pick(point), func() (bool, bool) {
		machine, growing := f.growthAt(s.params), make([]number.Number, s.web.n)
		defer f.giveBack(machine)
		for k := range escapeProbes {
			for i := range pool.All() {
				point[i] = escapeSize * math.Exp(math.Log(escapeRatio)*(system.Spread(k, i)-0.5))
			}
			for i, growth := range machine.Eval(0, point, nil) {
				growing[i].Value = growth
			}
			// Growth that has levelled off is no explosion, however large it is in the model's units.
			for i := range pool.All() {
				point[i] /= escapeRatio
			}
			for i, smaller := range machine.Eval(0, point, nil) {
				growing[i].Slack = math.Sqrt(math.Sqrt(escapeRatio)) * max(smaller, 0)
			}
			if allPositive(growing, pool) {
				return true, true
			}
		}
		return false, true
	})
}

func allPositive(numbers []number.Number, among Set) bool {
	for i := range among.All() {
		if !numbers[i].Positive() {
			return false
		}
	}
	return true
}

// mayOutgrowNoise reports whether a population under √x noise may have no bound, and so can leave that noise behind.
func (s *Solver) mayOutgrowNoise(f *face) bool {
	machine := f.growthAt(s.params)
	defer f.giveBack(machine)
	return !s.staysBounded(f) && slices.ContainsFunc(f.logged.List(), func(i int) bool {
		point := f.spread(s.startOn(f))
		point[i] = escapeSize
		growth := f.parts[i].fixed.Mean(s.params).Plus(1, number.Number{Value: machine.Eval(0, point, nil)[i]})
		// Where other states act on it, their start says little of its mean, unless crowding outweighs them.
		return !growth.Negative() || f.parts[i].needs&^system.Only(i) != 0 && growth.Value > -math.Sqrt(escapeSize)/escapeRatio
	})
}
