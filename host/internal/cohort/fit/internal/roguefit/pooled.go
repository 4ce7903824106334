package roguefit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// A freedom is how far a person's dynamics may stray from the population's:
// the standard deviation of a normal prior. The choices are empirical.
var freedoms = []float64{0, smallFreedom, 0.2, 0.6}

// smallFreedom keeps a person so near the population that no other start is tried.
const smallFreedom = 0.05

// One person in pilotSpacing is tried first. If these are at least
// leastPilot, a freedom that clearly harms them is not tried on the rest.
const (
	pilotSpacing = 5
	leastPilot   = 100
)

// The shares of a fit's work, for showing progress. There are two populations.
const (
	populationShare = 0.2
	freedomShare    = 0.4
	peopleShare     = 0.2
)

// Pooled is the method that shares strength. It keeps each population that it has fitted, since a fit and its
// check need one in common. Of any two sets of steps that it is given, one must hold the other.
type Pooled struct {
	worker      Worker
	populations map[int]population // by the number of steps
}

// NewPooled returns the method, for one log.
func NewPooled(w Worker) *Pooled { return &Pooled{worker: w, populations: map[int]population{}} }

// Fit fits steps that span so many of people's own rounds. It fits a
// population, and then gives each person as much freedom as predicts best.
func (m *Pooled) Fit(all series.People, rounds int) *Model {
	early := all.UpTo(rounds - series.CheckRounds(rounds))
	pop := m.population(all)
	freedom := m.chooseFreedom(early, all, !pop.terms.Flat())

	people := make([]parameters, len(all))
	m.worker.each(len(all), peopleShare, func(i int) { people[i] = pop.fitPerson(all[i], freedom) })

	switch {
	case freedom > 0:
		return newModel(people, "personal", &pop)
	case pop.factors != nil:
		return newModel(people, "shared", &pop)
	}
	return newModel(people, "none", &pop)
}

func (m *Pooled) population(all series.People) population {
	pop, known := m.populations[all.Steps()]
	if known {
		m.worker.Tick(populationShare)
		return pop
	}
	pop = selectPopulation(m.worker, all, populationShare)
	m.populations[all.Steps()] = pop
	return pop
}

// chooseFreedom fits the early steps with each freedom, and tests them on the rest.
// A larger freedom must be clearly better than the best smaller one.
func (m *Pooled) chooseFreedom(early, all series.People, periodsMatter bool) (best float64) {
	pop := m.population(early)
	var later periods.Calibration
	if periodsMatter {
		later = m.calibrate(&pop, early, all)
	}

	order := pilotFirst(len(all))
	pilot := len(all) / pilotSpacing
	shareEach := freedomShare / float64(len(freedoms)*len(all))

	var bestLosses []float64
	for _, freedom := range freedoms {
		losses := make([]float64, len(all)) // by the place in order
		test := func(from, to int) {
			m.worker.each(to-from, shareEach*float64(to-from), func(k int) {
				i := order[from+k]
				p := pop.fitPerson(early[i], freedom)
				losses[from+k] = later.Loss(p.forecasts(all[i], len(early[i])))
			})
		}

		test(0, pilot)
		if bestLosses != nil && pilot >= leastPilot && clearlyLower(bestLosses[:pilot], losses[:pilot]) {
			m.worker.Tick(shareEach * float64(len(all)-pilot))
			continue
		}
		test(pilot, len(all))
		if bestLosses == nil || clearlyLower(losses, bestLosses) {
			best, bestLosses = freedom, losses
		}
	}
	return best
}

// calibrate finds how the periods after the early steps went, so that no freedom wins by mimicking them.
func (m *Pooled) calibrate(pop *population, early, all series.People) periods.Calibration {
	forecasts := make([][]periods.Forecast, len(all))
	m.worker.each(len(all), 0, func(i int) {
		p := pop.fitPerson(early[i], 0)
		forecasts[i] = p.forecasts(all[i], len(early[i]))
	})
	return periods.Calibrate(forecasts)
}

// pilotFirst orders so many people so that those of the pilot come first.
func pilotFirst(people int) (order []int) {
	for first := range pilotSpacing {
		for i := first; i < people; i += pilotSpacing {
			order = append(order, i)
		}
	}
	return order
}

// clearlyLower reports whether people's losses fall by more than a standard
// error. For one person, any fall will do.
func clearlyLower(losses, than []float64) bool {
	gains := floats.SubTo(make([]float64, len(losses)), than, losses)
	if len(gains) == 1 {
		return gains[0] > 0
	}
	mean, deviation := stat.MeanStdDev(gains, nil)
	return mean > deviation/math.Sqrt(float64(len(gains)))
}
