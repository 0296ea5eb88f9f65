package steady

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

// The plane is cut along each parameter at so many even values of the other, and so many that
// shrink towards 0, besides its edges. Each cut has so many even censuses.
// They are budgets: with the edges, some twenty diagrams, of a third of the usual censuses.
const evenCuts, shrinkingCuts, cutSeeds = 5, 2, 4

// cut is the diagram along one parameter, at a value of the other.
type cut struct {
	along int
	other float64
	*tracer
}

// plane is the state of one call of Across.
type plane struct {
	*family
	loci   []*locus
	result Result
}

// Across follows the curves of bifurcations in two parameters, from the points at which
// they cross some lines of the plane. Its only errors are the context's.
func Across(ctx context.Context, s model.Scenario, x, y Range) (Result, error) {
	if len(s.Init) > mostStates {
		return Result{Gaps: []Gap{wholeGap(reasonLarge, x, y)}}, nil
	}
	p := &plane{family: newFamily(ctx, s, x, y)}
	cuts, err := p.cuts(s)
	if err != nil {
		return Result{}, err
	}
	var points [][]float64
	for _, c := range cuts {
		points = append(points, c.typical, c.largest)
	}
	p.measure(points)
	for _, c := range cuts {
		for _, b := range c.result.Bifurcations {
			b.Params = c.inPlane(b.Params[0])
			p.seed(b, c.along)
		}
		for _, g := range c.result.Gaps {
			p.mergeGap(Gap{Lo: c.inPlane(g.Lo[0]), Hi: c.inPlane(g.Hi[0]), Reason: g.Reason})
		}
	}
	if p.exhausted() {
		p.mergeGap(wholeGap(reasonExhausted, x, y))
	}
	slices.SortStableFunc(p.result.Bifurcations, func(a, b Bifurcation) int { return cmp.Compare(a.Params[0], b.Params[0]) })
	return p.result, ctx.Err()
}

// cuts has the edges last, and a little inside, where the equations are less often special.
func (p *plane) cuts(s model.Scenario) (cuts []cut, err error) {
	for along := range 2 {
		for _, v := range p.spread(1-along, evenCuts, shrinkingCuts) {
			cuts = append(cuts, cut{along: along, other: v})
		}
	}
	for k, r := range p.ranges {
		for _, v := range []float64{r.Lo + aside*p.paramScale(k, r.Lo), r.Hi - aside*p.paramScale(k, r.Hi)} {
			cuts = append(cuts, cut{along: 1 - k, other: v})
		}
	}
	return cuts, work.Each(p.ctx, len(cuts), func(i int) (err error) {
		c := &cuts[i]
		c.tracer, err = trace(p.ctx, s.WithParam(p.ranges[1-c.along].Param, c.other), p.ranges[c.along], cutSeeds)
		return err
	})
}

func (c cut) inPlane(value float64) []float64 {
	params := []float64{c.other, c.other}
	params[c.along] = value
	return params
}

// mergeGap keeps one rectangle for each reason that has no single place.
func (p *plane) mergeGap(g Gap) {
	i := slices.IndexFunc(p.result.Gaps, func(old Gap) bool { return old.State == nil && old.Reason == g.Reason })
	if i < 0 {
		p.result.Gaps = append(p.result.Gaps, Gap{Lo: slices.Clone(g.Lo), Hi: slices.Clone(g.Hi), Reason: g.Reason})
		return
	}
	for k, old := 0, p.result.Gaps[i]; k < len(g.Lo); k++ {
		old.Lo[k], old.Hi[k] = min(old.Lo[k], g.Lo[k]), max(old.Hi[k], g.Hi[k])
	}
}

// seed follows the curve through a bifurcation that was found along a parameter, unless that is done.
func (p *plane) seed(b Bifurcation, along int) {
	if b.slides || b.Kind == BoundaryEquilibrium {
		p.mergeGap(Gap{Lo: b.Params, Hi: b.Params, Reason: reasonSliding})
		return
	}
	place := b.joined()
	s := p.sheet(p.faceOf(place), p.sidesOf(place, false))
	u := s.unknowns(place)
	var l *locus
	switch {
	case b.Kind == Fold || b.Kind == Hopf:
		l = p.locus(s, b.Kind, -1)
	case b.invader >= 0 && s.absent().Has(b.invader):
		l = p.locus(s, b.Kind, b.invader)
	default:
		unfold := newUnfolded(s, u, along)
		if unfold == nil {
			p.gap(place)
			return
		}
		l, u = newLocus(s, b.Kind, -1, unfold), append([]float64{0}, u...)
	}
	point, ok := l.Correct(u, arc.Axis(len(u)-1-along, len(u)))
	switch {
	case !ok:
		p.gap(place)
	case l.unfold == nil:
		p.follow(l, point)
	// Each unfolding has its own equations, so earlier ones are asked too.
	case !slices.ContainsFunc(p.loci, func(old *locus) bool { return old.sheet == s && old.unfold != nil && old.Visited(point.U) }):
		p.loci = append(p.loci, l)
		p.follow(l, point)
	}
}

func (p *plane) gap(place []float64) {
	if !p.exhausted() {
		p.result.Gaps = p.addGap(p.result.Gaps, place, reasonCurve)
	}
}

func (p *plane) locus(s *sheet, kind Kind, invader int) *locus {
	i := slices.IndexFunc(p.loci, func(l *locus) bool {
		return l.sheet == s && l.unfold == nil && l.invader == invader && (l.kind == kind || invader >= 0)
	})
	if i < 0 {
		i, p.loci = len(p.loci), append(p.loci, newLocus(s, kind, invader, nil))
	}
	return p.loci[i]
}

func (p *plane) follow(l *locus, start arc.Point) {
	path, ok := l.Follow(start)
	if !ok {
		return
	}
	p.result.Stretches = append(p.result.Stretches, l.stretches(path)...)
	for k, node := range []arc.Node{path.Nodes[0], path.Nodes[len(path.Nodes)-1]} {
		if place := l.place(l.onSheet(node.U)); path.Ends[k] == arc.Stalled && !l.fades(place) {
			p.gap(place)
		}
	}
	for _, zeros := range l.clusters(path.Nodes) {
		kind, at, ok := l.special(zeros, path)
		if !ok {
			continue
		}
		place := l.place(at.U)
		if l.NearBound(at.Point) || slices.ContainsFunc(p.result.Bifurcations, func(old Bifurcation) bool {
			return old.Kind == kind && p.apart(place, old.joined()) < arc.Together
		}) {
			continue
		}
		p.result.Bifurcations = append(p.result.Bifurcations, Bifurcation{Kind: kind, Place: p.rounded(place)})
		if kind == BogdanovTakens {
			// A curve of folds passes through it, and one of Hopf points ends there.
			for _, other := range []*locus{p.locus(l.sheet, Fold, -1), p.locus(l.sheet, Hopf, -1)} {
				for _, point := range other.Beside(at.U, nil) {
					p.follow(other, point)
				}
			}
		}
	}
}

// mostStates leaves room in a system.Set for the free parameters.
const mostStates = system.MostStates - 2
