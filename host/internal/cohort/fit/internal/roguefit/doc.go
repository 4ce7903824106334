// Package roguefit fits each person an arm of COBRAH's paper (Adams, Boutilier, He and Mintz, arXiv 2508.20923).
// It takes the steepness as 1 and the first state as 0. With y = 1 in a round with a play,
//
//	chance of a success  σ(θ + b − a)
//	dynamics             b ← clip(d₁·b + q₁·y + k₁),   a ← clip(d₂·a + q₂·y + k₂)
//
// [Grid] is the paper's method: each person's maximum likelihood on a grid.
//
// [Pooled] is empirical Bayes, for logs in which seven parameters would overfit a person. It first fits a
// population: dynamics that all share, with θ drawn from N(μ, τ²). That maximises the evidence
//
//	Π over people of ∫ p(outcomes | θ, dynamics) · N(θ; μ, τ²) dθ   (population.go),
//
// with each integral by adaptive Gauss–Hermite quadrature (posterior.go; Liu and Pierce, A Note on
// Gauss–Hermite Quadrature, 1994). It then finds each person's most probable parameters under a normal prior
// around the population's, whose width is chosen on held-out rounds (pooled.go). Both stages use the method of
// Levenberg and Marquardt (marquardt.go), from many starts, since clipping leaves many local optima.
//
// Where the periods of the calendar differ by more than the dynamics explain, both methods add a term for each
// to the logit (periods.go).
//
// A constant that is called empirical was set by trial. Tests in package fit guard these:
// TestShortLogsShareStrengthAndWidenTheBox, TestConstantRatesGetNoDynamics,
// TestLongLogsPredictNearlyAsWellAsTheTruth and TestLongManyPeopleGetTheFreedomThatTheyNeed.
package roguefit
