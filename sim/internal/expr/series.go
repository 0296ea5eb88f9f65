package expr

import (
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"trophic/sim/internal/spline"
)

// orders is the room in a series' key for the order of a derivative.
const orders = 16

// The second argument of OpSeries is a constant, the key of a spline plus the order of a derivative,
// so code that rebuilds a node from its arguments keeps the series. Keys come from the contents:
// they are the same in every run, and a model that is read again adds nothing to splines.
var (
	splines     atomic.Pointer[map[uint64]*spline.Spline] // copied on writing
	splinesLock sync.Mutex
)

// Series is the value of a spline at x.
func Series(s *spline.Spline, x Expr) Expr {
	return Apply(OpSeries, x, Const(float64(keyOf(s)*orders)))
}

// Piece numbers the piece of a spline that holds x, from −1 before the first knot.
func Piece(s *spline.Spline, x Expr) Expr { return Apply(OpFloor, Series(s.Place(), x)) }

// IsPiece reports whether e was made by Piece. Unlike other floors of time, it makes no cycle.
func IsPiece(e Expr) bool {
	return e.Op() == OpFloor && e.Arg(0).Op() == OpSeries && Cornered(e.Arg(0)) == nil
}

// OnPiece is the polynomial of one piece of a spline, which is smooth in x.
func OnPiece(s *spline.Spline, piece, x Expr) Expr {
	knots, coefficients := s.ByPiece()
	offset, sum := Sub(x, Series(knots, piece)), Zero
	for _, c := range slices.Backward(coefficients) {
		sum = Add(Series(c, piece), Mul(sum, offset))
	}
	return sum
}

// Cornered is the spline of which e is the value, if a solver has to mind its corners. Otherwise it is nil.
func Cornered(e Expr) *spline.Spline {
	if e.Op() != OpSeries {
		return nil
	}
	if s, order := SplineOf(e.Arg(1).Value()); s != nil && order == 0 && !s.Auxiliary {
		return s
	}
	return nil
}

// SplineOf reads the second argument of OpSeries. The spline is nil if that is no key.
func SplineOf(key float64) (s *spline.Spline, order int) {
	if all := splines.Load(); all != nil && key >= 0 {
		return (*all)[uint64(key)/orders], int(uint64(key) % orders)
	}
	return nil, 0
}

func seriesAt(x, key float64) float64 {
	if s, order := SplineOf(key); s != nil {
		return s.At(x, order)
	}
	return math.NaN()
}

func seriesSlope(x, key Expr) Expr {
	if key.Op() == OpConst {
		if s, order := SplineOf(key.Value()); s != nil && order >= s.Degree() {
			return Zero
		}
	}
	return Apply(OpSeries, x, Add(key, One))
}

func keyOf(s *spline.Spline) uint64 {
	const keyBits = 48 // with the order, a key is a whole float
	splinesLock.Lock()
	defer splinesLock.Unlock()
	all := map[uint64]*spline.Spline{}
	if old := splines.Load(); old != nil {
		all = *old
	}
	key := s.Hash() >> (64 - keyBits)
	for ; all[key] != nil; key++ {
		if all[key].Equal(s) {
			return key
		}
	}
	all = maps.Clone(all)
	all[key] = s
	splines.Store(&all)
	return key
}
