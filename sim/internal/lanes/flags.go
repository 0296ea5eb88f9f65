package lanes

import "math/bits"

// Flags has a bit for each lane. It is a struct, since Go passes no array in registers.
type Flags struct{ low, high uint64 }

const wordBits = Width / 2

// All flags the first n lanes.
func All(n int) Flags { return Flags{1<<uint(n) - 1, 1<<uint(max(0, n-wordBits)) - 1} }

// Count is the number of flagged lanes.
func (f Flags) Count() int { return bits.OnesCount64(f.low) + bits.OnesCount64(f.high) }

// And flags the lanes that both flag.
func (f Flags) And(g Flags) Flags { return Flags{f.low & g.low, f.high & g.high} }

// Without flags the lanes that f flags and g does not.
func (f Flags) Without(g Flags) Flags { return Flags{f.low &^ g.low, f.high &^ g.high} }

// Lanes yields the flagged lanes in ascending order.
func (f Flags) Lanes(yield func(int) bool) {
	for word, set := range [...]uint64{f.low, f.high} {
		for ; set != 0; set &= set - 1 {
			if !yield(wordBits*word + bits.TrailingZeros64(set)) {
				return
			}
		}
	}
}

// Backward yields the flagged lanes in descending order.
func (f Flags) Backward(yield func(int) bool) {
	for lane := range (Flags{bits.Reverse64(f.high), bits.Reverse64(f.low)}).Lanes {
		if !yield(Width - 1 - lane) {
			return
		}
	}
}

// Clear takes a lane's flag away.
func (f *Flags) Clear(lane int) {
	f.low, f.high = f.low&^(1<<uint(lane)), f.high&^(1<<uint(lane-wordBits))
}

// Set flags a lane.
func (f *Flags) Set(lane int) { f.low, f.high = f.low|1<<uint(lane), f.high|1<<uint(lane-wordBits) }

// Has reports whether a lane is flagged.
func (f Flags) Has(lane int) bool { return (f.low>>uint(lane)|f.high>>uint(lane-wordBits))&1 == 1 }
