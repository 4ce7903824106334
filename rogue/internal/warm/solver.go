package warm

import (
	"math"
	"slices"

	"cobrah/rogue/internal/plain"
	"cobrah/rogue/internal/problem"
)

type interval = problem.Interval

const (
	// meanTolerance is the change of a mean at which a search ends. It is scaled down for means that span less than 1.
	meanTolerance = 3e-4
	// leastTolerance is the share of the means' range below which finite differences are too coarse.
	leastTolerance = 1e-7
	// scanGrowth is the factor by which an arm's past grows between scans.
	scanGrowth = 1.1
)

// Solver finds a cohort's bounds, as means.
type Solver struct {
	problem.Histories
	arms   []armState
	plain  []plain.Solver
	radius problem.Radius

	// The current arm, which is the one being solved, and its confidence region in the coming round.
	history *problem.History
	arm     *armState
	region  problem.Region

	// Working memory, which all arms share.
	trustRegion
	program                 quadraticProgram
	loss, mean, outer, lobe linear
}

// armState is what is kept of an arm from round to round.
type armState struct {
	box           []interval
	grid          []problem.GridPoint
	meanTolerance float64 // the change of a mean at which a search ends

	estimateSearches []*localSearch // the best first
	boundSearches    []*localSearch
	tracked          trackedPoints

	// At the estimate: each outcome's mean ĝ, its weight in the shift, and the Fisher information about θ.
	fittedMeans, shiftWeights []float64
	information               float64

	scanned       bool // whether the last scan of the grid is still valid
	scanOutcomes  int  // how many outcomes the arm had at that scan
	scanRounds    int  // how many rounds had passed at that scan
	skippedStarts bool // whether some of that scan's starts were left untried

	discontinuous bool // whether the model has been seen to jump
	solvedRound   int  // the round for which bound was found, from 1
	bound         float64
}

// New returns a solver for arms with no past.
func New(histories problem.Histories, radius problem.Radius) *Solver {
	return &Solver{
		Histories:   histories,
		arms:        make([]armState, len(histories)),
		plain:       make([]plain.Solver, len(histories)),
		radius:      radius,
		trustRegion: trustRegion{trial: &iterate{}},
	}
}

// Restart forgets all of an arm's past.
func (s *Solver) Restart(arm int) {
	s.Histories.Restart(arm)
	s.arms[arm] = armState{}
	s.plain[arm] = plain.Solver{}
}

// ToMean returns a bound as it is.
func (*Solver) ToMean(bound float64) float64 { return bound }

// Bracket gives the whole line, as nothing is known of a bound until it is solved.
func (*Solver) Bracket(_ []int, out []problem.Interval) {
	for i := range out {
		out[i] = interval{Min: math.Inf(-1), Max: math.Inf(1)}
	}
}

// Narrow returns an arm's bound, as a point.
func (s *Solver) Narrow(arm int) problem.Interval {
	h, a := &s.Histories[arm], &s.arms[arm]
	round := len(h.Played) + 1
	if a.solvedRound == round {
		return problem.Exactly(a.bound)
	}

	solved := false
	if !a.discontinuous {
		s.history, s.arm = h, a
		a.bound, solved = s.solve()
	}
	if !solved {
		*a = armState{discontinuous: a.discontinuous}
		a.bound = s.plain[arm].UpperBound(h, s.radius)
	}
	a.solvedRound = round
	return problem.Exactly(a.bound)
}

// solve returns the bound of the current arm. It fails if the model jumps, or no search converges.
func (s *Solver) solve() (bound float64, ok bool) {
	h, a := s.history, s.arm
	n := len(h.Outcomes)
	if a.box == nil {
		a.box = h.Box()
		a.grid = problem.Grid(a.box, scanPoints)
	}

	var scan *gridScan // nil unless one is due
	if s.scanIsDue() {
		scan = newGridScan(h, a.box, a.grid)
		a.scanned = true
		a.scanOutcomes = n
		a.scanRounds = len(h.Played)
		a.discontinuous = scan.findsJump(h)
		if a.discontinuous {
			return 0, false
		}
		a.meanTolerance = max(meanTolerance*min(1, scan.meanRange), leastTolerance*scan.meanRange)
	}

	refit := scan != nil || len(a.fittedMeans) != n
	if refit {
		converged := s.findEstimate(scan)
		if !converged {
			return 0, false
		}
	}

	s.region = problem.Region{Limit: math.Inf(1), Kappa: math.Inf(1)}
	if n > 0 {
		s.region = s.radius.Region(a.box, n, h.LogT(), a.information)
	}
	return s.findBound(scan, refit)
}

// scanIsDue reports whether the number of outcomes has grown enough since the last scan of the grid. While the first
// state still affects the means, it is enough that the number of rounds has grown.
func (s *Solver) scanIsDue() bool {
	h, a := s.history, s.arm
	if !a.scanned || float64(len(h.Outcomes)) > scanGrowth*float64(a.scanOutcomes) {
		return true
	}
	remembers := slices.ContainsFunc(a.estimateSearches, (*localSearch).remembersFirstState) ||
		slices.ContainsFunc(a.boundSearches, (*localSearch).remembersFirstState)
	return remembers && float64(len(h.Played)) > scanGrowth*float64(a.scanRounds)
}
