package lanes

import "math/bits"

// Flags has a bit for each lane.
type Flags [Width / 64]uint64

// All flags the first n lanes.
func All(n int) (flags Flags) {
	for word := range flags {
		flags[word] = 1<<max(0, n-64*word) - 1
	}
	return flags
}

// Count is the number of flagged lanes.
func (f Flags) Count() (count int) {
	for _, set := range f {
		count += bits.OnesCount64(set)
	}
	return count
}

// Lanes yields the flagged lanes in ascending order.
func (f Flags) Lanes(yield func(int) bool) {
	for word, set := range f {
		for ; set != 0; set &= set - 1 {
			if !yield(64*word + bits.TrailingZeros64(set)) {
				return
			}
		}
	}
}

// Set flags a lane.
func (f *Flags) Set(lane int) { f[lane/64] |= 1 << (lane % 64) }

// Has reports whether a lane is flagged.
func (f Flags) Has(lane int) bool { return f[lane/64]>>(lane%64)&1 == 1 }
