package ode

const (
	epsilon = 0x1p-52
	// tiny is a length or a speed that is as good as 0, but can be divided by.
	tiny = 1e-300
)

// Accuracy. Errors are relative, per step and per state.
const (
	// Errors add up over the steps, and a long run is to end right to 1e-6. The implicit
	// method is of lower order, and would need far more steps for the same tolerance.
	explicitTolerance = 2e-13
	implicitTolerance = 1e-9
	// From this tolerance on a path is only a sketch. A cubic joins its steps, which saves three evaluations in fifteen.
	sketchTolerance = 1e-3
	// Sizes below this are not told apart, except in states that are followed as logarithms.
	// Without it, a chain of states that starts from rest at 0 stalls.
	negligibleSize = 1e-40
	// ln x is right to the tolerance up to this size, and in proportion beyond it.
	plainLogarithm = 100
	// The tolerance for the shares of a sliding field, which need only be resolved.
	shareTolerance = 1e-7
	// Rounding errors are taken to be this many times their first-order bound.
	roundingMargin = 32 * epsilon
	// Rounding may account for an error up to this; more means a pole, which must not be stepped over.
	// That is about √ε: half the digits.
	largestRoundoff = 1e-8
	// Steps between fresh bounds on rounding.
	// A bound costs about an evaluation, and roundingMargin covers its change meanwhile.
	roundingPeriod = 16
	// The equations see no living population smaller than this, so that x > 0 holds and ln x is finite.
	smallestPopulation = 1e-300
	// Populations with logarithms below rareLogarithm are raised together until the largest is
	// at seenLogarithm or above, so that a ratio such as x/(x + y) stays right as both die out.
	// They are 1e-200 and 1e-250, which leaves the others 50 decades above smallestPopulation.
	rareLogarithm = -460
	seenLogarithm = -575
)

// Groups.
const (
	// A group is lifted far above negligibleSize, so that members of unequal size are all still
	// right, and lowered at a logarithm well above that, so that it does not go back and forth.
	liftBelow  = 1e-20
	lowerAbove = -23
	// Inflow counts as at most e to this power times the state, so that rates stay finite. The square of e³⁰⁰ is still a float.
	largestLag = 300
	// An instant is this share of 1 + |t|: too short to show in a result, yet many steps of t's rounding.
	instantShare = 1e-10
	// Each round of catching up gains largestLag, so this covers a gap of 3e7 in the logarithms.
	mostCatchUps = 100_000
)

// Step size: h grows by stepSafety × error^(−1/order), within limits. This is the standard
// controller of Hairer, Nørsett and Wanner, "Solving Ordinary Differential Equations I", II.4.
const (
	firstStep     = 0.01 // as a share of the fastest time scale
	stepSafety    = 0.9
	largestGrowth = 6
	largestShrink = 0.2
	// After a crossing early in a step, the next step is no shorter than this share of it.
	shrinkAtCrossing = 0.5
)

// Stiffness, measured as the step times the largest eigenvalue.
const (
	// The implicit method is tried above this, and kept while it does better than the
	// explicit one did, or than that can do at the edge of its stability.
	stiffAbove   = 0.7
	explicitEdge = 4
	// The method changes once this many more steps speak for the change than against it.
	// Each try of the implicit method that gains nothing doubles the wait for the next.
	// The wait keeps one odd step from changing the method. The cap, five doublings, keeps late stiffness from being missed for
	// long.
	stiffnessVotes     = 10
	mostStiffnessVotes = 320
	// An implicit step resolves an unstable mode, with a stiffness of this at most,
	// unless the mode grows by less than hiddenGrowth in it.
	resolvedStiffness = 0.5
	hiddenGrowth      = 0.01
	// RODAS gives way to Radau IIA after so many steps beyond explicitEdge. A path that merely comes to rest takes fewer.
	lastingStiffness = 60
	// So does the explicit method, after as many steps of this stiffness with time scales this far apart.
	leastStiffness, scaleRatio = 0.1, 50
	// A step of Radau IIA costs about so many explicit ones.
	radauCost = 3
	// Above this size RODAS uses the Jacobian's pattern, unless a pivot is below this share of 1/γh and rows must be exchanged.
	largeSystem = 32
	leastPivot  = 1.0 / 16
)

// Switches.
const (
	// Sliding on m surfaces at once takes 2^m evaluations of the equations.
	// At 1024 evaluations for each stage, more would seem to hang.
	mostSliding = 10
	// Every way past an intersection is tried for this many surfaces at most.
	// Without that, a spiral into an intersection is taken for Zeno behaviour.
	mostCircling = 4
	// Sliding ends this share of a step late, well clear of rounding. The path leaves at a tangent, so the error is of second order.
	lateExit = 1e-9
	// Surfaces that touch are one if their normals agree to this share in each component.
	// A margin: far above rounding, and far below any angle that a model means.
	parallelShare = 1e-6
	// A share may pass 0 or 1 by this before sliding ends, so that rounding cannot end it.
	// It is a thousand times shareResidual.
	shareMargin = 1e-12
	// The pieces into which a step may be cut in search of one switch's crossing.
	// A bound on work: closing in on one touch, to the last bit, takes about 100.
	scanBudget = 400
	// Interval bounds overestimate in proportion to a piece's width, so halving should halve
	// the overestimate. One that keeps more than this share may be a real dip.
	overestimateShrink = 0.75
	// One step in so many of regula falsi is a bisection, which bounds the work on any function.
	bisectionPeriod = 4
)

// Limits that end a run which would never finish. Work is counted in attempted steps.
const (
	// A run has stalled if so much work moves t by less than this share of itself.
	// At that pace, doubling t would take 1e13 steps.
	stallWork  = 10_000
	stallShare = 1e-9
	// After paceWork in one stretch, the way to the target may take mostRemainingWork at most.
	// If a step takes a microsecond, the pace is judged after a second, and a quarter of an hour is allowed.
	paceWork          = 100 * stallWork
	mostRemainingWork = 1e9
	// Switches accumulate if this many batches in a row each take less time than the one before,
	// and the last is so many times faster than the first.
	// These are margins: a hundred shrinking batches in a row are no accident, and cost only 10,000 switches.
	zenoBatch   = 100
	zenoBatches = 100
	zenoSpeedUp = 100
	// A blow-up is located to this share of t, and no value is given that close to one.
	// Otherwise a path gets a large, finite value at the very time of its blow-up.
	blowUpMargin = 1e-10
	// A failing state that is larger than this has grown without bound.
	// Any size would do that no model means, and whose cube is still a float.
	unboundedSize = 1e100
	// Work between looks at the context.
	// A look then costs nothing beside the steps, and a small model still stops at once.
	pauseWork = 256
)
