package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// population is one set of dynamics for everyone, with each person's θ drawn from N(μ, τ²).
// It is fitted by maximising the evidence,
//
//	Π over people of ∫ p(outcomes | θ, dynamics) · N(θ; μ, τ²) dθ.
type population struct {
	shared    parameters  // the dynamics, with μ in θ's place
	tau       float64     // τ
	factors   []int       // which of factorB and factorA are fitted; the others stay at 0
	terms     periodTerms // flat, unless the periods are allowed for
	modes     []float64   // of θ's posterior, for each person in the panel that is being fitted
	loss      float64     // −ln of the evidence, plus −ln of vaguePrior
	converged bool        // whether the last pass hardly changed the loss
	// likeTrend says that the log has a trend, that the dynamics were fitted without the periods' terms,
	// and that nothing but the trend speaks for those dynamics.
	likeTrend bool
}

// These are empirical.
const (
	populationTolerance = 0.05  // a smaller gain in log-evidence tells no two fits apart
	passTolerance       = 0.5   // the shared parameters have converged once a pass gains less than this
	tauTolerance        = 0.003 // the share by which τ must then change for another pass to be made
	// pseudoSquare is (θ − μ)² of one imagined person, at a distance of 0.3, who keeps τ above 0.
	pseudoSquare = 0.09
)

// vaguePrior is the prior of the shared parameters. It only settles what the data cannot.
var vaguePrior = normalPrior{
	mean:      parameters{theta: 0.5, factorB + decay: 0.5, factorA + decay: 0.5},
	deviation: parameters{3, 1, 1, 1, 1, 1, 1},
}

// effort is how long a population is fitted. Each pass updates τ once, and the shared parameters by so many steps.
type effort struct{ passes, steps int }

// fit alternates between τ and the shared parameters.
func (pop *population) fit(people panel, e effort) {
	for range e.passes {
		tau := pop.nextTau(people)
		if pop.converged && math.Abs(tau-pop.tau) < tauTolerance*pop.tau {
			return
		}
		pop.tau = tau

		before := pop.loss
		pop.fitShared(people, e.steps)
		pop.converged = math.Abs(pop.loss-before) < passTolerance
	}
}

// newPosterior returns an empty posterior that allows for the population's terms.
func (pop *population) newPosterior() thetaPosterior {
	return thetaPosterior{trajectory: trajectory{terms: pop.terms}}
}

// nextTau is the fixed-point update of τ (MacKay, Bayesian Interpolation, 1992):
//
//	τ² = Σ (E θ − μ)² / Σ γ,   where γ = 1 − Var θ / τ² is how far a person's outcomes determine their θ.
func (pop *population) nextTau(people panel) float64 {
	squares, gammas := pseudoSquare, 1.0
	post := pop.newPosterior()
	for i, records := range people {
		post.update(&pop.shared, pop.tau, records, pop.modes[i])
		distance := post.mean - pop.shared[theta]
		squares += distance * distance
		gammas += max(0, 1-post.variance/(pop.tau*pop.tau))
	}
	return math.Sqrt(squares / gammas)
}

// fitShared improves the shared parameters by up to so many steps, with τ held.
func (pop *population) fitShared(people panel, steps int) {
	loss := func(p *parameters, q *quadratic) { pop.marginalLoss(people, p, q) }
	pop.shared, pop.loss = levenbergMarquardt(pop.shared, steps, populationTolerance, loss)
}

// marginalLoss sets total to the loss of some shared parameters, with each person's θ integrated out.
func (pop *population) marginalLoss(people panel, shared *parameters, total *quadratic) {
	*total = quadratic{}
	precision := 1 / (pop.tau * pop.tau)
	post := pop.newPosterior()
	var own quadratic
	for i, records := range people {
		post.update(shared, pop.tau, records, pop.modes[i])
		pop.modes[i] = post.mode
		total.value -= post.logEvidence

		// The log-evidence's gradient is the posterior mean of the log-likelihood's gradient (Fisher's identity).
		for j := range post.points {
			post.points[j].probability = post.predictive(post.points[j].oddsAgainst)
		}
		post.derivatives(&own)

		// The person's θ is coupled to the dynamics by their outcomes, and to μ by the prior.
		curvature := own.hessian[theta][theta] + precision
		coupling := own.hessian[theta]
		coupling[theta] = -precision

		// μ now takes θ's place, and the Schur complement takes θ out: H ← H − coupling·couplingᵀ / curvature.
		own.gradient[theta] = precision * (shared[theta] - post.mean)
		own.hessian[theta] = parameters{theta: precision}
		for j := range parameterCount {
			total.gradient[j] += own.gradient[j]
			for k := j; k < parameterCount; k++ {
				total.hessian[j][k] += own.hessian[j][k] - coupling[j]*coupling[k]/curvature
			}
		}
	}

	total.addPrior(&vaguePrior, shared)
	for _, first := range []int{factorB, factorA} {
		if !slices.Contains(pop.factors, first) {
			for i := range perFactor {
				total.hold(first + i)
			}
		}
	}
}

