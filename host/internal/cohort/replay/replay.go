// Package replay plays a log to a policy, and asks what it would choose.
package replay

import (
	"context"
	"slices"

	"cobrah/host/internal/cohort/chains"
	"cobrah/host/internal/cohort/features"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
)

// ModelFreePolicy is the policy that is asked where the user names none, and gives no arms.
const ModelFreePolicy = "adaptive"

// timeout is longer than a run's, as one turn may solve every arm of a long log.
const timeout = 10 * spec.DefaultTimeout

// Replay is a log, a policy, and the rounds in which to ask it.
type Replay struct {
	Cohort
	Fallback Fallback
	Log      *history.Log
	Feedback history.Feedback
	Features features.Set

	Policy spec.Entry
	// Only is the one kind of contact that the policy is to give, or 0 if the user names none.
	Only    int
	Budget  int // the most that a round's contacts may cost
	Horizon int
	Seed    int64

	// From and To are the first and the last round in which the policy chooses. It only watches those before.
	From, To int
	// Ahead is how many rounds after a choice's own count in judging it.
	Ahead int
	// Eligible says who may be chosen in one of those rounds.
	Eligible func(p *history.Person, round int) bool
	// Variants, if set, are played in place of the one run, and each round then has a choice for each of them in turn.
	Variants []Variant
	// CallerLimitsWaits withholds the option max_wait from the policy, and puts it in each [Choice].
	CallerLimitsWaits bool
}

// Declaration is what a policy says of itself.
type Declaration = pb.PolicyServiceDescribeResponse

// Horizon returns the programme's length in rounds. If none is given, which is 0, the programme is
// taken to go on as long again as its log, and long enough for a policy to plan ahead.
func Horizon(log *history.Log, given int) (int, error) {
	const leastAhead = 20 // rounds
	horizon := given
	if given == 0 {
		horizon = log.Rounds + max(log.Rounds, leastAhead)
	}
	if horizon <= log.Rounds || horizon > limit.Horizon {
		return 0, fault.Inputf("--horizon is %d; it must be past the log's %d rounds, and at most %d",
			given, log.Rounds, limit.Horizon)
	}
	return horizon, nil
}

// Run calls take with each choice, which rests on earlier rounds alone. Only the choice for the round
// after the log has scores. What the plugin prints goes to printed, and notes go to the log.
func (r Replay) Run(
	ctx context.Context, launcher *launch.Launcher, printed *launch.Log, take func(Choice),
) (*Declaration, error) {
	plugin, err := loader.Find(launcher, loader.PolicyRole, r.Policy, timeout)
	if err != nil {
		return nil, err
	}
	policy, err := plugin.Policy(ctx, printed)
	if err != nil {
		return nil, err
	}
	defer func() { _ = policy.Close() }()
	declared, err := policy.Describe()
	if err != nil {
		return nil, err
	}
	if r.Log.HasAmounts && len(declared.Models) > 0 {
		return nil, r.Policy.Place.Errorf("%s models outcomes of 0 and 1, so it cannot take --amounts; %s can",
			declared.About.Name, ModelFreePolicy)
	}
	policy.Action, err = r.narrowedTo(declared)
	if err != nil {
		return nil, err
	}
	r.Model, err = r.modelFor(ctx, declared)
	if err != nil {
		return nil, err
	}

	v := newView(r, declared)
	start, err := v.start()
	if err != nil {
		return nil, err
	}
	if len(v.shown) == 0 || r.Budget < r.LeastCost() {
		return declared, nil
	}
	var source session.Source = v
	batch := &variants{view: v}
	if r.Variants != nil {
		source = batch
		start.Runs = batch.runs(start.Runs[0])
	}
	if err := policy.Start(start); err != nil {
		return nil, err
	}
	loop := session.Loop{
		Source:      source,
		Player:      policy.Turn,
		Rounds:      r.To,
		ObserveOnly: r.From - 1,
		ScoresFrom:  r.Log.Rounds + 1,
	}
	loop.AfterRound = func(round session.Round) error {
		switch {
		case round.Turn.ObserveOnly:
		case r.Variants != nil:
			batch.choices(int(round.Turn.Round), round.Answer, take)
		default:
			take(v.choice(int(round.Turn.Round), round.Answer))
		}
		return nil
	}
	if err := loop.Run(); err != nil {
		return nil, err
	}
	v.remarkOnStates()
	r.noteOtherKinds(declared)
	r.passOnWarnings(declared, policy.Warnings())
	return declared, nil
}

// passOnWarnings gives the log each of the policy's first warnings once.
func (r Replay) passOnWarnings(declared *Declaration, warnings []*pb.Warning) {
	said := map[string]bool{}
	for _, warning := range warnings {
		if !said[warning.Message] && len(said) < limit.Warnings {
			said[warning.Message] = true
			r.Log.Warnf(fault.Place{File: declared.About.Name}, "%s", warning.Message)
		}
	}
}

// modelFor returns the model that a policy is told: the cohort's or, if it needs one where there is none, a fitted one.
func (r Replay) modelFor(ctx context.Context, declared *Declaration) (Model, error) {
	name := declared.About.Name
	takesChains := slices.Contains(declared.Models, chains.ModelKind)
	takesFallback := slices.Contains(declared.Models, r.Fallback.Kind)
	switch {
	case takesChains && !takesFallback && r.Log.Once:
		return nil, r.Policy.Place.Errorf("%s plans for outcomes that come and go, so it cannot take "+
			"--feedback once; %s can", name, ModelFreePolicy)
	case r.HasChains() && len(declared.Models) == 0:
		// With chains it would be told states, some of them guessed, in place of the outcomes that it learns from.
		r.Log.Notef("%s needs no model, so it is not told the Markov arms", name)
		return nil, nil
	case r.Model != nil || !takesChains && !takesFallback:
		return r.Model, nil
	case takesFallback && r.Fallback.Fit != nil:
		return r.Fallback.Fit()
	case takesFallback:
		return nil, r.Policy.Place.Errorf("%s must be told each person's dynamics; give --arms, which cobrah fit writes",
			name)
	case r.From <= r.Log.Rounds:
		return r.fitChains(ctx)
	}
	return nil, r.Policy.Place.Errorf("%s needs Markov arms; give --arms, which cobrah fit --model markov writes", name)
}
