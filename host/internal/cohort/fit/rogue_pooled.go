package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// priorWidths are the choices of how far a person's dynamics may stray from the population's. Each is the standard
// deviation of a normal prior, and 0 gives everyone the same dynamics. The choices are empirical.
var priorWidths = []float64{0, narrowPrior, 0.2, 0.6}

// narrowPrior keeps a person so near the population that no other start is tried.
const narrowPrior = 0.05

// Each width is first tried on a pilot, which is one person in pilotSpacing. If the pilot has at least
// leastPilot people, a width that clearly harms them is not tried on the rest.
const (
	pilotSpacing = 5
	leastPilot   = 100
)

// These are shares of the pooled method's work, for showing progress. It fits two populations.
const (
	populationShare = 0.2
	widthShare      = 0.4
	peopleShare     = 0.2
)

// pooledMethod lets people inform each other's arms. It keeps each population that it has fitted, since a fit and
// the second fit that tests it have one in common. Of any two panels that it is given, one must hold the other,
// so that a panel is known by its number of records.
type pooledMethod struct {
	worker      worker
	populations map[int]population // by the number of records
}

// fit fits a panel whose longest series spans the given number of rounds. It fits a population,
// and then each person, under the width of prior that predicts the last rounds best.
func (m *pooledMethod) fit(people panel, rounds int) *rogueModel {
	early := people.upTo(rounds - validationRounds(rounds))
	pop := m.population(people)
	width := m.choosePriorWidth(early, people, !pop.terms.flat())

	fitted := make([]parameters, len(people))
	m.worker.each(len(people), peopleShare, func(i int) { fitted[i] = pop.fitPerson(people[i], width) })

	switch {
	case width > 0:
		return newRogueModel(fitted, "personal", &pop)
	case pop.factors != nil:
		return newRogueModel(fitted, "shared", &pop)
	}
	return newRogueModel(fitted, "none", &pop)
}

// population returns a panel's population, which it fits only once.
func (m *pooledMethod) population(people panel) population {
	pop, known := m.populations[people.records()]
	if known {
		m.worker.tick(populationShare)
		return pop
	}
	pop = selectPopulation(m.worker, people, populationShare)
	m.populations[people.records()] = pop
	return pop
}

// choosePriorWidth fits the early records under each width, and tests each fit on the later records.
// A wider prior must be clearly better than the best narrower one.
func (m *pooledMethod) choosePriorWidth(early, all panel, periodsMatter bool) (best float64) {
	pop := m.population(early)

	// The forecasts are told how the later periods went, so that no width wins by mimicking those periods.
	var later calibration
	if periodsMatter {
		forecasts := make([][]forecast, len(all))
		m.worker.each(len(all), 0, func(i int) {
			p := pop.fitPerson(early[i], 0)
			forecasts[i] = p.forecasts(all[i], len(early[i]))
		})
		later = calibrate(forecasts)
	}

	order := pilotFirst(len(all))
	pilot := len(all) / pilotSpacing
	shareEach := widthShare / float64(len(priorWidths)*len(all))

	var bestLosses []float64
	for _, width := range priorWidths {
		losses := make([]float64, len(all)) // by a person's place in the order
		test := func(from, to int) {
			m.worker.each(to-from, shareEach*float64(to-from), func(k int) {
				i := order[from+k]
				p := pop.fitPerson(early[i], width)
				losses[from+k] = later.totalLoss(p.forecasts(all[i], len(early[i])))
			})
		}

		test(0, pilot)
		if bestLosses != nil && pilot >= leastPilot && clearlyLower(bestLosses[:pilot], losses[:pilot]) {
			m.worker.tick(shareEach * float64(len(all)-pilot))
			continue
		}
		test(pilot, len(all))
		if bestLosses == nil || clearlyLower(losses, bestLosses) {
			best, bestLosses = width, losses
		}
	}
	return best
}

// pilotFirst orders the numbers of so many people, with those of the pilot first.
func pilotFirst(people int) (order []int) {
	for first := range pilotSpacing {
		for i := first; i < people; i += pilotSpacing {
			order = append(order, i)
		}
	}
	return order
}

// clearlyLower reports whether people's losses are lower than their other losses by more than a standard
// error. For one person, any fall will do.
func clearlyLower(losses, than []float64) bool {
	gains := floats.SubTo(make([]float64, len(losses)), than, losses)
	if len(gains) == 1 {
		return gains[0] > 0
	}
	mean, deviation := stat.MeanStdDev(gains, nil)
	return mean > deviation/math.Sqrt(float64(len(gains)))
}

// personTolerance is the gain in log-posterior below which a person's search ends. It is empirical.
const personTolerance = 1e-3

// personStages are the stages of a person's search. Each keeps the best few candidates, and takes so many further
// steps from each. They are empirical.
var personStages = []struct{ keep, steps int }{
	{keep: math.MaxInt, steps: 4},
	{keep: 4, steps: 10},
	{keep: 1, steps: 40},
}

// fitPerson returns a person's most probable parameters, under a normal prior of the given width around the
// population's. It searches from many starts, since clipping leaves many local optima.
func (pop *population) fitPerson(records series, width float64) parameters {
	post := pop.newPosterior()
	own := pop.shared
	post.update(&own, pop.tau, records, own[theta])
	own[theta] = post.predictiveTheta()
	if width == 0 {
		return own
	}

	prior := normalPrior{mean: pop.shared}
	for i := range prior.deviation {
		prior.deviation[i] = width
	}
	// Other dynamics shift b − a, and θ must be free to make up for that shift.
	prior.deviation[theta] = math.Hypot(pop.tau, width)
	loss := func(p *parameters, q *quadratic) {
		post.follow(p, records)
		post.lossAndDerivatives(p[theta], q)
		q.addPrior(&prior, p)
	}

	type candidate struct {
		parameters parameters
		loss       float64
	}
	candidates := []candidate{{parameters: own}}
	if width > narrowPrior {
		for _, start := range startingDynamics {
			start[theta] = pop.shared[theta]
			post.findMode(&start, prior.deviation[theta], records, own[theta])
			start[theta] = post.mode
			candidates = append(candidates, candidate{parameters: start})
		}
	}

	for _, stage := range personStages {
		candidates = candidates[:min(len(candidates), stage.keep)]
		for i := range candidates {
			c := &candidates[i]
			c.parameters, c.loss = levenbergMarquardt(c.parameters, stage.steps, personTolerance, loss)
		}
		slices.SortStableFunc(candidates, func(x, y candidate) int { return cmp.Compare(x.loss, y.loss) })
	}
	return candidates[0].parameters
}
