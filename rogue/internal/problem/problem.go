// Package problem states what all three solvers solve, as in Adams, Boutilier, He and Mintz, arXiv 2508.20923.
//
// An arm has an unknown θ and first state x₀, which lie in a known box. A point (θ, x₀) of the box and
// the arm's past plays give it a mean gₛ in every round s. Given n outcomes rₛ:
//
//	estimate     (θ̂, x̂₀) = argmax Σ ln p(rₛ | gₛ), with the means ĝₛ
//	divergence   D = Σ KL(gₛ ‖ ĝₛ)
//	region       the points of the box with D/n ≤ exploration · radius
//	upper bound  the largest gₜ in the region, for the coming round t
//
// A [History] holds the plays and outcomes, and a [Radius] gives the [Region]. A [Grid] over the box gives
// the starts of local searches.
package problem

import "math"

// Model is an arm's dynamics, mean and outcome distribution. [cobrah/rogue.Model] explains each method.
type Model interface {
	Next(theta float64, x []float64, played bool)
	Mean(theta float64, x []float64) float64
	LogLikelihood(outcome, mean float64) float64
	KL(p, q float64) float64
	Variance(mean float64) float64
}

// Interval is the closed range from Min to Max. A box is one for each coordinate.
type Interval struct{ Min, Max float64 }

// Exactly returns the interval that holds only v.
func Exactly(v float64) Interval { return Interval{Min: v, Max: v} }

// Clamp returns the point of the interval that is nearest to v.
func (i Interval) Clamp(v float64) float64 {
	if v < i.Min {
		return i.Min
	}
	if v > i.Max {
		return i.Max
	}
	return v
}

// Mid returns the centre of the interval.
func (i Interval) Mid() float64 { return (i.Min + i.Max) / 2 }

// Width returns the length of the interval.
func (i Interval) Width() float64 { return i.Max - i.Min }

// bitsOfOne is math.Float64bits(1).
const bitsOfOne = 0x3ff << 52

// Clip projects v onto [0, 1]. It compares the floats' bits as integers, which gives the same order and needs no
// branch. A branch here could not be predicted.
func Clip(v float64) float64 {
	return math.Float64frombits(uint64(min(max(int64(math.Float64bits(v)), 0), bitsOfOne)))
}

// History is the past of an arm with any model. A point of its box is θ followed by the first state.
type History struct {
	Model Model
	Box   func() []Interval

	Played   []bool    // whether the arm was played in each past round
	Rounds   []int     // the rounds that have an outcome, numbered from 0
	Outcomes []float64 // one for each of Rounds

	missed int       // the rounds before the arm's last restart
	state  []float64 // working memory for Simulate
}

// LogT is ln t for the coming round.
func (h *History) LogT() float64 { return math.Log(float64(h.missed + len(h.Played) + 1)) }

// Simulate returns the mean in the coming round that a point gives.
// Unless means is nil, it is filled with the mean of each outcome.
func (h *History) Simulate(point, means []float64) float64 {
	theta := point[0]
	h.state = append(h.state[:0], point[1:]...)
	seen := 0
	for round, played := range h.Played {
		if seen < len(means) && h.Rounds[seen] == round {
			means[seen] = h.Model.Mean(theta, h.state)
			seen++
		}
		h.Model.Next(theta, h.state, played)
	}
	return h.Model.Mean(theta, h.state)
}

// Histories has a history for each arm.
type Histories []History

// Observe records an arm's outcome in the coming round.
func (all Histories) Observe(arm int, outcome float64) {
	h := &all[arm]
	h.Rounds = append(h.Rounds, len(h.Played))
	h.Outcomes = append(h.Outcomes, outcome)
}

// Advance ends the round, in which the given arms were played.
func (all Histories) Advance(played []int) {
	for arm := range all {
		all[arm].Played = append(all[arm].Played, false)
	}
	for _, arm := range played {
		own := all[arm].Played
		own[len(own)-1] = true
	}
}

// Restart forgets an arm's past, but not the number of the round.
func (all Histories) Restart(arm int) {
	h := &all[arm]
	*h = History{Model: h.Model, Box: h.Box, missed: h.missed + len(h.Played)}
}

// Radius has the fields of [cobrah/rogue.Radius], which explains them.
type Radius struct {
	Exploration float64
	Eta         float64
	Theory      bool
	Lp, Sigma   float64
}

// Region is a confidence region in the form that the solvers use:
//
//	D ≤ Limit   and   D ≤ κ·|shift|,   where shift = −∂D/∂θ̂ = Σ wₛ·(gₛ − ĝₛ).
//
// The two constraints are the two sides of the tuned radius's min(η/4, V). The absolute value makes
// the region two lobes, one for each sign of the shift, which touch at the estimate.
type Region struct {
	Limit float64
	Kappa float64 // +∞ if the second constraint is absent
}

// HasLobes reports whether the region has the constraint D ≤ κ·|shift|, and so two lobes.
func (r Region) HasLobes() bool { return !math.IsInf(r.Kappa, 1) }

// Size is about the largest divergence in the region, given the Fisher information about θ.
func (r Region) Size(information float64) float64 {
	return min(r.Limit, r.Kappa*r.Kappa*information)
}

// noInformation is a Fisher information so small that κ could overflow. It arises where means round to 0 or 1.
const noInformation = 1e-200

// Region returns the confidence region in round t of an arm with n outcomes. logT is ln t, and information is the
// outcomes' Fisher information about θ.
func (r Radius) Region(box []Interval, n int, logT, information float64) Region {
	if r.Theory {
		// D/n ≤ B(t⁻⁴)·√(4 ln t / n)
		limit := r.Exploration * r.concentration(box, 4*logT) * math.Sqrt(4*logT*float64(n))
		return Region{Limit: limit, Kappa: math.Inf(1)}
	}

	// D/n ≤ √(η/4 · ln t / n)
	limit := r.Exploration * math.Sqrt(r.Eta/4*logT*float64(n))
	if information < noInformation {
		return Region{Limit: limit, Kappa: math.Inf(1)}
	}
	// D/n ≤ √(V · ln t / n), with V = shift² / (n · information)
	return Region{Limit: limit, Kappa: r.Exploration * math.Sqrt(logT/information)}
}

// concentration is B(α) of the paper's Theorem 1, given ln(1/α).
// It takes L_f = 1, the most that Assumption 5 allows.
func (r Radius) concentration(box []Interval, logInverseAlpha float64) float64 {
	d := float64(len(box))
	ofState := 8 * diam(box[1:]) * math.SqrtPi
	ofBox := 48 * math.Sqrt2 * math.Pow(2, 1/d) * diam(box) * math.Sqrt(math.Pi*d)
	cf := ofState + ofBox
	return cf/math.Sqrt(logInverseAlpha) + r.Lp*r.Sigma*math.Sqrt2
}

// diam is the paper's diameter of a box: the largest norm of any of its points.
func diam(box []Interval) float64 {
	norm := 0.0
	for _, side := range box {
		farthest := max(math.Abs(side.Min), math.Abs(side.Max))
		norm = math.Hypot(norm, farthest)
	}
	return norm
}
