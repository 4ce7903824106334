package evaluate

import (
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/indicator"
	"cobrah/internal/stats"
)

// Effect is what a contact did in its own round, among the people on some lists. What cannot be estimated is NaN.
type Effect struct {
	Added, Half float64 // to the chance of success, and the half-width of its interval
	Ratio       float64 // of the chances with a contact and without
	// Listed is the places that the lists filled, of the Places that a budget gave them.
	Listed, Places int
	// Support is the fewer of the people with a contact and of those without. It counts those with
	// unequal weights as the number of equal ones that would be as precise: Kish's (Σ w)² / Σ w².
	Support float64
}

// sums are over listed rows, each weighted by one over the chance of what was drawn.
// Its pairs are for the rows without a contact and with one.
type sums struct {
	listed    int
	weights   [2]float64
	successes [2]float64
	residuals [2]float64 // outcomes less their controls
}

// plus returns s + scale × other.
func (s sums) plus(scale float64, other *sums) sums {
	for play := range 2 {
		s.weights[play] += scale * other.weights[play]
		s.successes[play] += scale * other.successes[play]
		s.residuals[play] += scale * other.residuals[play]
	}
	return s
}

// added is the difference of the two weighted means of residuals, which is Hájek's estimator.
func (s sums) added() float64 { return s.residuals[1]/s.weights[1] - s.residuals[0]/s.weights[0] }

func (s sums) rate(play int) float64 { return s.successes[play] / s.weights[play] }

// list adds to a person's sums that they were on a round's list.
func (t *Trial) list(s *sums, p *history.Person, round int) {
	s.listed++
	i, _ := p.Find(round)
	e := p.Events[i]
	if !e.Observed {
		return
	}

	chance := t.chanceOf(e)
	if !e.Played {
		chance = 1 - chance
	}
	weight := 1 / chance
	play := indicator.Int(e.Played)
	outcome := indicator.Float(e.Success)
	s.weights[play] += weight
	s.successes[play] += weight * outcome
	s.residuals[play] += weight * (outcome - float64(t.controls[p][i]))
}

// onePerson is the support of one person, with room for rounding. Leaving them out would leave nobody.
const onePerson = 1.001

// estimate pools the sums of each person.
func estimate(people []sums) Effect {
	var all sums
	var squaredWeights [2]float64
	listed := 0
	for i := range people {
		all = all.plus(1, &people[i])
		listed += people[i].listed
		for play, weight := range people[i].weights {
			squaredWeights[play] += weight * weight
		}
	}
	support := func(play int) float64 { return all.weights[play] * all.weights[play] / squaredWeights[play] }

	e := Effect{
		Added:   all.added(),
		Half:    math.NaN(),
		Ratio:   all.rate(1) / all.rate(0),
		Listed:  listed,
		Support: min(support(0), support(1)),
	}
	if e.Support > onePerson {
		e.Half = jackknifeHalfWidth(all, people, e.Support)
	}
	return e
}

// jackknifeHalfWidth leaves out each of the n people in turn. The jackknife's standard error is n − 1 times that of
// the mean of those n estimates. It is scaled by Student's t, with the degrees of freedom of the support.
func jackknifeHalfWidth(all sums, people []sums, support float64) float64 {
	var estimates stats.Sample
	for i := range people {
		if people[i].weights != [2]float64{} {
			estimates.Add(all.plus(-1, &people[i]).added())
		}
	}
	t := stats.Quantile(max(1, support-1))
	return t * float64(estimates.N-1) * estimates.StandardError()
}
