package verify

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/model"
)

// randomPoints are tried beside every round value of each parameter alone. They miss a region
// that is a 400th of the ranges less than once in a hundred searches.
const randomPoints = 2000

// candidates are s itself, and then in random order: s with each parameter at
// each of its round values, and random points.
func candidates(s model.Scenario) []model.Scenario {
	if len(s.Params) == 0 {
		return []model.Scenario{s}
	}
	var points []model.Scenario
	for i, p := range s.Model.Params {
		for _, v := range roundValues(p, s.Params[i]) {
			points = append(points, s.WithParam(i, v))
		}
	}
	random := rand.New(rand.NewPCG(s.Seed, 0))
	// Some theorems apply only without noise, which chance would seldom turn off.
	needsQuiet := slices.ContainsFunc(s.Model.Theorems, func(t model.Theorem) bool { return t.NoiseFree })
	for k := range randomPoints {
		points = append(points, randomPoint(s, random, needsQuiet && k%2 == 0))
	}
	random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return slices.Insert(points, 0, s)
}

// randomPoint moves a random number of the parameters, each evenly over its slider or towards its low end.
func randomPoint(s model.Scenario, random *rand.Rand, quiet bool) model.Scenario {
	// Few enough to type, and enough to tell a thousand values apart.
	const digits = 3
	s.Params = slices.Clone(s.Params)
	for _, i := range random.Perm(len(s.Params))[:1+random.IntN(len(s.Params))] {
		p, share := s.Model.Params[i], random.Float64()
		if random.IntN(3) == 0 { // an even draw seldom gives a rate that is small beside the others
			share *= share * share
		}
		if v := rounded(p.Min+share*(p.Max-p.Min), digits); allowed(p, v) {
			s.Params[i] = v
		}
	}
	for i, p := range s.Model.Params {
		if quiet && p.Noise && allowed(p, 0) {
			s.Params[i] = 0
		}
	}
	return s
}

// rounded is v to so many significant digits.
func rounded(v float64, digits int) float64 {
	result, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64) // it parses what it printed
	return result
}

// ugliness is twice the number of significant digits, less one for a last 5 or a
// lone 1, plus the zeros before the first digit. It counts 0 as ugly: a rate of 0
// makes a counterexample look like a trick.
func ugliness(v float64) int {
	const ofZero = 7 // uglier than three digits
	if v == 0 {
		return ofZero
	}
	digits, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	digits = strings.Replace(digits, ".", "", 1)
	total := 2*len(digits) + max(0, -int(math.Floor(math.Log10(math.Abs(v)))))
	if digits == "1" || strings.HasSuffix(digits, "5") {
		total--
	}
	return total
}

// allowed reports whether a value is on the slider. Papers take their rates to
// be positive, so only a noise strength or a parameter of either sign may be 0.
func allowed(p model.Variable, v float64) bool {
	return p.Min <= v && v <= p.Max && p.Domain.Contains(v) && (v != 0 || p.Noise || p.Min < 0)
}

// roundValues are round numbers spread over a slider, and closer together near
// its low end: the roundest first, and among those the nearest to from.
func roundValues(p model.Variable, from float64) []float64 {
	// A budget: each value may cost an analysis.
	const steps = 20
	values := []float64{0}
	for i := range steps + 1 {
		share := float64(i) / steps
		even, low := p.Min+share*(p.Max-p.Min), p.Min+share*share*(p.Max-p.Min)
		values = append(values, rounded(even, 1), rounded(even, 2), rounded(low, 1))
	}
	values = slices.DeleteFunc(values, func(v float64) bool { return v == from || !allowed(p, v) })
	slices.SortFunc(values, func(a, b float64) int {
		return cmp.Or(cmp.Compare(ugliness(a), ugliness(b)), cmp.Compare(math.Abs(a-from), math.Abs(b-from)), cmp.Compare(a, b))
	})
	return slices.Compact(values)
}
