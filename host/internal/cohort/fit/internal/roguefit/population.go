package roguefit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// These are empirical.
const (
	populationGain = 0.05  // in log-likelihood; a smaller one tells no two fits apart
	settledGain    = 0.5   // a pass that gains less has settled the shared parameters
	settledSpread  = 0.003 // the share by which τ must then change for another pass
	// imaginedSquare is (θ − μ)² of one imagined person, at a distance of 0.3, who keeps τ above 0.
	imaginedSquare = 0.09
)

// vague is the belief about what all share. It only settles what data cannot.
var vague = prior{
	mean:      parameters{theta: 0.5, forB + decay: 0.5, forA + decay: 0.5},
	deviation: parameters{3, 1, 1, 1, 1, 1, 1},
}

// population is one set of dynamics for everyone, with θ drawn from N(μ, τ²).
type population struct {
	shared  parameters    // its θ is μ
	spread  float64       // τ
	factors []int         // those of forB and forA that move
	terms   periods.Terms // flat, unless the periods are allowed for
	modes   []float64     // of θ, for each person in the sample at work
	loss    float64       // −ln of the evidence, with the vague prior
	settled bool          // whether the last pass hardly changed that
	// likeTrend says that the log has a trend, and that nothing else in it speaks for the dynamics.
	likeTrend bool
}

func (pop *population) newPosterior() posterior { return posterior{trace: trace{terms: pop.terms}} }

// expand sets total to the loss of some shared parameters, with each person's θ integrated out.
func (pop *population) expand(all series.People, shared *parameters, total *quadratic) {
	*total = quadratic{}
	precision := 1 / (pop.spread * pop.spread)
	post := pop.newPosterior()
	var own quadratic
	for i, steps := range all {
		post.update(shared, pop.spread, steps, pop.modes[i])
		pop.modes[i] = post.mode
		total.value -= post.logEvidence

		// The evidence's gradient is the posterior mean of the log-likelihood's.
		for j := range post.outcomes {
			post.outcomes[j].mean = post.chance(post.outcomes[j].oddsAgainst)
		}
		post.derivatives(&own)

		// The person's θ is coupled to the dynamics by their outcomes, and to μ by the prior.
		curvature := own.matrix[theta][theta] + precision
		coupling := own.matrix[theta]
		coupling[theta] = -precision

		// μ now takes θ's place, and the Schur complement takes θ out.
		own.gradient[theta] = precision * (shared[theta] - post.mean)
		own.matrix[theta] = parameters{theta: precision}
		for j := range size {
			total.gradient[j] += own.gradient[j]
			for k := j; k < size; k++ {
				total.matrix[j][k] += own.matrix[j][k] - coupling[j]*coupling[k]/curvature
			}
		}
	}

	total.addPrior(&vague, shared)
	for _, first := range []int{forB, forA} {
		if !slices.Contains(pop.factors, first) {
			for i := range perFactor {
				total.hold(first + i)
			}
		}
	}
}

// fitShared improves the shared parameters by up to so many steps, with τ held.
func (pop *population) fitShared(all series.People, steps int) {
	expand := func(p *parameters, q *quadratic) { pop.expand(all, p, q) }
	pop.shared, pop.loss = levenbergMarquardt(pop.shared, steps, populationGain, expand)
}

// nextSpread is the fixed-point update of τ (MacKay, Bayesian Interpolation, 1992):
//
//	τ² = Σ (E θ − μ)² / Σ γ,   where γ = 1 − Var θ / τ² is how far a person's outcomes determine their θ.
func (pop *population) nextSpread(all series.People) float64 {
	squares, determined := imaginedSquare, 1.0
	post := pop.newPosterior()
	for i, steps := range all {
		post.update(&pop.shared, pop.spread, steps, pop.modes[i])
		distance := post.mean - pop.shared[theta]
		squares += distance * distance
		determined += max(0, 1-post.variance/(pop.spread*pop.spread))
	}
	return math.Sqrt(squares / determined)
}

// effort is how long a population is fitted: so many passes, each with so many steps for the shared parameters.
type effort struct{ passes, steps int }

// fit alternates between τ and the shared parameters.
func (pop *population) fit(all series.People, e effort) {
	for range e.passes {
		spread := pop.nextSpread(all)
		if pop.settled && math.Abs(spread-pop.spread) < settledSpread*pop.spread {
			return
		}
		pop.spread = spread

		before := pop.loss
		pop.fitShared(all, e.steps)
		pop.settled = math.Abs(pop.loss-before) < settledGain
	}
}
