package roguefit

import (
	"cmp"
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/series"
)

// personGain is the gain in log-likelihood at which a person's search ends. It is empirical, as are the stages.
const personGain = 1e-3

// personStages each take the best few candidates further.
var personStages = []struct{ keep, steps int }{
	{keep: math.MaxInt, steps: 4},
	{keep: 4, steps: 10},
	{keep: 1, steps: 40},
}

// candidate is one of a person's local searches.
type candidate struct {
	parameters parameters
	loss       float64
}

// fitPerson returns a person's most probable parameters, given how far they may stray from the population's.
func (pop *population) fitPerson(steps series.Person, freedom float64) parameters {
	post := pop.newPosterior()
	own := pop.shared
	post.update(&own, pop.spread, steps, own[theta])
	own[theta] = post.predictiveTheta()
	if freedom == 0 {
		return own
	}

	belief := prior{mean: pop.shared}
	for i := range belief.deviation {
		belief.deviation[i] = freedom
	}
	// Other dynamics shift b − a, which θ must be free to make up for.
	belief.deviation[theta] = math.Hypot(pop.spread, freedom)
	expand := func(p *parameters, q *quadratic) {
		post.follow(p, steps)
		post.expand(p[theta], q)
		q.addPrior(&belief, p)
	}

	candidates := []candidate{{parameters: own}}
	if freedom > smallFreedom {
		for _, start := range starts {
			start[theta] = pop.shared[theta]
			post.findMode(&start, belief.deviation[theta], steps, own[theta])
			start[theta] = post.mode
			candidates = append(candidates, candidate{parameters: start})
		}
	}

	for _, stage := range personStages {
		candidates = candidates[:min(len(candidates), stage.keep)]
		for i := range candidates {
			c := &candidates[i]
			c.parameters, c.loss = levenbergMarquardt(c.parameters, stage.steps, personGain, expand)
		}
		slices.SortStableFunc(candidates, func(x, y candidate) int { return cmp.Compare(x.loss, y.loss) })
	}
	return candidates[0].parameters
}
