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
	Listed      int     // places on the lists
	// Support is the fewer of the people with a contact and of those without. It counts
	// those with unequal weights as the number of equal ones that would be as precise.
	Support float64
}

// sums are over rows without a contact and with one, each weighted by one over the chance of what was drawn.
type sums struct {
	listed                       int
	weight, successes, surprises [2]float64 // a surprise is an outcome less its control
}

func (s sums) plus(scale float64, other *sums) sums {
	for play := range 2 {
		s.weight[play] += scale * other.weight[play]
		s.successes[play] += scale * other.successes[play]
		s.surprises[play] += scale * other.surprises[play]
	}
	return s
}

func (s sums) added() float64 { return s.surprises[1]/s.weight[1] - s.surprises[0]/s.weight[0] }

// add puts a person on a round's list.
func (t *Trial) add(s *sums, p *history.Person, round int) {
	i, _ := p.Find(round)
	e := p.Events[i]
	if s.listed++; !e.Observed {
		return
	}
	play, outcome, weight := indicator.Int(e.Played), indicator.Float(e.Success), 1/(1-t.chanceOf(e))
	if e.Played {
		weight = 1 / t.chanceOf(e)
	}
	s.weight[play] += weight
	s.successes[play] += weight * outcome
	s.surprises[play] += weight * (outcome - float64(t.controls[p][i]))
}

// estimate is the difference of two weighted means (Hájek's estimator). Its interval is the jackknife's that
// leaves out one person at a time, with the degrees of freedom of the support.
func estimate(people []sums) (e Effect) {
	var all sums
	var squares [2]float64
	for i := range people {
		all, e.Listed = all.plus(1, &people[i]), e.Listed+people[i].listed
		for play, weight := range people[i].weight {
			squares[play] += weight * weight
		}
	}
	e.Added, e.Half = all.added(), math.NaN()
	e.Ratio = all.successes[1] / all.weight[1] / (all.successes[0] / all.weight[0])
	if e.Support = min(all.weight[0]*all.weight[0]/squares[0], all.weight[1]*all.weight[1]/squares[1]); !(e.Support > 1.001) {
		return e
	}
	var without stats.Sample
	for i := range people {
		if people[i].weight != [2]float64{} {
			without.Add(all.plus(-1, &people[i]).added())
		}
	}
	e.Half = stats.Quantile(max(1, e.Support-1)) * float64(without.N-1) * without.StandardError()
	return e
}
