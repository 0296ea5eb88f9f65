package xpp

import "slices"

// holder turns draws into states that an event redraws, where the translation cannot draw: in a flow, or once for a run.
type holder struct {
	file  *file
	event *event
	seen  map[*symbol]bool
}

// drawWieners makes each wiener variable of a map a normal draw, since a step lasts 1.
func (f *file) drawWieners() {
	for _, w := range f.withRole(roleWiener) {
		w.role, w.formula, w.invented = roleFixed, builtinCall("normal", number(0), number(1)), true
	}
}

// holdDraws gives the draws of derived parameters one value for a run, and those that a flow reads one for each of XPPAUT's steps.
func (f *file) holdDraws(r run) error {
	once := holder{f, &event{at: top, trigger: "at", timing: number(0)}, map[*symbol]bool{}}
	for _, s := range f.withRole(roleDerived) {
		once.replace(s.formula)
	}
	often := holder{f, &event{at: top, trigger: "every", timing: number(r.dt * f.drawShare())}, once.seen}
	if !f.discrete {
		for _, s := range f.withRole(roleState) {
			often.replace(s.formula)
		}
		for _, e := range f.events {
			often.replace(e.timing)
		}
	}
	if len(often.event.changes) > 0 {
		f.warn(often.event.at, "XPPAUT draws anew at each evaluation, so this noise depends on dt; here each draw is held for %.4g, "+
			"which gives the same variance with Euler's, Heun's and the Runge-Kutta method. For white noise, use wiener", often.event.timing.value)
	}
	held := slices.DeleteFunc([]*event{once.event, often.event}, func(e *event) bool { return len(e.changes) == 0 })
	f.events = append(held, f.events...)
	return f.overspent()
}

// drawShare is the sum of the squared weights of the method's stages. A step
// with a new draw in each stage varies as much as draws that are held for this share of it.
func (f *file) drawShare() float64 {
	switch f.method() {
	case 'r':
		return (1 + 4 + 4 + 1) / 36.0
	case 'm':
		return 0.5
	}
	return 1
}

// replace works in place, and follows definitions.
func (h holder) replace(n *node) {
	f, s := h.file, n.symbol
	for _, arg := range n.args {
		h.replace(arg)
	}
	switch {
	case n.isDraw():
		*n = *h.held(n)
	case s == nil || s.role == roleState || s.formula == nil:
	case s.role == roleFunction && s.reads.draw && f.spend(n): // each call has draws of its own
		*n = *f.inline(n)
		h.replace(n)
	case s.role != roleFunction && !h.seen[s]:
		h.seen[s] = true
		h.replace(s.formula)
	}
}

// held returns a draw's value in terms of a new state. Only a count's law is held with it.
func (h holder) held(n *node) *node {
	if len(h.event.changes) == 0 {
		h.event.at = n.at
	}
	if len(h.event.changes) == maxNames {
		h.file.spent = maxExpansion
		h.file.spend(n)
		return number(0)
	}
	s := h.file.heldState("draw", n.at)
	law, value := n.withArgs(n.args...), reference(s)
	switch n.name {
	case "ran":
		law.args, value = []*node{number(1)}, times(n.args[0], value)
	case "normal":
		law.args, value = []*node{number(0), number(1)}, operator("+", n.args[0], times(n.args[1], value))
	}
	h.event.changes = append(h.event.changes, change{target: s, value: law})
	return value
}
