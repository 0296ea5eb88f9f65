package lanes

import "math"

const (
	expTableBits = 8
	expTableSize = 1 << expTableBits
	// The largest |k| in exp. It is that of |x| = 700, within which the result is a normal number.
	expReach = 258531
	// Below this, exp is 0.
	expUnderflow = -746
	// ln 2 in two parts, the first so short that its multiples are exact.
	ln2High = 6.93147180369123816490e-01
	ln2Low  = 1.90821492927058770002e-10
	// Adding this rounds to a whole number, and leaves it in the low bits.
	rounder     = 0x1.8p52
	rounderBits = 0x4338 << 48

	mantissaBits = 52
	oneBits      = 0x3ff << mantissaBits
)

// powersOfTwo has the bits of 2^(k/256) for k = j − expReach, less the j that exp shifts into them.
var powersOfTwo = func() (table [expTableSize]uint64) {
	for j := range expTableSize {
		whole, part := (j-expReach)>>expTableBits, (j-expReach)&(expTableSize-1)
		table[j] = math.Float64bits(math.Exp2(float64(part)/expTableSize)) + uint64(whole)<<mantissaBits - uint64(j)<<(mantissaBits-expTableBits)
	}
	return table
}()

// The loops take their constants from variables, before they start. Go would
// make each anew in every turn, which takes one instruction on amd64 and up to four on arm64.
var expNumbers = struct {
	scale, rounder, high, low float64
	series                    [3]float64
	lowest                    uint64
	powers                    *[expTableSize]uint64
}{
	expTableSize / math.Ln2, rounder, -ln2High / expTableSize, -ln2Low / expTableSize,
	[...]float64{1.0 / 2, 1.0 / 6, 1.0 / 24}, rounderBits - expReach, &powersOfTwo,
}

// exp is e^x = 2^(k/256) e^r, with the power of two from a table and e^r from five terms of its series.
func exp(m *Machine, in *instruction, bytes int) {
	out, a := m.unary(in)
	n := &expNumbers
	scale, rounder, high, low, lowest, powers := n.scale, n.rounder, n.high, n.low, n.lowest, n.powers[:]
	c2, c3, c4 := n.series[0], n.series[1], n.series[2]
	for i := 0; i < bytes; i += doubleSize {
		// The inner loop has no call in it, which would take the constants out of their registers.
		for ; i < bytes; i += doubleSize {
			x := *a.lane(i)
			rounded := x*scale + rounder
			bits, k := math.Float64bits(rounded)-lowest, rounded-rounder // k + expReach, and k
			if bits > 2*expReach {
				break
			}
			r := x + k*high + k*low
			power := math.Float64frombits(powers[bits%expTableSize] + bits<<(mantissaBits-expTableBits))
			square := r * r
			*out.lane(i) = power + power*(r+square*(c2+r*c3+square*c4))
		}
		if i < bytes {
			*out.lane(i), m.header().far = farExp(*a.lane(i)), 1
		}
	}
}

// Exp is exp for one number: math.Exp but for the last bits, and quicker.
func Exp(x float64) float64 {
	n := &expNumbers
	rounded := x*n.scale + n.rounder
	bits, k := math.Float64bits(rounded)-n.lowest, rounded-n.rounder
	if bits > 2*expReach {
		return math.Exp(x)
	}
	r := x + k*n.high + k*n.low
	power := math.Float64frombits(n.powers[bits%expTableSize] + bits<<(mantissaBits-expTableBits))
	return power + power*(r+r*r*(n.series[0]+r*n.series[1]+r*r*n.series[2]))
}

func farExp(x float64) float64 {
	if x < expUnderflow { // as for every population that has died out
		return 0
	}
	half := math.Exp(x / 2) // math.Exp overflows early on amd64
	return half * half
}

// The coefficients of s², s⁴ … in 2 atanh(s)/s − 2, as fitted for fdlibm. math.Log has the same.
var logNumbers = struct {
	series                    [7]float64
	high, low, half, one, two float64
	least                     uint64
}{
	[...]float64{0x1.5555555555593p-1, 0x1.999999997fa04p-2, 0x1.2492494229359p-2, 0x1.c71c51d8e78afp-3,
		0x1.7466496cb03dep-3, 0x1.39a09d078c69fp-3, 0x1.2f112df3e5244p-3},
	ln2High, ln2Low, 0.5, 1, 2, math.Float64bits(math.Sqrt2/2) + 1,
}

// log is k ln 2 + 2 atanh s, where x = 2^k (1 + f), 1 + f is within a factor √2 of 1, and s = f/(2 + f).
// It rounds as math.Log does on amd64, without the cost of a call.
func log(m *Machine, in *instruction, bytes int) {
	const normalExponents = 0x7fe
	out, a := m.unary(in)
	n := &logNumbers
	c, half, one, two, least := &n.series, n.half, n.one, n.two, n.least
	for i := 0; i < bytes; i += doubleSize {
		bits := math.Float64bits(*a.lane(i))
		if bits>>mantissaBits-1 >= normalExponents {
			*out.lane(i) = Log(*a.lane(i))
			continue
		}
		exponent := int64(bits-least) >> mantissaBits
		k, f := float64(exponent), math.Float64frombits(bits-uint64(exponent)<<mantissaBits)-one
		s := f / (two + f)
		s2 := s * s
		s4 := s2 * s2
		series := s2*(c[0]+s4*(c[2]+s4*(c[4]+s4*c[6]))) + s4*(c[1]+s4*(c[3]+s4*c[5]))
		halfSquare := half * f * f
		*out.lane(i) = k*n.high - (halfSquare - (s*(halfSquare+series) + k*n.low) - f)
	}
}

// Log is math.Log, and also right for subnormal numbers, which that misreads on amd64.
func Log(x float64) float64 {
	const lift = 54 // binary places that make a subnormal number normal
	if x < 0x1p-1022 {
		return math.Log(x*(1<<lift)) - lift*math.Ln2
	}
	return math.Log(x)
}
