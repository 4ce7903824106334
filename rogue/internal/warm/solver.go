package warm

import (
	"math"
	"slices"

	"cobrah/rogue/internal/grid"
	"cobrah/rogue/internal/plain"
	"cobrah/rogue/internal/problem"
	"cobrah/rogue/internal/qp"
)

type interval = problem.Interval

const (
	// meanTolerance is the change of a mean at which a search ends. It is scaled down for means that span less than 1.
	meanTolerance = 3e-4
	// leastTolerance is the share of the means' span below which finite differences are too coarse.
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

	// The arm at work, and its region in the coming round.
	history *problem.History
	arm     *armState
	region  problem.Region

	// Memory that all arms share.
	trustRegion
	program                 qp.Program
	loss, mean, outer, lobe qp.Linear
}

// armState is what is kept of an arm from round to round.
type armState struct {
	box       []interval
	grid      []grid.Sample
	tolerance float64 // in means

	estimateSearches []*search // the best first
	boundSearches    []*search
	tracked          trackedPoints

	// At the estimate: each outcome's mean ĝ, its weight in the shift, and the Fisher information about θ.
	fitted, weights []float64
	information     float64

	scanned       bool // whether the last scan still stands
	scanOutcomes  int  // how many outcomes it saw
	scanRounds    int  // and how many rounds
	skippedStarts bool // whether some of its starts were left untried

	discontinuous bool // whether the model has been seen to jump
	solvedIn      int  // the round of bound, from 1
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
	if a.solvedIn == round {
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
	a.solvedIn = round
	return problem.Exactly(a.bound)
}

// solve returns the bound of the arm at work. It fails if the model jumps, or no search converges.
func (s *Solver) solve() (bound float64, ok bool) {
	h, a := s.history, s.arm
	n := len(h.Outcomes)
	if a.box == nil {
		a.box = h.Box()
		a.grid = grid.Over(a.box, scanPoints)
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
		a.tolerance = max(meanTolerance*min(1, scan.span), leastTolerance*scan.span)
	}

	refit := scan != nil || len(a.fitted) != n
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

// scanIsDue reports whether the outcomes have grown enough since the last
// scan. While the first state still counts, it is enough that the rounds have.
func (s *Solver) scanIsDue() bool {
	h, a := s.history, s.arm
	if !a.scanned || float64(len(h.Outcomes)) > scanGrowth*float64(a.scanOutcomes) {
		return true
	}
	remembers := slices.ContainsFunc(a.estimateSearches, (*search).remembersFirstState) ||
		slices.ContainsFunc(a.boundSearches, (*search).remembersFirstState)
	return remembers && float64(len(h.Played)) > scanGrowth*float64(a.scanRounds)
}
