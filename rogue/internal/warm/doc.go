// Package warm solves the [cobrah/rogue/internal/problem] for any model, by trust-region sequential quadratic
// programming (SQP; Nocedal and Wright, Numerical Optimization, chapters 4 and 18), warm-started from the last round.
//
// At a point x, finite differences give the derivative Jₛ of each outcome's mean (trajectory.go). The Fisher
// information H = Σ JₛJₛᵀ / Var(gₛ) stands for the Hessian of both the loss L and the divergence D, as in the
// Gauss–Newton method. A step p keeps to the box and to the trust region |pᵢ| ≤ Δᵢ, and solves a subproblem (qp.go):
//
//	for the estimate (estimate.go)   minimise  ∇L·p + ½·pᵀHp
//
//	for the bound (bound.go)         maximise  ∇gₜ·p,  subject to
//	                                 D + ∇D·p + ½·pᵀHp ≤ limit
//	                                 D + ∇D·p + ½·pᵀHp ≤ ±κ·(shift + ∇shift·p)
//
// The constraints keep their curvature, since the objective has next to none. A step is accepted if it
// improves an exact penalty function, and each radius Δᵢ then grows or shrinks on its own (search.go).
//
// A search stays where it ended, with its trajectory, so the next round costs it one round of simulation
// unless it has to move. The problem has local optima, so each arm keeps several searches. A scan of a
// grid over the box starts new ones whenever the arm's past has grown by a tenth, and the
// grid's points are followed in between (scan.go). Where the mean is seen to jump, or no search
// converges, the plain solver takes over.
//
// The constants are empirical. Tests in package rogue guard them: TestAllSolversMatchBruteForce,
// TestWarmSolverMatchesPlainOnRandomModels, TestPeaksOnKinksAreFound and TestAModelThatJumpsGetsThePlainSolver.
package warm
