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

// maxFactor is the most allowed for the options that scale the radius.
const maxFactor = 1e6

// Options returns the options that this package reads, for the plugin to declare.
func Options() []sdk.Option {
	return []sdk.Option{
		{
			Name:    "radius",
			Default: "tuned",
			Choices: []string{"tuned", "theory"},
			Help:    "the confidence radius: the paper's asymptotic one, or that of its theorem",
		},
		{
			Name:    "exploration",
			Default: 1.0,
			Min:     new(0.0),
			Max:     new(maxFactor),
			Help:    "a factor on the radius",
		},
		{
			Name:    "eta",
			Default: 1.0,
			Min:     new(0.0),
			Max:     new(maxFactor),
			Help:    "η: the tuned radius caps the variance at η/4",
		},
		sdk.Ties(),
		sdk.MaxWait(),
	}
}

// Radius returns the radius that the options ask for. For the theoretical one,
// the caller sets the constants of its model.
func Radius(options sdk.Options) rogue.Radius {
	return rogue.Radius{
		Exploration: options.Float("exploration"),
		Eta:         options.Float("eta"),
		Theory:      options.Text("radius") == "theory",
	}
}

// Estimator returns the estimator for a run whose model is "rogue" or "rogue-gaussian".
func Estimator(run *sdk.Run) *rogue.Estimator {
	arms := rogue.Arms(run.Known.Model)
	radius := Radius(run.Options)
	switch run.Model {
	case "rogue":
		return bernoulliEstimator(arms, radius)
	case "rogue-gaussian":
		return gaussianEstimator(arms, run.Known.Model["noise"], radius)
	}
	panic(fmt.Sprintf("cobrah: no estimator is built in for the model %q", run.Model))
}

func bernoulliEstimator(arms []rogue.Arm, radius rogue.Radius) *rogue.Estimator {
	// The log-likelihood ratio's slope in the outcome is a difference of logits, and b − a spans at most 2.
	for _, arm := range arms {
		radius.Lp = max(radius.Lp, arm.Steepness*(arm.Theta.Width()+2))
	}
	radius.Sigma = 0.5 // of any outcome in [0, 1], by Hoeffding's lemma
	return rogue.NewEstimator(arms, radius)
}

func gaussianEstimator(arms []rogue.Arm, noise []float64, radius rogue.Radius) *rogue.Estimator {
	models := make([]rogue.Model, len(arms))
	for i := range arms {
		models[i] = arms[i].Model(rogue.Gaussian{Sigma: noise[i]})
	}
	// The log-likelihood ratio's slope in the outcome is a difference of means, at most 1, over σ².
	radius.Lp = math.Pow(slices.Min(noise), -2)
	radius.Sigma = slices.Max(noise)
	return rogue.NewModelEstimator(models, radius)
}

// SemiBandit returns COBRAH-SB (Algorithms 1 and 3): it learns from the played
// arms and plays those with the highest upper bounds.
func SemiBandit(run *sdk.Run, estimator *rogue.Estimator) sdk.Policy {
	return newPolicy(run, estimator)
}

// FullFeedback returns COBRAH-FF (Algorithms 2 and 4): it learns from every
// outcome observed, and plays the set whose objective is highest at the upper
// bounds. A nil objective is the run's own: "sum", "enrollment" or "coverage".
func FullFeedback(run *sdk.Run, estimator *rogue.Estimator, objective Objective) sdk.Policy {
	if objective == nil {
		objective = objectiveOf(run)
	}
	p := newPolicy(run, estimator)
	p.fullFeedback = true
	p.objective = objective
	return p
}

// objectiveOf returns the run's own objective, or nil if that is a sum over the arms.
func objectiveOf(run *sdk.Run) Objective {
	switch run.Objective {
	case "sum", "enrollment":
		return nil
	case "coverage":
		return newCoverage(run.Known.Objective["group"])
	}
	panic(fmt.Sprintf("cobrah: the objective %q is not built in", run.Objective))
}
