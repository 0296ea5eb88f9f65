// Package spline has the curves through measured points: their values, derivatives and ranges.
package spline

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/interp"
)

// Spline is continuous, a monotone polynomial between each pair of knots, and constant
// beyond the first and the last. It is immutable.
type Spline struct {
	Name      string
	Auxiliary bool // it numbers pieces, or is read at whole numbers only, so its corners do not matter

	knots  []float64
	pieces [][4]float64 // by knot: the coefficients of the powers of x − knot
	degree int
	hash   uint64
	blocks [][2]float64 // the least and greatest value of each blockSize knots

	place   func() *Spline
	byPiece func() (*Spline, []*Spline)
}

// Linear joins points by straight lines. There must be a knot, and knots must rise.
func Linear(name string, knots, values []float64) *Spline {
	return build(&Spline{Name: name, knots: knots, pieces: chords(knots, values), degree: 1})
}

// Smooth joins points by the monotone cubics of Fritsch and Butland. They never overshoot,
// so a series of rainfall stays at 0 or above.
func Smooth(name string, knots, values []float64) *Spline {
	if len(knots) < 3 {
		return Linear(name, knots, values)
	}
	var curve interp.FritschButland
	_ = curve.Fit(knots, values) // it has no errors
	pieces := chords(knots, values)
	for k := range len(knots) - 1 {
		h, chord := knots[k+1]-knots[k], pieces[k][1]
		left, right := curve.PredictDerivative(knots[k]), curve.PredictDerivative(knots[k+1])
		pieces[k] = [4]float64{values[k], left, (3*chord - 2*left - right) / h, (left + right - 2*chord) / h / h}
	}
	return build(&Spline{Name: name, knots: knots, pieces: pieces, degree: 3})
}

// Numbered has the given values at the whole numbers from first on.
func Numbered(name string, first int, values []float64) *Spline {
	return auxiliary(name, counting(first, len(values)), values)
}

func auxiliary(name string, knots, values []float64) *Spline {
	return build(&Spline{Name: name, Auxiliary: true, knots: knots, pieces: chords(knots, values), degree: 1})
}

func counting(first, n int) []float64 {
	numbers := make([]float64, n)
	for k := range numbers {
		numbers[k] = float64(first + k)
	}
	return numbers
}

func chords(knots, values []float64) [][4]float64 {
	pieces := make([][4]float64, len(knots))
	for k, v := range values {
		pieces[k][0] = v
		if k+1 < len(knots) {
			pieces[k][1] = (values[k+1] - v) / (knots[k+1] - knots[k])
		}
	}
	return pieces
}

func build(s *Spline) *Spline {
	hash, word := fnv.New64a(), []byte(s.Name)
	for k, piece := range s.pieces {
		for _, v := range [...]float64{s.knots[k], piece[0], piece[1]} {
			word = binary.LittleEndian.AppendUint64(word, math.Float64bits(v))
		}
		_, _ = hash.Write(word) // it has no errors
		word = word[:0]
		if k%blockSize == 0 {
			s.blocks = append(s.blocks, [2]float64{piece[0], piece[0]})
		}
		block := &s.blocks[k/blockSize]
		block[0], block[1] = min(block[0], piece[0]), max(block[1], piece[0])
	}
	s.hash, s.place, s.byPiece = hash.Sum64(), sync.OnceValue(s.findPlace), sync.OnceValues(s.findByPiece)
	return s
}

// Hash stands for the spline, the same in every run.
func (s *Spline) Hash() uint64 { return s.hash }

// Equal reports whether two splines are the same.
func (s *Spline) Equal(o *Spline) bool {
	return s == o || s.Name == o.Name && s.Auxiliary == o.Auxiliary && slices.Equal(s.knots, o.knots) && slices.Equal(s.pieces, o.pieces)
}

// Degree is that of the pieces.
func (s *Spline) Degree() int { return s.degree }

// Place rises through k at the k-th knot. Series that share their knots share it.
func (s *Spline) Place() *Spline { return s.place() }

// findPlace ends half-way between whole numbers, so that its floor does not rest on a discontinuity.
func (s *Spline) findPlace() *Spline {
	n := len(s.knots)
	first, last := s.knots[0], s.knots[n-1]
	room := math.Abs(first) + math.Abs(last)
	if room == 0 {
		room = 1
	}
	return auxiliary("place", slices.Concat([]float64{first - room}, s.knots, []float64{last + room}),
		slices.Concat([]float64{-0.5}, counting(0, n), []float64{float64(n) - 0.5}))
}

// ByPiece gives each piece's knot and coefficients as functions of its number, which is −1 before the first knot.
func (s *Spline) ByPiece() (knots *Spline, coefficients []*Spline) { return s.byPiece() }

func (s *Spline) findByPiece() (knots *Spline, coefficients []*Spline) {
	for power := range s.degree + 1 {
		values := make([]float64, len(s.pieces)+1)
		for k := range values {
			values[k] = s.piece(k - 1)[power]
		}
		coefficients = append(coefficients, Numbered(s.Name, -1, values))
	}
	return Numbered("knot", 0, s.knots), coefficients
}

func (s *Spline) piece(k int) [4]float64 {
	if k < 0 {
		return [4]float64{s.pieces[0][0]}
	}
	return s.pieces[k]
}

// find numbers the piece that holds x. Even knots need no search.
func (s *Spline) find(x float64) int {
	last := len(s.knots) - 1
	switch {
	case x >= s.knots[last]:
		return last
	case !(x >= s.knots[0]):
		return -1
	}
	guess := int((x - s.knots[0]) * (float64(last) / (s.knots[last] - s.knots[0])))
	if guess >= 0 && guess < last && s.knots[guess] <= x && x < s.knots[guess+1] {
		return guess
	}
	return sort.Search(last, func(k int) bool { return s.knots[k+1] > x })
}

// At is the derivative of the given order at x: at a knot, that to its right.
func (s *Spline) At(x float64, order int) float64 {
	if math.IsNaN(x) {
		return x
	}
	return s.on(s.find(x), x, order)
}

func (s *Spline) on(k int, x float64, order int) float64 {
	c, u, inside := s.piece(k), 0.0, k >= 0 && k < len(s.knots)-1
	if inside {
		u = x - s.knots[k]
	}
	for range order {
		c = [4]float64{c[1], 2 * c[2], 3 * c[3]}
	}
	v := c[0] + u*(c[1]+u*(c[2]+u*c[3]))
	if inside && order == 0 { // rounding must not take it past a measured value
		next := s.pieces[k+1][0]
		return min(max(v, min(c[0], next)), max(c[0], next))
	}
	return v
}
