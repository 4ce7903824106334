package main

// This file fits the prior to all arms, by Laplace's approximation to the marginal likelihood. Each step first puts
// every sampled arm's posterior on the current prior, by a Newton step on its weights. It then improves the prior,
// given those posteriors (population.go).

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// refitGrowth is the factor by which the number of rounds grows between fits, so that their cost a round falls.
	refitGrowth = 1.5
	// routineSteps is how many steps such a fit takes. A few are enough, as each fit starts from the last.
	routineSteps = 3
	// maxSampledArms is the most arms that the prior is fitted to. The prior's means are then off by about 1% of the
	// spread between arms.
	maxSampledArms = 10_000
)

// fitIfDue fits the prior after a round, if that is due.
func (l *learner) fitIfDue() {
	if l.rounds < l.nextFit {
		return
	}
	l.fit(routineSteps)
	l.nextFit = int(math.Ceil(refitGrowth * float64(l.rounds)))
	if l.rounds < rememberedRounds {
		l.nextFit = min(l.nextFit, rememberedRounds)
	}
}

// fit takes some steps towards the prior under which all outcomes are likeliest, and then bases every arm's posterior
// on that prior.
func (l *learner) fit(steps int) {
	if l.history != nil {
		l.updateAims()
	}
	f := newFitter(l)
	sample := l.sample()
	for step := 0; step < steps && len(sample) > 0; step++ {
		f.step(sample)
	}
	for i := range l.arms {
		f.updatePosterior(i)
	}
	l.revision++
}

// sample returns the arms that have outcomes, or a fixed random choice of them if they are many.
func (l *learner) sample() (arms []int) {
	for i := range l.arms {
		if l.arms[i].outcomes > 0 {
			arms = append(arms, i)
		}
	}
	if len(arms) > maxSampledArms {
		rng := rand.New(rand.NewPCG(1, 1))
		rng.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
		arms = arms[:maxSampledArms]
		slices.Sort(arms)
	}
	return arms
}

// fitter holds the working memory of a fit, which is refilled for each arm.
type fitter struct {
	*learner
	// gradient and information are the first derivative of the arm's log-likelihood by its weights, and minus the
	// second, at the posterior's mean. updatePosterior overwrites the first with the mean's step, and the second with
	// R.
	gradient    *mat.VecDense
	information *mat.SymDense
	root        *mat.TriDense // R, in the memory of information
	square      *mat.Dense    // a full copy of R, or of the posterior's covariance
	offset      *mat.VecDense // the result of offsetFrom
	rows        []designRow   // the arm's remembered outcomes
	past        armPast       // the arm's past, as its rounds are replayed
	design      *mat.Dense    // the arm's regressors in each remembered round
}

// designRow is one remembered outcome of an arm: its round, its regressors x, and its score and information.
type designRow struct {
	round              int
	x                  []float64
	score, information float64
}

func newFitter(l *learner) *fitter {
	size := len(l.x)
	shared := make([]float64, size*size)
	return &fitter{
		learner:     l,
		gradient:    mat.NewVecDense(size, nil),
		information: mat.NewSymDense(size, shared),
		root:        mat.NewTriDense(size, mat.Upper, shared),
		square:      mat.NewDense(size, size, nil),
		offset:      mat.NewVecDense(size, nil),
		past:        armPast{exposures: make([]exposure, l.playActions)},
		design:      mat.NewDense(len(l.history)+1, size, nil),
	}
}

// step is one step of a fit. It updates the sampled arms' posteriors under the prior, and then the prior and the
// remembered round effects under those posteriors.
func (f *fitter) step(sample []int) {
	size := len(f.x)
	population := newPopulationSums(f.prior, len(f.features))
	effects := make([]roundEffectSums, min(f.rounds, len(f.history)))
	for t := range effects {
		effects[t].coupling = mat.NewVecDense(size, nil)
	}
	var residuals varianceEstimate
	for _, i := range sample {
		f.updatePosterior(i)
		f.arms[i].copyRoot(f.root)
		lapack64.Potri(f.root.RawTriangular())
		covariance := f.information // Potri has inverted RᵀR in that memory
		population.add(f.offsetFrom(f.prior, i), covariance, f.featuresOf(i))
		f.sumRows(covariance, effects, &residuals)
	}

	weight := population.finish()
	b := f.prior.featureSlopes
	if len(f.features) > 0 {
		b.slopes = f.fitSlopes(sample, population, weight)
	}
	variance := f.effects.variance()
	for t := range effects {
		effects[t].eliminate(population, f.history[t].effect, variance)
	}
	f.holdAim(population)
	coefficients, uncertainty := fitCoefficients(population, f.groups)
	if f.history != nil {
		change := floats.SubTo(make([]float64, size), coefficients, f.prior.coefficients)
		coefficients[level] += f.moveRoundEffects(effects, change)
		f.residuals = residuals
	}

	// A new arm's weights are uncertain because arms differ, and also because m is uncertain. The second part makes
	// the policy try what no arm has tried, such as a long rest.
	covariance := fitCovariance(population.scatter, weight, f.groups, coefficients)
	addBlock(covariance, 0, 1, uncertainty)
	f.prior = newPrior(coefficients, b, covariance)
}

