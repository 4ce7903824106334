package sdk

import (
	"slices"

	"cobrah/internal/maxwait"
)

// MaxWait is the option that has every arm played at least once in any so many rounds in a row, not counting
// those in which it is away. A plugin need only declare it, and be a [Scorer] or a [GainScorer]. Arms that are due
// then replace the policy's plays with the lowest scores, as late as all deadlines allow.
func MaxWait() Option {
	return Option{Name: maxwait.Option, Default: 0, Min: new(0.0), Max: new(float64(maxwait.Longest)), Help: maxwait.Help}
}

// waitLimiter is a policy that is held to the option [MaxWait].
type waitLimiter struct {
	Chooser
	run  *Run
	arms []maxwait.Arm

	round maxwait.Round
	gains [][]float64 // the policy's, of the coming round; nil until they are asked for
}

// limitWaits returns the policy as it is, unless its plugin declares [MaxWait] and the option is set.
func (p PolicyPlugin) limitWaits(run *Run, policy Chooser) Chooser {
	declared := slices.ContainsFunc(p.Options, func(o Option) bool {
		return o.Name == maxwait.Option && o.Help == maxwait.Help
	})
	limit, _ := run.Options[maxwait.Option].(int)
	if !declared || limit == 0 {
		return policy
	}
	return &waitLimiter{
		Chooser: policy,
		run:     run,
		arms:    make([]maxwait.Arm, run.Arms),
		round:   maxwait.Round{Limit: limit, Budget: run.Budget, Costs: costsOf(run.Actions)},
	}
}

// noteAvailability records who can be chosen in the coming round. By the time of that round's
// Observe, the run already tells of the next.
func (w *waitLimiter) noteAvailability() {
	for arm := range w.arms {
		w.arms[arm].Available = w.run.Available(arm)
	}
}

func (w *waitLimiter) Observe(round Round) {
	for arm := range w.arms {
		if round.T >= w.run.Joined(arm) {
			w.arms[arm].Pass(w.run.Action(arm) > 0, w.arms[arm].Available)
		}
	}
	w.gains = nil
	w.Chooser.Observe(round)
}

func (w *waitLimiter) Choose(t int) Choice {
	own := w.Chooser.Choose(t)
	own.check(w.run.Arms, activeActions(w.run.Actions))
	available := 0
	for arm := range w.arms {
		w.arms[arm].Action = 0
		if t < w.run.Joined(arm) {
			w.arms[arm].Absence = w.round.Limit // so that no place is kept for the arm yet
		}
		if w.arms[arm].Available {
			available++
		}
	}
	for i, arm := range own.Arms {
		w.arms[arm].Action = own.Action(i)
	}
	if err := maxwait.Check(w.round.Limit, available, w.round.Places()); err != nil {
		w.run.Fail("%v", err)
	}

	w.round.Score = func(arm, action int) float64 {
		if gains := w.Gains(t); gains != nil {
			return gains[action][arm]
		}
		return 0
	}
	if unkept := w.round.Enforce(w.arms); unkept > 0 {
		w.run.Warn("more arms are overdue than the budget can reach within %s, so those that have waited longest go first",
			maxwait.Option)
	}

	var choice Choice
	for arm := range w.arms {
		if action := w.arms[arm].Action; action > 0 {
			choice.Arms = append(choice.Arms, arm)
			choice.Actions = append(choice.Actions, action)
		}
	}
	return choice
}

// Gains asks the policy once a round, as one that draws its scores might draw them anew.
func (w *waitLimiter) Gains(t int) [][]float64 {
	if scorer, ok := w.Chooser.(GainScorer); ok && w.gains == nil {
		w.gains = scorer.Gains(t)
	}
	return w.gains
}
