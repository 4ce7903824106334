// Package fast solves the [cobrah/rogue/internal/problem] for the paper's arm, with Bernoulli or Gaussian outcomes.
//
// The arm has a state (b, a), of the factors for and against a good outcome, and a steepness s. With y = 1 in a round
// in which the arm is played, and the logistic function σ,
//
//	predictor  θ + b − a
//	logit      z = s·(θ + b − a)
//	mean       g = σ(z), whose derivative is v = g(1 − g)
//	dynamics   b ← clip(d₁·b + q₁·y + k₁),   a ← clip(d₂·a + q₂·y + k₂)
//
// The unknowns are θ and the first state (b₀, a₀). A point is a value of all three, the box is the range of points, and
// a wall is a side of the box or of a part of it. A hat, as in θ̂ or ĝ, marks a value at the maximum-likelihood
// estimate. The loss is the negative log-likelihood. An arm's bound is its upper confidence bound.
//
// The solver uses the arm's structure in four ways.
//
// First, the state in any round is a clamped linear function of the first state (state.go). That function soon becomes
// constant: the arm forgets its first state. The outcomes until then are called early, and each is kept. Later outcomes
// are folded into a few sums by Chebyshev interpolation (Berrut and Trefethen, Barycentric Lagrange Interpolation,
// 2004), so the cost of a round stops growing (evidence.go).
//
// Second, clamping puts kinks into those functions, at values of b₀ and a₀ that are called knots. The knots cut the box
// into cells. Within a cell every logit is linear, so a Bernoulli loss is convex (likelihood.go). The estimate is the
// best of the cells' minima, each found by Newton's method with an active set (estimate.go).
//
// Third, the confidence region is made of balls in Kullback–Leibler divergence, and its largest θ comes from Newton's
// method in one dimension (region.go). Its largest logit comes from branch and bound over the cells, with the ellipsoid
// method in each (bound.go; Bland, Goldfarb and Todd, The Ellipsoid Method: A Survey, 1981). An arm that is slow to
// forget has many cells and early outcomes. Where its region is convex, cutting planes rule out most cells (planes.go),
// and sequential quadratic programming searches the rest in a step or two (sqp.go).
//
// Fourth, most bounds are never solved, since a policy needs only their order. Each arm keeps a bracket: an interval
// that holds its bound. New outcomes and passing rounds widen the bracket by margins (margins.go), and [Solver.Narrow]
// narrows it on demand (solver.go).
//
// A constant that is called empirical was set by trial. TestSkippedSolvesChangeNoChoice guards the constants of the
// brackets. TestAllSolversMatchBruteForce, TestFastSolverMatchesPlainOnRandomArms and
// TestSQPFindsWhatBranchAndBoundFinds guard those of the searches. These tests are here and in package rogue.
package fast
