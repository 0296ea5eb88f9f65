package random

import "math"

const (
	// With so many cells, the short series about each are right to rounding, and the tables take 9 kB.
	tableBits = 8
	tableSize = 1 << tableBits
	fineBits  = angleBits - tableBits
	// A word's uniform u, times 2^(radiusBits+1), is an odd number. Its exponent is told by its last six bits.
	octaves  = 64
	mantissa = 52
	bias     = 1023
)

// numbers holds all that the loops read. Go would make a constant anew in every
// turn, which takes one instruction on amd64 and up to four on arm64.
type numbers struct {
	octaveScales, octaveLogs [octaves]float64   // what takes that odd number into [1, 2), and the octave's part of −ln u
	cellScales, cellLogs     [tableSize]float64 // −1/c and −ln(c/2), at the top c of each cell of [1, 2)
	minus, plus              [tableSize]float64 // cos θ ∓ sin θ, at the middle of each cell of the angle

	one, half, third, quarter, sixth float64
	middle, unit                     float64 // of the angle's bits within a cell
}

var tables = func() *numbers {
	n := &numbers{one: 1, half: 1.0 / 2, third: 1.0 / 3, quarter: 1.0 / 4, sixth: 1.0 / 6,
		middle: (1<<fineBits - 1) / 2.0, unit: math.Pi / 2 / (1 << angleBits)}
	for e := range radiusBits + 1 {
		octave := (bias + e) % octaves
		n.octaveScales[octave], n.octaveLogs[octave] = math.Ldexp(1, -e), float64(radiusBits-e)*math.Ln2
	}
	for j := range tableSize {
		top := 1 + float64(j+1)/tableSize
		n.cellScales[j], n.cellLogs[j] = -1/top, -math.Log(top/2)
		sin, cos := math.Sincos(math.Pi / 2 * ((float64(j)+0.5)/tableSize - 0.5))
		n.minus[j], n.plus[j] = cos-sin, cos+sin
	}
	return n
}()

// split cuts two increments for each word, one in each half of the slices. Their normals are
// ±√(−ln u) (cos θ ∓ sin θ), by tables and short series about their entries.
func (c Cut) split(part, rest, whole []float64, words []uint64) {
	count := len(words)
	part, part2 := part[:count], part[count:][:count]
	rest, rest2 := rest[:count], rest[count:][:count]
	whole, whole2 := whole[:count], whole[count:][:count]
	n := tables
	one, half, third, quarter := n.one, n.half, n.third, n.quarter
	for j, word := range words {
		u := float64(int64(word>>(63-radiusBits) | 1))
		bits := math.Float64bits(u)
		octave, cell := bits>>mantissa%octaves, bits>>(mantissa-tableBits)%tableSize
		r := u*n.octaveScales[octave]*n.cellScales[cell] + one
		rest[j] = n.octaveLogs[octave] + n.cellLogs[cell] + r + r*r*(half+r*(third+r*quarter)) // −ln u
	}

	share, spread := c.Share, c.Spread
	spreads := [2][4]float64{{spread, -spread, spread, -spread}, {spread, spread, -spread, -spread}}
	middle, unit, minusHalf, minusSixth := n.middle, n.unit, -half, -n.sixth
	for j, word := range words {
		angle := (float64(int64(word%(1<<fineBits))) - middle) * unit
		square, radius := angle*angle, math.Sqrt(rest[j])
		cos, sin := radius*(square*minusHalf+one), radius*angle*(square*minusSixth+one)
		turn, signs := word>>fineBits%tableSize, word>>angleBits%4
		minus, plus := n.minus[turn], n.plus[turn]
		part[j], rest[j] = apportion(whole[j], share, (minus*cos-plus*sin)*spreads[0][signs])
		part2[j], rest2[j] = apportion(whole2[j], share, (plus*cos+minus*sin)*spreads[1][signs])
	}
}

func apportion(whole, share, deviation float64) (part, rest float64) {
	part = float64(share*whole) + float64(deviation) // unfused, so every processor rounds alike
	return part, whole - part
}