// factorPenalty is the gain in log-evidence that a factor must bring, to pay for its three
// parameters in a likelihood-ratio test at the 1% level.
func factorPenalty() float64 { return distuv.ChiSquared{K: perFactor}.Quantile(0.99) / 2 }

// penalizedLoss is the loss by which populations with different factors and terms are compared.
func (pop *population) penalizedLoss() float64 {
	return pop.loss + factorPenalty()*float64(len(pop.factors)) + pop.terms.occamPenalty
}

func byPenalizedLoss(x, y population) int { return cmp.Compare(x.penalizedLoss(), y.penalizedLoss()) }

// The sizes of the samples, and the efforts below, are empirical.
const (
	fitRecords       = 50_000 // the sample to which a population is fitted; far more than its eight numbers need
	screenRecords    = 8000   // the sample on which every start is tried
	recordsPerPerson = 1000   // the most of one person in a sample, so that the sample holds enough people
	screenSteps      = 8      // taken from every start
	finalistsEach    = 2      // the starts that are fitted further, for each choice of factors
)

// staticEffort is for a population without dynamics.
var staticEffort = effort{passes: 6, steps: 5}

// finalStages are the stages of fitting the finalists. After each stage, a finalist is dropped if its loss is
// above the best by more than the margin, as it is then too far behind to catch up.
var finalStages = []struct {
	effort
	margin float64
}{
	{effort: effort{passes: 1, steps: 3}, margin: 40},
	{effort: effort{passes: 1, steps: 15}, margin: 10},
	{effort: effort{passes: 2, steps: 15}, margin: 0},
}

// selectPopulation fits populations with and without dynamics, and with and without the periods' terms, and returns
// the best. That is the given share of the fit's work.
func selectPopulation(w worker, people panel, share float64) population {
	some := people.sample(fitRecords)
	static := population{shared: vaguePrior.mean, tau: 1, modes: make([]float64, len(some))}
	static.fit(some, staticEffort)
	dynamic := searchDynamics(w, some, static, share/2)
	withoutTerms := slices.MinFunc([]population{static, dynamic}, byPenalizedLoss)

	best := allowForPeriods(w, some, static, withoutTerms, share/2)
	if !best.terms.flat() && some.records() < people.records() {
		// The population has seen only a sample, but its terms are fitted to everyone.
		best.modes = make([]float64, len(people))
		for range wholeLogSteps {
			best.stepTerms(people)
		}
	}
	return best
}

// sample returns about so many records at most: the first recordsPerPerson of evenly spaced people.
func (p panel) sample(records int) (some panel) {
	if p.records() <= records {
		return p
	}
	available := 0
	for _, own := range p {
		available += min(len(own), recordsPerPerson)
	}
	spacing := (available + records - 1) / records
	for i := 0; i < len(p); i += spacing {
		some = append(some, p[i][:min(len(p[i]), recordsPerPerson)])
	}
	return some
}

// searchDynamics adds dynamics to a static population, with its terms held. It tries the factor a alone, b alone and
// both, and returns the best. Each is searched from many starts, since clipping leaves many local optima.
func searchDynamics(w worker, people panel, static population, share float64) population {
	choices := [][]int{{factorA}, {factorB}, {factorB, factorA}}
	share /= float64(len(choices) + len(finalStages))

	few := people.sample(screenRecords)
	var finalists []population
	for _, factors := range choices {
		candidates := static.withStarts(factors)
		w.each(len(candidates), share, func(i int) { candidates[i].fitShared(few, screenSteps) })
		slices.SortStableFunc(candidates, byPenalizedLoss)
		finalists = append(finalists, candidates[:finalistsEach]...)
	}

	for _, stage := range finalStages {
		w.each(len(finalists), share, func(i int) { finalists[i].fit(people, stage.effort) })
		best := slices.MinFunc(finalists, byPenalizedLoss)
		finalists = slices.DeleteFunc(finalists, func(pop population) bool {
			return pop.penalizedLoss() > best.penalizedLoss()+stage.margin
		})
	}
	return finalists[0]
}

// withStarts returns a copy of the population for each distinct start of the given factors.
func (pop *population) withStarts(factors []int) (copies []population) {
	for _, start := range startingDynamics {
		shared := pop.shared
		for _, first := range factors {
			*shared.factor(first) = *start.factor(first)
		}
		if slices.ContainsFunc(copies, func(known population) bool { return known.shared == shared }) {
			continue
		}
		copies = append(copies, population{
			shared:  shared,
			tau:     pop.tau,
			factors: factors,
			terms:   pop.terms,
			modes:   slices.Clone(pop.modes),
		})
	}
	return copies
}

