package check

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/stats"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// An environment is tried on this one problem.
const (
	environmentHorizon = 40
	environmentBudget  = "25%"
)

// sampleBatch is the replications that the statistical checks draw on.
var sampleBatch = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}

type environmentChecks struct {
	*Suite
	// The first check sets these.
	plan    *plan.Plan
	planned results.Problem
	budget  int // for random plays: the problem's, or more if that does not buy the dearest

	sampled []transcript // see sampleRuns
}

func (e *environmentChecks) list() []check {
	return []check{
		{
			sentence: "It says what problem it poses.",
			mend:     "serve Inspect, with at least one arm and an objective.",
			run:      e.posesAProblem,
			vital:    true,
		},
		{
			sentence: "It gives valid feedback and finite rewards in every round.",
			mend:     "return a finite reward and outcomes, and show an unplayed arm's outcome only with full feedback.",
			run:      e.givesValidFeedback,
			vital:    true,
		},
		{
			sentence: "It works with a budget of one, and with one equal to the number of arms.",
			mend:     "handle every set of arms within the budget, the empty one too.",
			run:      e.takesExtremeBudgets,
		},
		{
			sentence: "Its arms pay and move as their chains say, if it sets host_solves.",
			mend: "move each arm by its own chain, state, action and luck alone, and let a refused arm rest. " +
				"If the arms are not like that, leave out host_solves.",
			run: e.followsItsChains,
		},
		{
			sentence: "Its oracle, if it has one, makes valid choices, and ignores the seed if it says so.",
			mend: "keep the oracle to the budget and to available arms, " +
				"and claim oracle_ignores_seed only if its expected rewards are the same for every seed.",
			run: e.hasSoundOracle,
		},
		{
			sentence: "Its expected rewards are the means of its rewards.",
			mend:     "compute the expectation from the state before the round moves it.",
			run:      e.isUnbiased,
		},
		{
			sentence: "Its bound, if it has one, is not below its oracle, and ignores the seed if it says so.",
			mend:     "give a reward a round, not a total, that no policy can pass in expectation.",
			run:      e.hasSoundBound,
		},
		{
			sentence: "Its context and who is unavailable, if it tells them, are valid whatever is played.",
			mend:     "give the same columns in every round, each with one finite value for each arm or one for all.",
			run:      e.showsTheSameContext,
		},
		largeMessagesCheck(e.takesLargeMessages),
		{
			sentence: "It gives the same results for the same seed.",
			mend:     "draw only from the episode's luck, generator or seed, and depend on no clock or unordered map.",
			run:      e.repeatsItself,
			vital:    true,
		},
		{
			sentence: "Its replications in a batch are independent of each other.",
			mend: "keep all state, random generators included, in the episode's own object, " +
				"and change nothing that episodes share.",
			run: agreeFunc(e.agree).whenAlone,
		},
	}
}

func (e *environmentChecks) posesAProblem() error {
	budget, err := spec.Scalar{Text: environmentBudget}.Budget()
	if err != nil {
		return err
	}
	entry := experiment.Entry{Entry: e.Entry}
	entry.Horizon = environmentHorizon
	entry.Budgets = []spec.Budget{budget}
	trial := &experiment.Experiment{Timeout: e.Timeout, Bound: true, Environments: []experiment.Entry{entry}}

	e.plan, err = plan.Make(e.ctx, e.Launcher, trial)
	if err != nil {
		return err
	}
	e.planned = e.plan.Manifest.Problems()[0]
	e.budget = max(e.planned.Budget, slices.Max(e.planned.Environment.Costs()))
	return nil
}

// In the next three the session does the checking, as it does in every run.

func (e *environmentChecks) givesValidFeedback() error {
	if _, err := e.simulate(e.budget, []int{1, 2}, unchanged); err != nil {
		return err
	}
	return e.remarkIfActionsAreAlike()
}

func (e *environmentChecks) takesExtremeBudgets() error {
	for _, budget := range []int{leastBudget(e.planned.Environment), mostBudget(e.planned.Environment)} {
		if _, err := e.simulate(budget, []int{1}, unchanged); err != nil {
			return err
		}
	}
	return nil
}

func (e *environmentChecks) takesLargeMessages() error {
	_, err := e.simulate(leastBudget(e.planned.Environment), []int{1}, enlarge)
	return err
}

func (e *environmentChecks) repeatsItself() error {
	if err := agreeFunc(e.agree).inSecondProcess(); err != nil {
		return err
	}
	return e.remarkIfRefusedArmsDoNotRest()
}

// remarkIfRefusedArmsDoNotRest plays the sample again without the plays that were refused. Other results are only
// remarked on, since a refusal may be meant to have an effect, as a call that nobody answers may annoy.
func (e *environmentChecks) remarkIfRefusedArmsDoNotRest() error {
	runs, err := e.sampleRuns()
	if err != nil || !slices.ContainsFunc(runs, transcript.hasRefusals) {
		return err
	}
	dropRefused := func(round int, plays *pb.ArmSets) {
		refused := &pb.ArmSets{}
		for _, run := range runs {
			wire.Add(refused, wire.Ints(nil, run.rounds[round-1].refused))
		}
		session.Strike(plays, refused)
	}
	again, err := e.simulateEdited(e.budget, sampleBatch, unchanged, dropRefused)
	if err != nil {
		return err
	}

	for i, run := range runs {
		for t, round := range run.rounds {
			other := again[i].rounds[t]
			if !slices.Equal(round.played, other.played) {
				break // a refused play has used something up, and the two runs part here
			}
			if !round.sameResults(other) {
				e.remark = fmt.Sprintf("Round %d of replication %d goes otherwise if the plays that it refuses are never "+
					"chosen. Unless that is meant, see that step lets a refused arm rest.", t+1, i+1)
				return nil
			}
		}
	}
	return nil
}

