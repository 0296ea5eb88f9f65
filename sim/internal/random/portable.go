package random

import "trophic/sim/internal/lanes"

func (s *Source) splitPortable(part, rest, whole *lanes.Row, paths []int, counter *[4]uint64, cut Cut) {
	for lane := 0; lane < len(paths); {
		path := paths[lane]
		if end := lane + block; path%block == 0 && end <= len(paths) && paths[end-1] == path+block-1 {
			counter[0] = uint64(path / block * counters)
			var words [block / 2]uint64
			s.philox(&words, counters, counter)
			cut.split(part[lane:], rest[lane:], whole[lane:], words[:])
			lane = end
			continue
		}
		part[lane], rest[lane] = s.splitOne(whole[lane], uint(path), counter, cut)
		lane++
	}
}

// Normal is the draw that Split makes for one path.
func (s *Source) Normal(path int, node Node) float64 {
	counter := node.counter()
	normal, _ := s.splitOne(0, uint(path), &counter, Cut{Spread: 1})
	return normal
}

func (s *Source) splitOne(whole float64, path uint, counter *[4]uint64, cut Cut) (part, rest float64) {
	var words [block / 2]uint64
	parts, rests := [2]float64{whole, whole}, [2]float64{}
	q := path % block / counters
	counter[0] = uint64(path/block*counters + path%counters)
	s.philox(&words, 1, counter)
	cut.split(parts[:], rests[:], parts[:], words[q%2*counters:][:1])
	return parts[q/2], rests[q/2]
}

// philox gives the words of count counters from the given one on: counter j's are at j and counters + j.
//
// A round multiplies two 32-bit words, each the high half of the other's last product xor the low half of the one
// before xor a key. Only those products are kept, and every other one takes the keys of both its halves at once.
func (s *Source) philox(words *[block / 2]uint64, count uint64, counter *[4]uint64) {
	k := &s.keys
	// What does not depend on j is in an array, which leaves the registers to the products.
	var fixed [4]uint64
	fixed[1] = uint64(uint32(counter[2]))*multiplier1 ^ k[0]
	fixed[0] = product(fixed[1], counter[1], multiplier0)
	fixed[2], fixed[3] = uint64(uint32(counter[0]))*multiplier0, k[1]^counter[3]<<32
	for j := range min(count, counters) {
		p0 := (j*multiplier0 + fixed[2]) ^ fixed[3]
		q1 := product(p0, 0, multiplier1)
		p0, p1 := product(q1, fixed[1], multiplier0)^k[3], product(fixed[0], p0, multiplier1)^k[2]
		q0, q1 := product(p1, q1, multiplier0), product(p0, fixed[0], multiplier1)
		p0, p1 = product(q1, p1, multiplier0)^k[5], product(q0, p0, multiplier1)^k[4]
		q0, q1 = product(p1, q1, multiplier0), product(p0, q0, multiplier1)
		p0, p1 = product(q1, p1, multiplier0)^k[7], product(q0, p0, multiplier1)^k[6]
		q0, q1 = product(p1, q1, multiplier0), product(p0, q0, multiplier1)
		p0, p1 = product(q1, p1, multiplier0)^k[9], product(q0, p0, multiplier1)^k[8]
		q0, q1 = product(p1, q1, multiplier0), product(p0, q0, multiplier1)
		words[j], words[counters+j] = q1^p1<<32, q0^p0<<32
	}
}

func product(last, before, multiplier uint64) uint64 {
	return uint64(uint32(before)^uint32(last>>32)) * multiplier
}
