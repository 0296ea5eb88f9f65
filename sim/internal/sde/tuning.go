package sde

// The choice of the step.
const (
	// Automatic steps are this times a power of two, so that round times fall on the
	// grid and every step cuts up the same Brownian path. Changing this or rootInterval would change every seed's path.
	defaultUnit = 0.01
	// A Brownian path is first drawn over intervals of about this length.
	rootInterval = 1 << 20
	// The coarsest resolution, which is also that asked of a step that the user chose.
	// A state that relaxes at the full rate then has its variance within 2%.
	roughResolution = 0.25
	// The resolution asked of an explicit method, whose error is of first order: about the same 2%.
	explicitResolution = 1.0 / 32

	// The pilot is a small batch with a seed of its own, so that the step does not
	// depend on the user's. The step is the longest that would do for pilotShare of its time.
	// Its paths fill one turn of a vector kernel. The hardest fifth of the time is left to halving, so a brief crisis does not slow the whole run.
	pilotPaths = 16
	pilotSeed  = 0x70696c6f74
	pilotShare = 0.8
	// Before it, one path takes so many of the longest steps, in at most so many runs. Both are budgets, small beside the pilot's.
	warmUpSteps, warmUpRuns = 32, 1024
)

// The control of each step. With resolution κ, the pilot asks that h × rate ≤ κ and
// that the corrector be at most κ × toleranceRatio of the state's size. A real path's
// step is halved when it misses either by rejectionFactor.
const (
	// The corrector of a state that relaxes is (h × rate)²/2 of its distance from rest, so at κ = 1/8 the two conditions are one.
	toleranceRatio = 1.0 / 16
	// Halving a few paths costs as much as a step of all, so it must be rare. With this, h × rate stays below 1 at any κ.
	rejectionFactor = 3
	// The size of a state with no logarithm is its peak so far, plus moveWeight times
	// the step's move, plus smallestScale, without which a stiff state cannot start from 0.
	// The weight is a margin, for a state that sets out from 0 and so has no peak yet.
	moveWeight    = 8
	smallestScale = 1e-12
	// Halving for a switch or the zero of a root ends at this share of the longest step,
	// since no step is short enough on a sliding surface or at an infinite slope.
	minStepShare = 1.0 / 64
	// A switch on a clock, or a pole, is located to this share of that. That is four times inset, within which the stages cannot tell its side.
	locationShare = 0x1p-16
	// Output between grid times comes from halving the step so often, and cutting the last piece.
	// Each halving costs a step for every row of output, and a sixteenth of a step is finer than a chart shows.
	outputHalvings = 4
	// A path that is searched for a condition must be Brownian as far down as the search goes.
	conditionHalvings = 10
)

// The limits on work.
const (
	// It only guards against an endless descent: 2⁻⁴⁰⁰ of a step is 1e-120 of it.
	mostHalvings = 400
	// Each step earns so many shorter ones, and a path can save up to largestBudget.
	// The first is twice what sliding needs at minStepShare. The second is about a second of one path, for a hard start.
	budgetPerStep = 256
	largestBudget = 1 << 21
	// mostSteps is the limit on the steps of one path, and mostPathSteps on those of all.
	// At tens of nanoseconds a step, they are a minute and hours: more is taken for a mistake in dt.
	mostSteps     = 1e9
	mostPathSteps = 1e12
	// A computation offers to pause after so many runs of its program. A pause then costs nothing beside the steps.
	runsPerPause = 256
	// The warnings are checked at each of the first steps, and then once in so many: once in each window of the search for spikes.
	watchInterval = spikeWindow
)

// Accuracy is what an automatic step aims at.
type Accuracy int

const (
	// Standard suits statistics over many paths.
	Standard Accuracy = iota
	// Rough suits a picture of many paths, which must be quick.
	Rough
	// Fine suits one path, whose every point is looked at.
	Fine
)

// aims holds, for each Accuracy, the resolution; the fewest steps over the horizon;
// the steps beyond which resolution is traded for time; the pilot's work; and the
// factor on the global error allowed, and how often that may halve the step.
//
// Heun's step makes the variance of a state that relaxes at the full rate too small by about κ²/4: 0.4%, 2% and 0.02%.
// The fewest steps give a chart a point for each pixel. The rest are budgets: 65,536 steps of a thousand paths take about a second.
var aims = [...]struct {
	resolution                   float64
	fewestSteps, affordableSteps float64
	pilotRuns                    int
	biasFactor                   float64
	biasHalvings                 int
}{
	Standard: {1.0 / 8, 1024, 1 << 16, 2048, 1, 5},
	Rough:    {roughResolution, 1024, 1 << 16, 1024, 4, 2},
	Fine:     {1.0 / 32, 64, 1 << 20, 512, 1, 0},
}
