// Package fast solves the [cobrah/rogue/internal/problem] for the paper's arm, with Bernoulli or Gaussian outcomes.
//
// The arm has a state (b, a) and a steepness s. With y = 1 in a round in which it is played,
//
//	mean      g = σ(z), with the logit z = s·(θ + b − a)
//	dynamics  b ← clip(d₁·b + q₁·y + k₁),   a ← clip(d₂·a + q₂·y + k₂)
//
// so a point of its box is (θ, b₀, a₀). The solver uses that structure in four ways.
//
// The state in any round is a clamped line in the first state (track.go), which soon becomes flat: the arm
// forgets where it began. Later outcomes are folded into a few weights by Chebyshev interpolation
// (Berrut and Trefethen, Barycentric Lagrange Interpolation, 2004), so a round's cost stops growing (evidence.go).
//
// The lines' kinks cut the box into cells, in each of which every logit is linear and a Bernoulli
// log-likelihood is concave (likelihood.go). The estimate is the best of the cells' maxima (maximum.go),
// each found by Newton's method with an active set (newton.go).
//
// The region is made of KL balls (region.go). Its largest θ comes from Newton's method in one dimension (theta.go).
// Its largest logit (search.go) comes from branch and bound over the cells (branch.go), with the ellipsoid method
// in each (ellipsoid.go; Bland, Goldfarb and Todd, The Ellipsoid Method: A Survey, 1981). An arm with a long memory
// has many cells and outcomes. Where its region is convex, cutting planes rule out most cells (candidates.go),
// and sequential quadratic programming searches the rest in a step or two (sqp.go, programme.go).
//
// Most bounds are never solved, since a policy needs only their order. Each arm keeps a bracket around its
// bound, which outcomes and time widen (margins.go), and which [Solver.Narrow] narrows on demand (solver.go).
//
// A constant that is called empirical was set by trial. Tests here and in package rogue guard these:
// TestSkippedSolvesChangeNoChoice those of the brackets, and TestAllSolversMatchBruteForce,
// TestFastSolverMatchesPlainOnRandomArms and TestSQPFindsWhatBranchAndBoundFinds those of the searches.
package fast