// startingDynamics are the dynamics from which searches start. Each factor forgets quickly,
// slowly or never, and plays push it either way. The choice is empirical.
var startingDynamics = func() (starts []parameters) {
	decays := []struct{ b, a float64 }{{0.3, 0.3}, {0.7, 0.7}, {0.93, 0.93}, {0.3, 0.93}, {1, 0.5}}
	limits := []struct{ b, a fixedPoints }{
		{b: fixedPoints{rested: 0.9, played: 0.1}, a: fixedPoints{rested: 0.1, played: 0.9}}, // plays tire
		{b: fixedPoints{rested: 2, played: -4}, a: fixedPoints{rested: -1, played: 4}},       // plays tire at once
		{b: fixedPoints{rested: 0.1, played: 0.9}, a: fixedPoints{rested: 0.9, played: 0.1}}, // plays help
		{b: fixedPoints{rested: 1.2, played: -1}, a: fixedPoints{rested: 0.9, played: 0.9}},  // b tires, and a only grows
	}
	for _, d := range decays {
		for _, limit := range limits {
			var p parameters
			*p.factor(factorB) = limit.b.withDecay(d.b)
			*p.factor(factorA) = limit.a.withDecay(d.a)
			starts = append(starts, p)
		}
	}
	return starts
}()

// fixedPoints is the values that a factor would tend to without clipping, if always rested or always played.
type fixedPoints struct{ rested, played float64 }

// withDecay returns the parameters of a factor with the decay d. The drift (1 − d)·x leads to the fixed point x.
func (f fixedPoints) withDecay(d float64) [perFactor]float64 {
	const leastPull = 0.02 // Otherwise a factor that never forgets would have no drift.
	pull := max(1-d, leastPull)
	return [perFactor]float64{decay: d, restDrift: pull * f.rested, playDrift: pull * f.played}
}

// termsEffort is for a population with the periods' terms. It is empirical, and
// TestASeasonLeavesThePapersArmsTheirEffect guards it.
var termsEffort = effort{passes: 30, steps: 3}

// wholeLogSteps is how many steps of Newton's method take the terms from a sample to the whole log.
const wholeLogSteps = 4

// allowForPeriods returns the best population with a term for each period, if the terms pass their test. Otherwise it
// returns withoutTerms, which is the best population that has none. static has neither dynamics nor terms.
//
// When people start together, their dynamics make a trend too. So the terms are tested against the dynamics of
// withoutTerms, and are fitted along with dynamics of their own. Those dynamics are kept only if they show within
// periods.
func allowForPeriods(w worker, people panel, static, withoutTerms population, share float64) population {
	candidates := []population{static}
	if withoutTerms.factors != nil {
		candidates = append(candidates, withoutTerms)
	}
	w.each(len(candidates), share/2, func(i int) { candidates[i].fitWithTerms(people) })
	termsAlone := candidates[0]

	best := slices.MinFunc(candidates, byPenalizedLoss)
	if !best.termsAreSignificant(&withoutTerms) {
		w.tick(share / 2)
		hasTrend := termsAlone.termsAreSignificant(&static)
		withoutTerms.likeTrend = hasTrend && !withoutTerms.showsWithinPeriods(&termsAlone, people)
		return withoutTerms
	}

	// The dynamics of withoutTerms were chosen to mimic the periods, so the search is made again.
	searched := searchDynamics(w, people, termsAlone, share/2)
	searched.fitWithTerms(people)
	best = slices.MinFunc([]population{best, searched}, byPenalizedLoss)
	if !best.showsWithinPeriods(&termsAlone, people) {
		return termsAlone
	}
	return best
}

// termsAreSignificant reports whether a population has terms that make it significantly better than one without.
func (pop *population) termsAreSignificant(without *population) bool {
	return !pop.terms.flat() && pop.penalizedLoss()+termsPenalty() < without.penalizedLoss()
}

// showsWithinPeriods reports whether the dynamics pass a factor's test when every period's term is free.
// They can then only gain by telling apart people in the same period, and not by following a trend.
func (pop *population) showsWithinPeriods(static *population, people panel) bool {
	with := pop.loss - pop.periodScores(people).gainOfFreeTerms()
	without := static.loss - static.periodScores(people).gainOfFreeTerms()
	return with+factorPenalty() < without
}

// fitWithTerms alternates between the terms, τ and the shared parameters.
func (pop *population) fitWithTerms(people panel) {
	pop.modes = slices.Clone(pop.modes) // This population is a copy, and the original keeps its own modes.
	for range termsEffort.passes {
		before := pop.penalizedLoss()
		pop.stepTerms(people)
		pop.tau = pop.nextTau(people)
		pop.fitShared(people, termsEffort.steps)
		if math.Abs(pop.penalizedLoss()-before) < populationTolerance {
			return
		}
	}
}

// stepTerms improves the terms by one step, and adds their shift to μ.
func (pop *population) stepTerms(people panel) {
	terms, shift := pop.terms.next(pop.periodScores(people))
	pop.terms = terms
	pop.shared[theta] += shift
}

// periodScores compares each period's outcomes with their probabilities, with each person's θ integrated out.
func (pop *population) periodScores(people panel) *periodScores {
	var scores periodScores
	post := pop.newPosterior()
	for i, records := range people {
		post.update(&pop.shared, pop.tau, records, pop.modes[i])
		pop.modes[i] = post.mode
		for j := range post.points {
			point := &post.points[j]
			scores.add(point.period, point.outcome, post.predictive(point.oddsAgainst))
		}
	}
	return &scores
}