// sumRows adds what the current arm's remembered outcomes say of the round effects and of the dispersion. covariance is
// Cᵢ, that of the arm's posterior.
func (f *fitter) sumRows(covariance *mat.SymDense, effects []roundEffectSums, residuals *varianceEstimate) {
	if len(f.rows) == 0 {
		return
	}
	size := len(f.x)
	effectiveDegrees := float64(size) // those that the arm's weights use up: size − trace(Cᵢ·Σ⁻¹)
	for i := range size {
		for j := range size {
			f.square.Set(i, j, covariance.At(i, j))
			effectiveDegrees -= covariance.At(i, j) * f.prior.precision.At(i, j)
		}
	}
	free := max(0, 1-effectiveDegrees/float64(len(f.rows))) // each residual's share of a degree of freedom

	dispersion := f.dispersion()
	for _, r := range f.rows {
		effect := &effects[r.round]
		effect.score += r.score
		effect.information += r.information
		for j, x := range r.x {
			if x != 0 {
				floats.AddScaled(effect.coupling.RawVector().Data, r.information*x, f.square.RawRowView(j))
			}
		}
		residual := r.score * dispersion
		residuals.add(residual*residual, free*r.information*dispersion)
	}
}

// moveRoundEffects takes the round effects' part of the Newton step, given the change in m. It then centres the effects
// on 0, and returns the mean that it took off, which belongs to the level.
func (f *fitter) moveRoundEffects(effects []roundEffectSums, change []float64) (mean float64) {
	variance := f.effects.variance()
	weights := 0.0
	for t := range effects {
		f.history[t].effect += clamp(effects[t].step(change, variance), maxStep)
		weight := effects[t].information / (effects[t].information + 1/variance)
		mean += weight * f.history[t].effect
		weights += weight
	}
	if weights > 0 {
		mean /= weights
	}

	f.effects = newRoundEffects(f.modelSetting)
	for t := range effects {
		if effects[t].information > 0 {
			f.history[t].effect -= mean
		}
		f.effects.add(f.history[t].effect, effects[t].information, variance)
	}
	return mean
}

// offsetFrom returns wᵢ − mᵢ: how far the posterior mean of arm i lies from its mean under a prior. The result is valid
// until the next call.
func (f *fitter) offsetFrom(p *prior, i int) *mat.VecDense {
	offset := f.offset.RawVector().Data
	p.meanOf(offset, f.featuresOf(i))
	floats.SubTo(offset, f.arms[i].mean, offset)
	return f.offset
}

// updatePosterior bases the posterior of arm i on the latest prior N(mᵢ, Σ). With the gradient g and the information H
// of the arm's log-likelihood, it takes one Newton step:
//
//	precision = H + Σ⁻¹
//	wᵢ       += precision⁻¹·(g − Σ⁻¹(wᵢ − mᵢ))
//
// It leaves the arm's remembered outcomes in rows, with their scores after that step.
func (f *fitter) updatePosterior(i int) {
	arm := &f.arms[i]
	f.rows = f.rows[:0]
	if arm.outcomes == 0 {
		f.resetToPrior(i)
		return
	}
	if f.history != nil {
		f.replay(i)
	} else {
		f.divideByPrior(i)
	}

	precision := f.prior.precision.RawSymmetric()
	blas64.Symv(-1, precision, f.offsetFrom(f.prior, i).RawVector(), 1, f.gradient.RawVector())
	floats.Add(f.information.RawSymmetric().Data, precision.Data)
	root, ok := lapack64.Potrf(f.information.RawSymmetric())
	if !ok { // rounding has swamped the prior
		f.rows = f.rows[:0]
		f.forget(i)
		return
	}
	blas64.Trsv(blas.Trans, root, f.gradient.RawVector())
	blas64.Trsv(blas.NoTrans, root, f.gradient.RawVector())
	step := f.gradient.RawVector().Data

	longest := float64(maxStep)
	for k := range f.rows {
		r := &f.rows[k]
		change := floats.Dot(step, r.x)
		r.score -= r.information * change
		longest = max(longest, math.Abs(change))
	}
	floats.AddScaled(arm.mean, maxStep/longest, step)
	arm.setRoot(f.root)
	arm.prior = f.prior
}

// replay finds the gradient and the information of the log-likelihood of arm i, from its remembered outcomes.
func (f *fitter) replay(i int) {
	arm := &f.arms[i]
	f.gradient.Zero()
	f.information.Zero()
	f.rewind(&f.past, i)
	for t := range f.rounds {
		round := &f.history[t]
		outcome, seen := round.outcome(i)
		if seen && t >= int(arm.forgottenRounds) {
			r := designRow{round: t, x: f.design.RawRowView(t)}
			f.regressors(r.x, &f.past, i, round)
			eta := floats.Dot(arm.mean, r.x) + round.effect
			r.score, r.information = f.derivatives(f.scale.standardise(outcome), eta, 0)
			floats.AddScaled(f.gradient.RawVector().Data, r.score, r.x)
			blas64.Syr(r.information, blas64.Vector{N: len(r.x), Inc: 1, Data: r.x}, f.information.RawSymmetric())
			f.rows = append(f.rows, r)
		}
		f.advance(&f.past, i, round)
	}
}

// divideByPrior finds the same gradient and information once the outcomes are no longer remembered. The likelihood is
// the posterior divided by the prior that the posterior is based on.
func (f *fitter) divideByPrior(i int) {
	arm := &f.arms[i]
	f.information.Zero()
	arm.copyRoot(f.root)
	copy(f.square.RawMatrix().Data, f.root.RawTriangular().Data)
	blas64.Syrk(blas.Trans, 1, f.square.RawMatrix(), 0, f.information.RawSymmetric()) // RᵀR
	floats.Sub(f.information.RawSymmetric().Data, arm.prior.precision.RawSymmetric().Data)
	f.gradient.MulVec(arm.prior.precision, f.offsetFrom(arm.prior, i))
}
