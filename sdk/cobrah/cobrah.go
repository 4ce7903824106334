// Package cobrah builds the paper's two policies from a [rogue.Estimator].
//
// The bundled plugins give it the estimator for the run's own model. To get
// COBRAH for a model of your own, give it a [rogue.NewModelEstimator]; for an
// objective of your own, give [FullFeedback] an [Objective].
package cobrah

import (
	"fmt"
	"math"
	"slices"

	"cobrah/rogue"
	"cobrah/sdk"
)

// Options returns the options that this package reads, for the plugin to declare.
func Options() []sdk.Option {
	return []sdk.Option{
		{Name: "radius", Default: "tuned", Choices: []string{"tuned", "theory"}, Help: "the confidence radius: the paper's asymptotic one, or that of its theorem"},
		{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "a factor on the radius"},
		{Name: "eta", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "η: the tuned radius caps the variance at η/4"},
		sdk.Ties(),
	}
}

// Radius returns the radius that the options ask for. For the theoretical one,
// the caller sets the constants of its model.
func Radius(options sdk.Options) rogue.Radius {
	return rogue.Radius{Exploration: options.Float("exploration"), Eta: options.Float("eta"), Theory: options.Text("radius") == "theory"}
}

// Estimator returns the estimator for a run whose model is "rogue" or "rogue-gaussian".
func Estimator(run *sdk.Run) *rogue.Estimator {
	arms, radius := rogue.Arms(run.Known.Model), Radius(run.Options)
	switch run.Model {
	case "rogue": // the log-likelihood ratio's slope in the outcome is a difference of logits
		for _, arm := range arms {
			radius.Lp, radius.Sigma = max(radius.Lp, arm.Steepness*(arm.Theta.Width()+2)), 0.5
		}
		return rogue.NewEstimator(arms, radius)
	case "rogue-gaussian": // and here a difference of means over σ²
		noise, models := run.Known.Model["noise"], make([]rogue.Model, len(arms))
		for i := range arms {
			models[i] = arms[i].Model(rogue.Gaussian{Sigma: noise[i]})
		}
		radius.Lp, radius.Sigma = math.Pow(slices.Min(noise), -2), slices.Max(noise)
		return rogue.NewModelEstimator(models, radius)
	}
	panic(fmt.Sprintf("cobrah: no estimator is built in for the model %q", run.Model))
}

// SemiBandit returns COBRAH-SB (Algorithms 1 and 3): it learns from the played
// arms and plays those with the highest upper bounds.
func SemiBandit(run *sdk.Run, estimator *rogue.Estimator) sdk.Policy {
	p := &policy{Run: run, estimator: estimator, played: make([]bool, run.Arms), scores: make([]float64, run.Arms), joining: map[int][]int{}}
	for arm := range run.Arms {
		if t := run.Joined(arm); t > 1 {
			p.joining[t] = append(p.joining[t], arm)
		}
	}
	return p
}

// FullFeedback returns COBRAH-FF (Algorithms 2 and 4): it learns from every
// outcome observed, and plays the set whose objective is highest at the upper
// bounds. A nil objective is the run's own: "sum", "enrollment" or "coverage".
func FullFeedback(run *sdk.Run, estimator *rogue.Estimator, objective Objective) sdk.Policy {
	if objective == nil && run.Objective == "coverage" {
		objective = newCoverage(run.Known.Objective["group"])
	} else if objective == nil && run.Objective != "sum" && run.Objective != "enrollment" {
		panic(fmt.Sprintf("cobrah: the objective %q is not built in", run.Objective))
	}
	p := SemiBandit(run, estimator).(*policy)
	p.full, p.objective = true, objective
	return p
}

type policy struct {
	*sdk.Run
	estimator *rogue.Estimator
	full      bool
	objective Objective     // nil if it is a sum over the arms
	played    []bool        // ever
	joining   map[int][]int // by round

	scores            []float64
	fresh, candidates []int
}

func (p *policy) Observe(round sdk.Round) {
	for _, o := range round.Outcomes {
		if o.Played || p.full {
			p.estimator.Observe(o.Arm, o.Value)
		}
	}
	for _, arm := range round.Played {
		p.played[arm] = true
	}
	p.estimator.Advance(round.Played)
	for _, arm := range p.joining[round.T+1] {
		p.estimator.Restart(arm)
	}
}

// Scores returns the upper bounds.
func (p *policy) Scores(int) []float64 {
	bounds := make([]float64, p.Arms)
	for arm := range bounds {
		bounds[arm] = p.estimator.UpperBound(arm)
	}
	return bounds
}

// Select puts arms never played first, which is the paper's opening pass.
func (p *policy) Select(t int) []int {
	fresh, candidates := p.fresh[:0], p.candidates[:0]
	for arm, played := range p.played {
		switch p.scores[arm] = math.Inf(-1); {
		case !p.Available(arm):
		case p.full && p.Enrolled(arm): // already in r_g(S), so a visit adds nothing
		case played:
			candidates = append(candidates, arm)
		default:
			fresh, p.scores[arm] = append(fresh, arm), math.Inf(1)
		}
	}
	p.fresh, p.candidates = fresh, candidates
	if len(fresh) >= p.Budget {
		return p.Top(p.scores)
	}
	if p.objective == nil {
		p.estimator.Rank(p.scores, candidates, p.Budget-len(fresh))
		return p.Top(p.scores)
	}
	if p.Options["ties"] != "first" {
		p.Rand.Shuffle(len(candidates), func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
	}
	return best(p.objective, p.Scores(t), fresh, candidates, p.Budget-len(fresh))
}
