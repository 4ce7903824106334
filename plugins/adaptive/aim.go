package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// This file keeps a lasting difference between arms from passing for an effect, where others chose the plays.
//
// A mixed model takes an arm's level to have nothing to do with how often the arm is played. Staff who favour those
// who are always in need break that, and their plays would seem to do harm. The remedy is Mundlak's (1978): how much
// an arm is favoured becomes a regressor, the aim, which is the same in all of the arm's rounds. The aim takes up the
// differences between arms, so a play's effects are learnt from the differences between one arm's rounds.
//
// The aim is what the arm adds to the log-odds of a play, by one Newton step in a logistic model with a random
// intercept. In round t the share pₜ of the eligible arms is played, and aₜ is 1 if this arm is. With sums over the
// rounds in which it is eligible,
//
//	e = Σ (aₜ − pₜ)     v = Σ pₜ(1 − pₜ)     aim = σ²·e/(1 + σ²·v)
//
// σ² is the aims' variance, by the method of moments: E e² = v + σ²·(v² − Σ (pₜ(1 − pₜ))²). Where plays are random it
// is about 0, and so is every aim.
//
// The policy's own plays do not count. They follow from what it has seen, and the model allows for that already.

const (
	// maxAimVariance keeps σ² finite where a few rounds decide it. Odds then already vary by a factor of e² and more.
	maxAimVariance = 4
	// clearEffect is the standard deviations from 0 at which a later effect is taken to be found. With fewer, lists
	// lose on logs that the policy's own lists made. With more, they lose on short logs whose plays were aimed.
	clearEffect = 1
	// heldPrecision is a prior precision that no outcomes can outweigh.
	heldPrecision = 1e9
)

// armAim is how much others have favoured an arm.
type armAim struct {
	excess, byChance, squares float32 // e, v and Σ (pₜ(1 − pₜ))²
	aim                       float32 // the regressor, as of the last fit
}

// countAims takes in the plays of a round, if others chose them. Where every rest should be seen, an arm without an
// outcome is not eligible: a log has no row for someone who has yet to join, and staff did not pass them over.
func (l *learner) countAims(round *roundRecord) {
	eligible, played := 0, 0
	for i := range round.eligible {
		if _, seen := round.outcome(i); !seen && l.seesRests && !l.enrollment {
			round.eligible[i] = false
		}
		if round.eligible[i] {
			eligible++
			played += min(round.action(i), 1)
		}
	}
	share := float32(played) / float32(max(eligible, 1))
	variance := share * (1 - share)
	for i, isEligible := range round.eligible {
		if isEligible {
			arm := &l.arms[i]
			arm.excess += float32(min(round.action(i), 1)) - share
			arm.byChance += variance
			arm.squares += variance * variance
		}
	}
}

// updateAims gives each arm the aim that the rounds so far suggest. The arms' outcomes must then be learnt again.
func (l *learner) updateAims() {
	beyondChance, weight := 0.0, 0.0
	for i := range l.arms {
		a := &l.arms[i].armAim
		beyondChance += float64(a.excess*a.excess - a.byChance)
		weight += float64(a.byChance*a.byChance - a.squares)
	}
	spread := float32(min(max(beyondChance/(weight+1), 0), maxAimVariance)) // σ²; after one round the weight is 0
	for i := range l.arms {
		a := &l.arms[i].armAim
		a.aim = spread * a.excess / (1 + spread*a.byChance)
	}
}

// levelOf returns an arm's linear predictor before any play or outcome: its level, with what its aim adds.
func (at *layout) levelOf(arm *learntArm) float64 {
	return arm.mean[level] + arm.mean[at.aim]*float64(arm.aim)
}

// holdAim decides b, the mean weight of the aim, and holds it there in Newton's equations for m.
//
// b = 0 is right if those who chose knew only an arm's past outcomes. The b that fits best is right if they knew only
// its level, and otherwise makes up a later effect of plays. The truth lies between the two. So b is 0 unless the
// model then finds a later effect, and else it is the value between the two at which that effect is least.
func (l *learner) holdAim(sums *populationSums) {
	mean, covariance := sums.posterior(l.groups, slices.Repeat([]float64{1}, len(l.groups)))
	best := mean.AtVec(l.aim)

	// Given b, the later effect is normal, with the mean atZero + slope·b.
	later := l.laterEffect(sums.information)
	var shared mat.VecDense
	shared.MulVec(covariance, later)
	slope := shared.AtVec(l.aim) / covariance.At(l.aim, l.aim)
	atZero := mat.Dot(later, mean) - slope*best
	variance := mat.Dot(later, &shared) - slope*shared.AtVec(l.aim)

	held := 0.0
	if math.Abs(atZero) > clearEffect*math.Sqrt(variance) {
		held = min(max(-atZero/slope, min(0, best)), max(0, best))
	}
	sums.information.SetSym(l.aim, l.aim, sums.information.At(l.aim, l.aim)+heldPrecision)
	sums.score[l.aim] += heldPrecision * (held - sums.prior.coefficients[l.aim])
}

// laterEffect returns the vector c for which c·m is what the later effects of plays explain of the difference between
// favoured arms and others. Those effects are the doses, the wear and the lags. Each counts by the information that it
// shares with the aim.
func (l *learner) laterEffect(information *mat.SymDense) *mat.VecDense {
	c := mat.NewVecDense(l.size, nil)
	for j := l.doses; j < l.ages; j++ {
		c.SetVec(j, information.At(l.aim, j))
	}
	return c
}
