// Package sparse plans Gaussian elimination on the diagonal of a matrix that is mostly zeros, as
// the I − hJ of an implicit step is. One plan serves numbers (lu.go) and formulas.
package sparse

// Entry is a place in a pivot's row or column.
type Entry struct {
	Index int32 // its column, or its row
	Slot  int32 // where its value is kept
}

// Pivot is one stage of the elimination. The diagonal entry of row i has slot i.
type Pivot struct {
	Row          int32
	Below, Right []Entry // in its column and its row, among those not yet eliminated
	Updates      []int32 // the slots at which each of Below meets each of Right
}

// Plan is an order of elimination, with a slot for each entry that is ever filled. It is immutable.
type Plan struct {
	Pivots []Pivot
	Slots  int
	slots  []int32 // by row and column; −1 for none
}

// NewPlan takes the columns of each row's entries. Each pivot is the one that can fill least
// (Markowitz, "The elimination form of the inverse"), so a band or a ring costs in proportion to its length.
func NewPlan(columns [][]int) *Plan {
	n := len(columns)
	p := &Plan{Slots: n, slots: make([]int32, n*n)}
	for k := range p.slots {
		p.slots[k] = -1
	}
	inRow, inColumn, done := make([]int, n), make([]int, n), make([]bool, n)
	fill := func(i, j int) int32 {
		if p.slots[i*n+j] < 0 {
			p.slots[i*n+j] = int32(p.Slots)
			p.Slots, inRow[i], inColumn[j] = p.Slots+1, inRow[i]+1, inColumn[j]+1
		}
		return p.slots[i*n+j]
	}
	for i, row := range columns {
		p.slots[i*n+i] = int32(i)
		for _, j := range row {
			fill(i, j)
		}
	}
	for range n {
		best := -1
		for k := range n {
			if !done[k] && (best < 0 || inRow[k]*inColumn[k] < inRow[best]*inColumn[best]) {
				best = k
			}
		}
		done[best] = true
		pivot := Pivot{Row: int32(best)}
		for k := range n {
			if slot := p.slots[k*n+best]; slot >= 0 && !done[k] {
				pivot.Below, inRow[k] = append(pivot.Below, Entry{int32(k), slot}), inRow[k]-1
			}
			if slot := p.slots[best*n+k]; slot >= 0 && !done[k] {
				pivot.Right, inColumn[k] = append(pivot.Right, Entry{int32(k), slot}), inColumn[k]-1
			}
		}
		for _, below := range pivot.Below {
			for _, right := range pivot.Right {
				pivot.Updates = append(pivot.Updates, fill(int(below.Index), int(right.Index)))
			}
		}
		p.Pivots = append(p.Pivots, pivot)
	}
	return p
}

// Slot is where the entry in a row and column is kept, or −1 if it is always 0.
func (p *Plan) Slot(row, column int) int { return int(p.slots[row*len(p.Pivots)+column]) }
