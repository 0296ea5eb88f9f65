package verdicts

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

type builder struct {
	system
	random    *rand.Rand
	size      int            // the number of states to reach
	rates     []*coefficient // those that a season may move
	transfers []exchange     // those that may be noisy
}

// generate builds model k of a seed, with 2 to 6 states.
func generate(seed uint64, k int) *system {
	b := &builder{random: rand.New(rand.NewPCG(seed, uint64(k)))}
	b.size = pick(b, 2, 2, 3, 3, 3, 4, 4, 5, 6)
	if hasDynamics(k) && b.chance(0.2) {
		b.buildMap()
		return &b.system
	}
	switch u := b.random.Float64(); {
	case u < 0.1:
		b.closedEpidemic()
	case u < 0.17:
		b.nutrientCycle()
	case u < 0.24:
		b.frequencies()
	default:
		b.openCommunity()
	}
	if b.chance(0.2) {
		b.note("seasons")
		b.season = &season{pick(b, b.rates...), b.number(0.2, 0.9), pick(b, 1.0, 4, 10)}
	}
	if b.chance(0.35) {
		b.addNoise()
	}
	if hasDynamics(k) {
		b.addDynamics()
	}
	return &b.system
}

// addNoise leaves totals as they are, so a closed model has it on a transfer only.
func (b *builder) addNoise() {
	if len(b.transfers) > 0 && (b.totals != nil || b.chance(0.3)) {
		b.note("noisy transfer")
		n := pick(b, b.transfers...)
		n.sigma = b.number(0.1, 0.8)
		b.exchanges, b.motions = append(b.exchanges, n), 1
		return
	}
	if b.totals != nil {
		return
	}
	shared := b.choose("independent noise", "independent noise", "shared noise") == "shared noise"
	for n, i := range b.random.Perm(len(b.names)) {
		if n > 0 && b.chance(0.25) {
			continue
		}
		if n == 0 || !shared {
			b.motions++
		}
		b.shocks = append(b.shocks, shock{i, b.motions - 1, b.number(0.1, 1)})
	}
}

func (b *builder) room() int { return b.size - len(b.names) }

func (b *builder) chance(p float64) bool { return b.random.Float64() < p }

func pick[T any](b *builder, options ...T) T { return options[b.random.IntN(len(options))] }

func (b *builder) choose(blocks ...string) string {
	block := pick(b, blocks...)
	b.note(block)
	return block
}

func (b *builder) note(block string) {
	if !slices.Contains(b.blocks, block) {
		b.blocks = append(b.blocks, block)
	}
}

// number is log-uniform, with three digits so that the file is easy to read.
func (b *builder) number(low, high float64) float64 {
	v := low * math.Pow(high/low, b.random.Float64())
	scale := math.Pow(10, 2-math.Floor(math.Log10(v)))
	return math.Round(v*scale) / scale
}

func (b *builder) coefficient(letter string, low, high float64) *coefficient {
	v := b.number(low, high)
	c := &coefficient{fmt.Sprint(letter, len(b.coefficients)+1), v, v}
	b.coefficients = append(b.coefficients, c)
	return c
}

func (b *builder) rate(letter string, low, high float64) *coefficient {
	c := b.coefficient(letter, low, high)
	b.rates = append(b.rates, c)
	return c
}

func (b *builder) state(letter string) int {
	i := len(b.names)
	b.names, b.start = append(b.names, letter+strconv.Itoa(i+1)), append(b.start, b.number(0.1, 2))
	return i
}

func (b *builder) flow(from, to int, rate term) {
	b.fluxes = append(b.fluxes, flux{from, to, 1, rate})
}

func (b *builder) transfer(from, to int, low, high float64) {
	b.flow(from, to, b.linear(b.rate("m", low, high), from))
}
