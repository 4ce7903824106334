package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// population is one set of dynamics for everyone, with θ normal across people.
type population struct {
	shared  parameters // its θ is the mean
	spread  float64    // of θ
	factors []int      // those of forB and forA that move
	modes   []float64  // of θ, for each person in the sample at work
	loss    float64    // −ln of the evidence
	settled bool       // whether the last pass hardly changed that
}

// vague is the belief about what all share. It only settles what data cannot.
var vague = prior{
	centre: parameters{0.5, 0.5, 0, 0, 0.5, 0, 0},
	spread: parameters{3, 1, 1, 1, 1, 1, 1},
}

// expand is the loss of shared parameters with each person's θ integrated out.
func (pop *population) expand(all []person, shared *parameters, total *quadratic) {
	var post posterior
	var q quadratic
	*total = quadratic{}
	precision := 1 / (pop.spread * pop.spread)
	for i, steps := range all {
		post.update(shared, pop.spread, steps, pop.modes[i])
		pop.modes[i] = post.mode
		for j := range post.outcomes {
			post.outcomes[j].mean = post.chance(post.outcomes[j].against)
		}
		post.expand(&q)
		total.value += post.loss
		// The mean now takes θ's place, and the Schur complement takes θ out.
		coupling, curvature := q.matrix[theta], q.matrix[theta][theta]+precision
		coupling[theta], q.gradient[theta], q.matrix[theta] = -precision, precision*(shared[theta]-post.mean), parameters{precision}
		for j := range size {
			total.gradient[j] += q.gradient[j]
			for k := j; k < size; k++ {
				total.matrix[j][k] += q.matrix[j][k] - coupling[j]*coupling[k]/curvature
			}
		}
	}
	total.addPrior(&vague, shared)
	for _, still := range []int{forB, forA} {
		for i := still; i < still+3 && !slices.Contains(pop.factors, still); i++ {
			total.hold(i)
		}
	}
}

// descend improves the shared parameters. A gain in log-likelihood of 0.05 tells no two fits apart.
func (pop *population) descend(all []person, steps int) {
	pop.shared, pop.loss = descend(pop.shared, steps, 0.05, func(p *parameters, q *quadratic) { pop.expand(all, p, q) })
}

// settle alternates between the spread of θ and the shared parameters.
func (pop *population) settle(all []person, passes, steps int) {
	var post posterior
	for range passes {
		before := pop.spread
		// MacKay's update, with one imagined person at 0.3 to keep it above 0.
		squares, informed := 0.09, 1.0
		for i, steps := range all {
			post.update(&pop.shared, pop.spread, steps, pop.modes[i])
			squares += (post.mean - pop.shared[theta]) * (post.mean - pop.shared[theta])
			informed += max(0, 1-post.variance/(pop.spread*pop.spread))
		}
		pop.spread = math.Sqrt(squares / informed)
		if pop.settled && math.Abs(pop.spread-before) < 0.003*before {
			pop.spread = before
			return
		}
		loss := pop.loss
		pop.descend(all, steps)
		pop.settled = math.Abs(pop.loss-loss) < 0.5
	}
}

// sample returns at most about so many steps: the first thousand of evenly spaced people.
func sample(all []person, steps int) (some []person) {
	const each = 1000
	total := 0
	for _, p := range all {
		total += len(p)
	}
	if total <= steps {
		return all
	}
	total = 0
	for _, p := range all {
		total += min(len(p), each)
	}
	for i := 0; i < len(all); i += (total + steps - 1) / steps {
		some = append(some, all[i][:min(len(all[i]), each)])
	}
	return some
}

// fitPopulation tries no dynamics, b alone, a alone, and both. Each factor must
// earn its three parameters by a likelihood-ratio test at the 1% level.
func fitPopulation(w worker, all []person, share float64) population {
	all = sample(all, 50_000) // far more than eight numbers need
	static := population{shared: vague.centre, spread: 1, modes: make([]float64, len(all))}
	static.settle(all, 6, 5)
	price := distuv.ChiSquared{K: 3}.Quantile(0.99) / 2
	priced := func(pop population) float64 { return pop.loss + price*float64(len(pop.factors)) }
	byLoss := func(a, b population) int { return cmp.Compare(priced(a), priced(b)) }
	few, finalists := sample(all, 8000), []population{}
	for _, factors := range [][]int{{forA}, {forB}, {forB, forA}} {
		var tries []population
		for _, start := range starts {
			try := population{shared: static.shared, spread: static.spread, factors: factors, modes: slices.Clone(static.modes)}
			for _, f := range factors {
				copy(try.shared[f:f+3], start[f:])
			}
			if !slices.ContainsFunc(tries, func(known population) bool { return known.shared == try.shared }) {
				tries = append(tries, try)
			}
		}
		w.each(len(tries), share/6, func(i int) { tries[i].descend(few, 8) })
		slices.SortStableFunc(tries, byLoss)
		finalists = append(finalists, tries[:2]...)
	}
	// Each stage drops those that are too far behind to catch up.
	for _, stage := range []struct {
		passes, steps int
		behind        float64
	}{{1, 3, 40}, {1, 15, 10}, {2, 15, 0}} {
		w.each(len(finalists), share/6, func(i int) { finalists[i].settle(all, stage.passes, stage.steps) })
		best := priced(slices.MinFunc(finalists, byLoss))
		finalists = slices.DeleteFunc(finalists, func(pop population) bool { return priced(pop) > best+stage.behind })
	}
	return slices.MinFunc([]population{static, finalists[0]}, byLoss)
}