func (e *environmentChecks) agree(replications []int, how string) error {
	before, err := e.simulate(e.budget, firstBatch, unchanged)
	if err != nil {
		return err
	}
	after, err := e.simulate(e.budget, replications, unchanged)
	if err != nil {
		return err
	}
	for i, replication := range replications {
		if !after[i].equal(before[replication-1]) {
			return fmt.Errorf("replication %d went otherwise %s, though the same arms were played", replication, how)
		}
	}
	return nil
}

// sampleRuns returns the runs of sampleBatch under random plays, which several checks share.
func (e *environmentChecks) sampleRuns() ([]transcript, error) {
	if e.sampled == nil {
		runs, err := e.simulate(e.budget, sampleBatch, unchanged)
		if err != nil {
			return nil, err
		}
		e.sampled = runs
	}
	return e.sampled, nil
}

func (e *environmentChecks) isUnbiased() error {
	runs, err := e.sampleRuns()
	if err != nil {
		return err
	}
	return judgeExpectations(runs)
}

// These thresholds are empirical, and set so that a sound environment next to never fails.
// TestOnlyAClearBiasFails and TestOnlyAClearExcessFailsTheBound guard them.
const (
	biasLevel   = 1e-6 // the p-value below which rewards differ from their expectations
	excessLevel = 1e-3 // that below which the oracle passes the bound, which has only ten runs to go on
	rounding    = 1e-9 // a mean difference that is no difference

	// With fewer rewards than this a t test cannot judge their mean, unless it is off by as much as grossBias.
	fewRewards = 20
	grossBias  = 0.1
)

// judgeExpectations gives reward − expectation a t test, over all rounds.
func judgeExpectations(runs []transcript) error {
	var surprise stats.Sample
	rewarded := 0
	for _, run := range runs {
		for t, reward := range run.rewards {
			surprise.Add(reward - run.expected[t])
			if reward != 0 {
				rewarded++
			}
		}
	}

	bias := math.Abs(surprise.Mean())
	if rewarded < fewRewards && bias < grossBias {
		return nil
	}
	if bias > rounding && surprise.P() < biasLevel {
		return fmt.Errorf("over %d rounds, rewards differ from their expectations by %.3g ± %.2g",
			surprise.N, surprise.Mean(), surprise.HalfWidth())
	}
	return nil
}

// sample computes the oracle's runs, or the bounds, as an experiment would.
func (e *environmentChecks) sample(s results.Series) ([]*results.Record, error) {
	batch := runner.Batch{Task: results.Task{Series: s, Replications: sampleBatch}}
	return runner.Play(e.ctx, e.plan, batch, e.log, runner.Watch{})
}

func (e *environmentChecks) hasSoundOracle() error {
	runs, err := e.sample(e.planned.Oracle)
	if err != nil {
		return err
	}
	if runs[0].NoOracle {
		return errSkipped
	}
	if !e.planned.Environment.OracleIgnoresSeed {
		return nil
	}
	for i, run := range runs {
		if !slices.Equal(run.ExpectedRewards, runs[0].ExpectedRewards) {
			return fmt.Errorf("the oracle's expected rewards differ between replications 1 and %d", i+1)
		}
	}
	return nil
}

func (e *environmentChecks) hasSoundBound() error {
	if e.planned.Bound == nil {
		return errSkipped
	}
	bounds, err := e.sample(*e.planned.Bound)
	if err != nil {
		return err
	}
	if e.hostSolves() {
		// The bound is then as sound as the chains. Where a bad move is rare, all the oracle's runs may pass it by luck.
		return judgeBoundsSeed(bounds, e.planned.Environment.BoundIgnoresSeed)
	}
	oracle, err := e.sample(e.planned.Oracle)
	if err != nil {
		return errSkipped // the oracle's own check has failed
	}
	return judgeBounds(bounds, oracle, e.planned.Environment.BoundIgnoresSeed)
}

func judgeBoundsSeed(bounds []*results.Record, ignoresSeed bool) error {
	for i, run := range bounds {
		if ignoresSeed && run.Bound != bounds[0].Bound {
			return fmt.Errorf("the bound differs between replications 1 and %d", i+1)
		}
	}
	return nil
}

// judgeBounds gives the oracle's excess over the bound a t test, since one run may pass it by luck.
func judgeBounds(bounds, oracle []*results.Record, ignoresSeed bool) error {
	var excess stats.Sample
	for i, run := range oracle {
		excess.Add(stat.Mean(run.ExpectedRewards, nil) - bounds[i].Bound)
	}
	if excess.Mean() > rounding && excess.P() < excessLevel {
		return fmt.Errorf("the oracle passes the bound by %.3g a round", excess.Mean())
	}
	return judgeBoundsSeed(bounds, ignoresSeed)
}
