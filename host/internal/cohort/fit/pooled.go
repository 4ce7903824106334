package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// freedoms are the choices for how far a person's dynamics may stray from the
// population's: the standard deviation of a normal prior.
var freedoms = []float64{0, 0.05, 0.2, 0.6}

// fitted is the result of a method.
type fitted struct {
	people   []parameters
	dynamics string // "none", "shared" or "personal"
}

// pooling is the method that shares strength. It keeps each population that it has fitted, by the
// number of steps, since a fit and its check need one in common.
type pooling map[int]population

// population is that of the given steps. Of two sets of steps that it is given, one must hold the other.
func (known pooling) population(w worker, all []person, share float64) population {
	steps := 0
	for _, p := range all {
		steps += len(p)
	}
	if _, ok := known[steps]; ok {
		w.tick(share)
	} else {
		known[steps] = fitPopulation(w, all, share)
	}
	return known[steps]
}

// fit fits a population, then gives each person as much freedom as predicts
// best. That is judged on the last fifth of people's own rounds, fitting the others.
func (known pooling) fit(w worker, all []person, rounds int) fitted {
	split := rounds - checkRounds(rounds)
	early := upTo(all, func(int) int { return split })
	pop := known.population(w, early, 0.2)
	// Every fifth person goes first. Where these are many, a freedom that clearly harms them is not tried on the rest.
	var order []int
	for first := range 5 {
		for i := first; i < len(all); i += 5 {
			order = append(order, i)
		}
	}
	pilot := len(all) / 5
	var freedom float64
	var least []float64
	for _, candidate := range freedoms {
		losses, share := make([]float64, len(all)), 0.4/float64(len(freedoms)*len(all))
		try := func(from, to int) {
			w.each(to-from, share*float64(to-from), func(k int) {
				i := order[from+k]
				p := pop.personal(early[i], candidate)
				losses[from+k] = p.loss(all[i], len(early[i]))
			})
		}
		if try(0, pilot); least != nil && pilot >= 100 && clearlyLower(least[:pilot], losses[:pilot]) {
			w.tick(share * float64(len(all)-pilot))
			continue
		}
		if try(pilot, len(all)); least == nil || clearlyLower(losses, least) {
			freedom, least = candidate, losses
		}
	}

	pop = known.population(w, all, 0.2)
	result := fitted{make([]parameters, len(all)), "none"}
	w.each(len(all), 0.2, func(i int) { result.people[i] = pop.personal(all[i], freedom) })
	if freedom > 0 {
		result.dynamics = "personal"
	} else if pop.factors != nil {
		result.dynamics = "shared"
	}
	return result
}

// clearlyLower reports whether people's losses fall by more than a standard
// error. For one person, any fall will do.
func clearlyLower(losses, than []float64) bool {
	gains := floats.SubTo(make([]float64, len(losses)), than, losses)
	mean, deviation := stat.MeanStdDev(gains, nil)
	if len(gains) == 1 {
		deviation = 0
	}
	return mean > deviation/math.Sqrt(float64(len(gains)))
}

// personal returns a person's most probable parameters.
func (pop *population) personal(steps person, freedom float64) parameters {
	var post posterior
	own := pop.shared
	post.update(&own, pop.spread, steps, own[theta])
	if own[theta] = post.predictive(); freedom == 0 {
		return own
	}
	// Other dynamics shift b − a, which θ must be free to make up for.
	belief := prior{centre: pop.shared, spread: parameters{math.Hypot(pop.spread, freedom), freedom, freedom, freedom, freedom, freedom, freedom}}
	expand := func(p *parameters, q *quadratic) {
		post.follow(p, steps)
		post.at(p[theta], q)
		q.addPrior(&belief, p)
	}
	type try struct {
		parameters
		loss float64
	}
	tries := []try{{parameters: own}}
	if freedom > freedoms[1] {
		for _, start := range starts {
			start[theta] = pop.shared[theta]
			post.peak(&start, belief.spread[theta], steps, own[theta])
			start[theta] = post.mode
			tries = append(tries, try{parameters: start})
		}
	}
	// Each stage takes the best few further.
	for _, stage := range []struct{ keep, steps int }{{len(tries), 4}, {4, 10}, {1, 40}} {
		tries = tries[:min(len(tries), stage.keep)]
		for j := range tries {
			tries[j].parameters, tries[j].loss = descend(tries[j].parameters, stage.steps, 1e-3, expand)
		}
		slices.SortStableFunc(tries, func(a, b try) int { return cmp.Compare(a.loss, b.loss) })
	}
	return tries[0].parameters
}
