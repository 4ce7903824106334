package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// population is one set of dynamics for everyone, with θ normal across people.
type population struct {
	shared parameters // its θ is the mean
	spread float64    // of θ
	thetas []float64  // each person's most probable
	loss   float64    // −ln of the evidence, by Laplace's approximation
}

// vague is the belief about what all share. It only settles what data cannot.
var vague = prior{
	centre: parameters{0.5, 0.5, 0, 0, 0.5, 0, 0},
	spread: parameters{3, 1, 1, 1, 1, 1, 1},
}

// bestTheta returns the most probable θ given the rest of p, and the curvature there.
func bestTheta(p parameters, steps person, spread, start float64, offsets *[]float64) (best, curvature float64) {
	successes, own := 0.0, (*offsets)[:0]
	p.walk(steps, func(s *step, b, a *factor) {
		own, successes = append(own, math.Exp(a.value-b.value)), successes+s.outcome
	})
	*offsets, best = own, start
	for range 50 {
		slope, scale := (best-p[theta])/(spread*spread)-successes, math.Exp(-best)
		curvature = 1 / (spread * spread)
		for _, offset := range own {
			mean := 1 / (1 + scale*offset)
			slope, curvature = slope+mean, curvature+mean*(1-mean)
		}
		if best -= min(max(slope/curvature, -1), 1); math.Abs(slope/curvature) < 1e-4 {
			break
		}
	}
	return best, curvature
}

// expand is the loss of shared parameters with each person's θ at its best.
func (pop *population) expand(all []person, shared *parameters) (total quadratic) {
	var offsets []float64
	precision := 1 / (pop.spread * pop.spread)
	for i, steps := range all {
		own := *shared
		own[theta], _ = bestTheta(*shared, steps, pop.spread, pop.thetas[i], &offsets)
		pop.thetas[i] = own[theta]
		q := own.expand(steps)
		off := own[theta] - shared[theta]
		total.value += q.value + precision*off*off/2
		// The mean now takes θ's place, and the Schur complement takes θ out.
		coupling, curvature := q.matrix[theta], q.matrix[theta][theta]+precision
		coupling[theta], q.gradient[theta], q.matrix[theta] = -precision, -precision*off, parameters{precision}
		for j := range size {
			total.gradient[j] += q.gradient[j]
			for k := j; k < size; k++ {
				total.matrix[j][k] += q.matrix[j][k] - coupling[j]*coupling[k]/curvature
			}
		}
	}
	return total
}

// settle alternates between the shared parameters and the spread of θ.
func (pop *population) settle(all []person, belief *prior, passes, steps int) {
	for range passes {
		pop.shared, pop.loss = descend(pop.shared, steps, func(p *parameters) quadratic {
			q := pop.expand(all, p)
			q.addPrior(belief, p)
			return q
		})
		// MacKay's update, with one imagined person at 0.3 to keep it above 0.
		squares, informed := 0.09, 1.0
		var offsets []float64
		for i, steps := range all {
			var curvature float64
			pop.thetas[i], curvature = bestTheta(pop.shared, steps, pop.spread, pop.thetas[i], &offsets)
			ratio := curvature * pop.spread * pop.spread
			squares, informed = squares+math.Pow(pop.thetas[i]-pop.shared[theta], 2), informed+1-1/ratio
			pop.loss += math.Log(ratio) / 2
		}
		pop.spread = math.Sqrt(squares / informed)
	}
}

// fitPopulation keeps dynamics only if a likelihood-ratio test at the 1% level
// prefers them to none.
func fitPopulation(w worker, all []person, share float64) (pop population, dynamic bool) {
	none := vague
	for i := forB; i < size; i++ {
		none.spread[i] = 1e-6
	}
	static := population{shared: vague.centre, spread: 1, thetas: make([]float64, len(all))}
	static.settle(all, &none, 8, 10)
	copy(static.shared[forB:], vague.centre[forB:])

	tries := make([]population, len(starts))
	w.each(len(tries), share*0.7, func(i int) {
		tries[i] = population{shared: starts[i], spread: static.spread, thetas: slices.Clone(static.thetas)}
		tries[i].shared[theta] = static.shared[theta]
		tries[i].settle(all, &vague, 1, 10)
	})
	byLoss := func(a, b population) int { return cmp.Compare(a.loss, b.loss) }
	slices.SortStableFunc(tries, byLoss)
	w.each(2, share*0.3, func(i int) { tries[i].settle(all, &vague, 3, 15) })
	if best := slices.MinFunc(tries[:2], byLoss); w.ctx.Err() == nil && 2*(static.loss-best.loss) > (distuv.ChiSquared{K: size - 1}).Quantile(0.99) {
		return best, true
	}
	return static, false
}
