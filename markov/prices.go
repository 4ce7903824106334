package markov

// The search for the prices minimises the smoothed dual of relaxation.go by L-BFGS, with the line search of Moré and
// Thuente. A small τ makes that dual nearly cornered. So a search starts at a large τ and lowers it in steps, each from
// the prices of the one before: a continuation method.

import (
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// These trade time for accuracy. They are empirical, and TestBoundIsJustAboveTheLinearProgramme guards them.
const (
	lbfgsMemory    = 30  // the past steps that L-BFGS keeps
	wolfeCurvature = 0.9 // the usual constant of the curvature condition for quasi-Newton methods

	// A search may evaluate the dual so many times a step, and so many more for its first line search.
	evaluationsPerStep = 3
	extraEvaluations   = 20

	steadyCooling   = 10   // the factor by which τ falls in the search for a steady price
	steadySteps     = 20   // the most steps of L-BFGS at each τ
	steadyTolerance = 1e-3 // the share of the budget by which the mean spending may be off
)

// priceSearch is the smoothed dual as a function of x, where λ = start + τ·x. It is divided by τ·C, so that its
// curvature is near 1. There is one x for each round, or a single one that moves all rounds together.
type priceSearch struct {
	*relaxation
	start, prices []float64
	weight        float64 // C times the rounds that an x moves

	// The point last evaluated, since gonum asks for the value and the gradient apart.
	x, slack []float64
	value    float64

	bestX     []float64
	bestValue float64
}

// improvePrices moves the prices towards the least of the smoothed dual, in at most so many steps. It stops once no
// round's spending is off by more than tolerance, a share of the budget. There is an unknown for each round, or else 1.
func (r *relaxation) improvePrices(prices []float64, unknowns, steps int, tolerance float64) {
	search := &priceSearch{
		relaxation: r,
		start:      slices.Clone(prices),
		prices:     prices,
		weight:     r.budget * float64(len(prices)/unknowns),
		slack:      make([]float64, len(prices)),
	}
	problem := optimize.Problem{Func: search.evaluate, Grad: search.gradient}
	settings := &optimize.Settings{
		GradientThreshold: tolerance,
		MajorIterations:   steps,
		FuncEvaluations:   evaluationsPerStep*steps + extraEvaluations,
		Converger:         optimize.NeverTerminate{},
	}
	method := &optimize.LBFGS{
		Store:        lbfgsMemory,
		Linesearcher: &optimize.MoreThuente{CurvatureFactor: wolfeCurvature},
	}

	// A search that stalls has still left its best point.
	_, _ = optimize.Minimize(problem, make([]float64, unknowns), settings, method)
	search.setPrices(search.bestX)
}

func (s *priceSearch) setPrices(x []float64) {
	for t := range s.prices {
		s.prices[t] = s.start[t] + s.tau*x[t%len(x)]
	}
}

func (s *priceSearch) evaluate(x []float64) float64 {
	if slices.Equal(x, s.x) {
		return s.value
	}
	s.x = append(s.x[:0], x...)
	s.setPrices(x)
	s.value = s.smoothDual(s.prices, s.slack) / (s.tau * s.weight)

	if s.bestX == nil || s.value < s.bestValue {
		s.bestX = append(s.bestX[:0], x...)
		s.bestValue = s.value
	}
	return s.value
}

func (s *priceSearch) gradient(gradient, x []float64) {
	s.evaluate(x)
	clear(gradient)
	for t, unused := range s.slack {
		gradient[t%len(x)] += unused / s.weight
	}
}

// steadyPrices returns the best prices that are the same in all rounds. It cools from the scale of the rewards to the
// given τ, and leaves the relaxation there.
func (r *relaxation) steadyPrices(rounds int, scale, tau float64) []float64 {
	prices := make([]float64, rounds)
	r.tau = scale
	for {
		r.tau = max(r.tau/steadyCooling, tau)
		r.improvePrices(prices, 1, steadySteps, steadyTolerance)
		if r.tau == tau {
			return prices
		}
	}
}
