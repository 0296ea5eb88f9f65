package roots

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/interval"
	"trophic/sim/work"
)

// Smallest and Largest bound the sizes, other than 0, that a search tells apart.
const (
	// They are beyond any choice of units, and their tenth powers are still floats.
	Smallest = 1e-30
	Largest  = 1e30
)

const (
	// A search that finds mostRoots stops, and gives the nearest few.
	// So many suggest an endless family, as of sin x, which nobody would read.
	mostRoots, nearestRoots = 64, 16
	// Newton's method is tried from one box in so many, whatever is known of it.
	// That finds continua, and roots in systems too hard to search to the end.
	// A try costs about as much as several boxes, so this keeps it a small share of the work.
	newtonPeriod = 24
	// A search that has met a continuum cannot end, and looks at this many more boxes for isolated roots. It is only a budget.
	boxesAfterContinuum = 200
)

// Problem is one search.
type Problem struct {
	// Domain has a range for each unknown. One of no width fixes that unknown and drops its equation.
	Domain []interval.Interval
	Near   []float64 // the search works outwards from here
	Budget int       // in arithmetic operations
}

// Outcome says how a search ended.
type Outcome int

// The outcomes, from best to worst.
const (
	Complete   Outcome = iota // there is no other root in the domain
	Unfinished                // the budget ran out, or a box could not be settled
	Fading                    // it ended where the equations only tend to 0, and rounding hides any root
	TooMany                   // it stopped at mostRoots
	Continuum                 // one of the roots stands for a curve or surface of them
)

// Result is what a search found.
type Result struct {
	Roots   []Root
	Outcome Outcome
	Spent   int // of the budget
	Along   int // the first unknown that varies along a Continuum
}

// Solve searches the problem's domain. Its only errors are the context's.
func (s *Solver) Solve(ctx context.Context, p Problem) (Result, error) {
	s.begin(p.Domain)
	pending := queue{{box: slices.Clone(p.Domain)}}
	last := math.MaxInt
	for count := 1; len(pending) > 0 && count < last && s.spent < p.Budget && len(s.found) < mostRoots; count++ {
		next := pending.next()
		if count%newtonPeriod == 0 {
			if err := work.Pause(ctx); err != nil {
				return Result{}, err
			}
			s.tryNewton(next.box, p.Near, count/newtonPeriod)
		}
		for _, box := range s.examine(next.box) {
			pending.add(box, next.depth+1, p.Near)
		}
		if s.along != noUnknown || s.faded {
			last = min(last, count+boxesAfterContinuum)
		}
	}
	result := Result{Spent: s.spent, Along: s.along}
	switch {
	case s.along != noUnknown:
		result.Outcome = Continuum
	case len(s.found) >= mostRoots:
		result.Outcome = TooMany
		slices.SortStableFunc(s.found, func(a, b Root) int {
			return cmp.Compare(floats.Distance(a.Point, p.Near, 2), floats.Distance(b.Point, p.Near, 2))
		})
		s.found = s.found[:nearestRoots]
	case s.faded:
		result.Outcome = Fading
	case len(pending) > 0 || slices.ContainsFunc(s.doubtful, func(box []interval.Interval) bool { return !s.covered(box) }):
		result.Outcome = Unfinished
	}
	result.Roots = slices.DeleteFunc(s.found, func(r Root) bool { return !s.inDomain(r.Point) })
	return result, nil
}

// Newton finds the simple root that Newton's method leads to from p.Near, if any, and
// what that cost. The domain only says which unknowns are fixed: the root may lie outside it.
func (s *Solver) Newton(p Problem) (root Root, spent int, ok bool) {
	s.begin(p.Domain)
	root, ok = s.rootFrom(s.nearest(p.Near), simpleRootSteps)
	return root, s.spent, ok && root.Simple
}

// nearest is the domain's nearest point, as a box.
func (s *Solver) nearest(point []float64) []interval.Interval {
	box := slices.Clone(s.domain)
	for _, i := range s.unknowns {
		box[i] = interval.Point(min(max(point[i], box[i].Lo), box[i].Hi))
	}
	return box
}

func (s *Solver) begin(domain []interval.Interval) {
	s.domain, s.unknowns, s.constraints = domain, s.unknowns[:0], s.constraints[:0]
	s.found, s.doubtful, s.along, s.faded, s.spent = nil, nil, noUnknown, false, 0
	for i, side := range domain {
		if side.Width() > 0 {
			s.unknowns, s.constraints = append(s.unknowns, i), append(s.constraints, interval.Constraint{Output: i})
		}
	}
	for k, e := range s.system.implied {
		if domain[e.from[0]].Width() > 0 && domain[e.from[1]].Width() > 0 {
			s.constraints = append(s.constraints, interval.Constraint{Output: s.system.size + k})
		}
	}
	s.inverse.n = len(s.unknowns)
}

// examine settles a box, or returns the parts of it that are still in doubt.
func (s *Solver) examine(box []interval.Interval) [][]interval.Interval {
	if !s.narrow(box) || s.covered(box) {
		return nil
	}
	smooth := !s.values.Discontinuous() && s.precondition(box)
	if smooth {
		unique := s.regular()
		if !s.sweep(box) {
			return nil
		}
		if unique && s.findIn(box, simpleRootSteps) {
			return nil
		}
	}
	i := s.sideToSplit(box)
	if i == noUnknown {
		// What is left is a multiple root, unless it is a pole or a discontinuity.
		if !s.findIn(box, multipleRootSteps) && smooth {
			s.doubtful = append(s.doubtful, box)
		}
		return nil
	}
	upper, cut := slices.Clone(box), centre(box[i])
	box[i].Hi, upper[i].Lo = cut, cut
	return [][]interval.Interval{box, upper}
}

func (s *Solver) covered(box []interval.Interval) bool {
	return slices.ContainsFunc(s.found, func(r Root) bool { return r.covers(box) })
}

// findIn reports whether Newton's method leads to a root in the box. It records the root wherever it lies.
func (s *Solver) findIn(box []interval.Interval, steps int) bool {
	root, ok := s.rootFrom(box, steps)
	if !ok {
		return false
	}
	along := noUnknown
	if !root.Simple {
		along = s.measure(root)
	}
	if along != noUnknown && s.along == noUnknown && s.fades(root, along) {
		s.faded = true
		return root.touches(box)
	}
	isNew := root.touches(s.domain) && !slices.ContainsFunc(s.found, root.Near)
	if isNew && (along == noUnknown || s.along == noUnknown) {
		s.found, s.along = append(s.found, root), max(s.along, along)
	}
	return root.touches(box)
}

// tryNewton tries Newton's method: from near at first, and then from the box.
func (s *Solver) tryNewton(box []interval.Interval, near []float64, turn int) {
	if turn == 1 {
		box = s.nearest(near)
	}
	s.findIn(box, multipleRootSteps)
}

// task is a box that waits to be examined.
type task struct {
	box         []interval.Interval
	depth, rank int
}

// queue gives out large boxes before small ones, and near ones before far ones,
// so that a search that is cut short has looked where it matters.
type queue []task

func (q *queue) add(box []interval.Interval, depth int, near []float64) {
	octaves := 0
	for i, side := range box {
		gap := max(side.Lo-near[i], near[i]-side.Hi, 0)
		octaves = max(octaves, math.Ilogb(1+gap/(1+math.Abs(near[i]))))
	}
	heap.Push(q, task{box, depth, depth + octaves})
}

func (q *queue) next() task { return heap.Pop(q).(task) }

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].rank < q[j].rank }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(t any)        { *q = append(*q, t.(task)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
