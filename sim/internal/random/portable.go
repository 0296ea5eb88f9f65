package random

import (
	"math"

	"trophic/sim/internal/lanes"
)

// splitPortable makes a short pass for each stage, so the processor can overlap the lanes.
func (s *Source) splitPortable(part, rest, whole *lanes.Row, paths []int, counter *[4]uint64, cut Cut) {
	for lane := 0; lane < len(paths); {
		path := uint(paths[lane])
		c0 := uint32(path/block*counters + path%counters)
		if end := lane + block; path%block == 0 && end <= len(paths) && paths[end-1] == paths[lane]+block-1 {
			s.splitBlock((*[block]float64)(part[lane:]), (*[block]float64)(rest[lane:]), (*[block]float64)(whole[lane:]), c0, counter, cut)
			lane = end
			continue
		}
		var words [2]uint64
		var normals [2]float64
		q := path % block / counters
		words[0], words[1] = s.philox(c0, counter)
		normals[0], normals[1] = boxMuller(words[q%2])
		part[lane], rest[lane] = cut.apply(whole[lane], normals[q/2])
		lane++
	}
}

func (s *Source) splitBlock(part, rest, whole *[block]float64, c0 uint32, counter *[4]uint64, cut Cut) {
	var words [block / 2]uint64
	for j := range uint32(counters) {
		words[j], words[counters+j] = s.philox(c0+j, counter)
	}
	for j := range words {
		rest[j], rest[block/2+j] = boxMuller(words[j])
	}
	for j := range block {
		part[j], rest[j] = cut.apply(whole[j], rest[j])
	}
}

func (c Cut) apply(whole, normal float64) (part, rest float64) {
	part = float64(c.Share*whole) + float64(c.Spread*normal) // unfused, so every caller rounds alike
	return part, whole - part
}

func (s *Source) philox(c0 uint32, counter *[4]uint64) (uint64, uint64) {
	// As in the vector kernels, the high halves are ignored.
	a, b, c, d := uint64(c0), counter[1], counter[2], counter[3]
	for round := 0; round < 2*rounds; round += 2 {
		p0, p1 := uint64(uint32(a))*multiplier0, uint64(uint32(c))*multiplier1
		a, b, c, d = p1>>32^(b^s.keys[round]), p1, p0>>32^(d^s.keys[round+1]), p0
	}
	return a<<32 | uint64(uint32(b)), c<<32 | uint64(uint32(d))
}

const (
	tableBits = 8
	tableSize = 1 << tableBits
)

// logTable holds 1/c and −ln(c/2) at the top c of each cell of [1, 2), and turnTable the
// two directions at the middle of each cell of the angle.
var logTable, turnTable = func() (logs, turns [tableSize][2]float64) {
	for j := range tableSize {
		top := 1 + float64(j+1)/tableSize
		logs[j] = [2]float64{1 / top, -math.Log(top / 2)}
		sin, cos := math.Sincos(math.Pi / 2 * ((float64(j)+0.5)/tableSize - 0.5))
		turns[j] = [2]float64{cos - sin, cos + sin}
	}
	return logs, turns
}()

// boxMuller is ±√(−ln u) (cos θ ∓ sin θ), by tables and short series about their entries.
func boxMuller(word uint64) (float64, float64) {
	const mantissa, one = 52, 0x3ff << 52
	u := math.Float64bits(float64(int64(word>>(63-radiusBits) | 1))) // times 2^(radiusBits+1)
	cell := &logTable[u>>(mantissa-tableBits)%tableSize]
	r := 1 - math.Float64frombits(u&(1<<mantissa-1)|one)*cell[0]
	halvings := float64(one>>mantissa + radiusBits - int64(u>>mantissa))
	radius := math.Sqrt(halvings*math.Ln2 + cell[1] + r + r*r*(1.0/2+r*(1.0/3+r*(1.0/4))))

	const fineBits = angleBits - tableBits
	turn := &turnTable[word>>fineBits%tableSize]
	angle := (float64(int64(word%(1<<fineBits))) - (1<<fineBits-1)/2.0) * (math.Pi / 2 / (1 << angleBits))
	square := angle * angle
	cos, sin := radius*(1-square*0.5), radius*angle*(1-square*(1.0/6))
	signed := func(v float64, bit uint) float64 { return math.Float64frombits(math.Float64bits(v) ^ word>>bit<<63) }
	return signed(turn[0]*cos-turn[1]*sin, angleBits), signed(turn[1]*cos+turn[0]*sin, angleBits+1)
}

// Normal is the draw that Split makes for one path.
func (s *Source) Normal(path int, node Node) float64 {
	var words [2]uint64
	var normals [2]float64
	q, counter := path%block/counters, node.counter()
	words[0], words[1] = s.philox(uint32(path/block*counters+path%counters), &counter)
	normals[0], normals[1] = boxMuller(words[q%2])
	return normals[q/2]
}
