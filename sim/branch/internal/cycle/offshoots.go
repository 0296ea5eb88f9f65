package cycle

import (
	"math"
	"slices"
)

// note lists a bifurcation, and queues the families that begin at it.
func (f *follower) note(kind Kind, o *orbit, test int) {
	if kind == crossing {
		f.found.addGap(o.param, o.param, "Two families of cycles cross here, and only one was followed.")
		return
	}
	f.found.addBifurcation(Bifurcation{kind, o.Summary, o.start()})
	child := seed{chart: f.chart, seasons: f.seasons, born: true, doublings: f.seed.doublings}
	switch kind {
	case Doubling:
		child.parent = o
		mesh := make([]float64, 0, 2*len(o.mesh))
		for k := range 2*o.intervals() + 1 {
			mesh = append(mesh, (float64(k/o.intervals())+o.mesh[k%o.intervals()])/2)
		}
		tangent := o.tangent.on(mesh, 2)
		tangent.logPeriod = o.tangent.logPeriod
		child.loop, child.seasons, child.doublings = o.on(mesh, 2), 2*f.seasons, child.doublings+1
		child.direction = f.chart.solver(child.seasons).nullDirection(child.loop, tangent)
		f.found.queue = append(f.found.queue, child)
	case Pitchfork:
		child.loop, child.direction, child.asymmetric = o.loop, f.nullDirection(o.loop, o.tangent), true
		mirror := child
		mirror.direction = child.direction.times(-1)
		f.found.queue = append(f.found.queue, child, mirror)
	case Invasion:
		child.chart, child.loop, child.direction = f.invaders[test-invasionTests].enter(o)
		f.found.queue = append(f.found.queue, child)
	case Fold, Torus, Homoclinic, crossing:
	}
}

// worthDoubling bounds a cascade. It is followed to sixteen times the period and, beyond
// the first doubling, only from cycles that attract over a visible share of the parameter's size.
func (fs *Families) worthDoubling(s seed) bool {
	// By Feigenbaum's ratio, the rest of a cascade is then within 1% of its length. Less than a thousandth is under a dot of a chart.
	const mostDoublings, visible = 4, 1e-3
	for _, family := range fs.followed {
		at := slices.Index(family, s.parent)
		if at < 0 {
			continue
		}
		extent := 0.0
		for _, way := range []int{-1, 1} {
			for k := at + way; k >= 0 && k < len(family); k += way {
				if family[k].critical || family[k].attractsOnFace() {
					extent += math.Abs(family[k].param - family[k-way].param)
				}
				if family[k].critical || !family[k].attractsOnFace() {
					break
				}
			}
		}
		return s.doublings <= mostDoublings && (extent > visible*fs.problem.scale(s.parent.param) || s.doublings == 1 && s.parent.turns() <= 2)
	}
	return false
}
