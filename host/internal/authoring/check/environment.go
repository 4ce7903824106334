package check

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/stats"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

type environmentChecks struct {
	*Suite
	plan    *plan.Plan
	contest results.Contest
}

func (e *environmentChecks) list() []check {
	return []check{{
		"It says what problem it poses.",
		"serve Inspect, with at least one arm and an objective.",
		e.inspect, true,
	}, {
		"It gives valid feedback and finite rewards in every round.",
		"return a finite reward and outcomes, and show an unplayed arm's outcome only with full feedback.",
		func() error { return second(e.simulate(e.contest.Budget, []int{1, 2}, nil)) }, true,
	}, {
		"It works with a budget of one, and with one equal to the number of arms.",
		"handle every set of arms within the budget, the empty one too.",
		func() error {
			return cmp.Or(second(e.simulate(1, []int{1}, nil)), second(e.simulate(e.contest.Environment.Arms, []int{1}, nil)))
		}, false,
	}, {
		"Its oracle makes valid choices, and ignores the seed if it says so.",
		"keep the oracle to the budget, and claim oracle_ignores_seed only if its expected rewards are the same for every seed.",
		e.oracle, false,
	}, {
		"Its expected rewards are the means of its rewards.",
		"compute the expectation from the state before the round moves it.",
		e.unbiased, false,
	}, {
		"Its bound, if it has one, is not below its oracle, and ignores the seed if it says so.",
		"give a reward a round, not a total, that no policy can pass in expectation.",
		e.bound, false,
	}, {
		largeSentence, largeMend,
		func() error { return second(e.simulate(1, []int{1}, enlarge)) }, false,
	}, {
		"It gives the same results for the same seed.",
		"draw only from the episode's luck, generator or seed, and depend on no clock or unordered map.",
		func() error { return e.agree([]int{1, 2, 3}, "in a second process") }, true,
	}, {
		"Its replications in a batch are independent of each other.",
		"keep all state, random generators included, in the episode's own object, and change nothing that episodes share.",
		func() error { return cmp.Or(e.agree([]int{3}, "when run alone"), e.agree([]int{1}, "when run alone")) }, false,
	}}
}

func second[T any](_ T, err error) error { return err }

func (e *environmentChecks) inspect() error {
	entry := experiment.Entry{Entry: e.Entry}
	budget, err := spec.Scalar{Text: "25%"}.Budget()
	if err != nil {
		return err
	}
	entry.Horizon, entry.Budgets = 40, []spec.Budget{budget}
	if e.plan, err = plan.Make(e.ctx, e.Launcher, &experiment.Experiment{Timeout: e.Timeout, Bound: true, Environments: []experiment.Entry{entry}}); err == nil {
		e.contest = e.plan.Manifest.Contests()[0]
	}
	return err
}

// transcript is all that an environment said in one run.
type transcript struct {
	knowledge                   *pb.Knowledge
	observed, states            []uint32
	outcomes, rewards, expected []float64
}

// simulate plays random sets, which depend on the replication alone. Every
// tenth is empty.
func (e *environmentChecks) simulate(budget int, replications []int, edit func(proto.Message)) ([]transcript, error) {
	batch := results.Task{Series: e.contest.Oracle, Replications: replications}
	batch.Budget = budget
	environment, err := e.plugin.Environment(e.ctx, e.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()
	start := runner.EnvironmentStart(e.plan, batch)
	if edit != nil {
		edit(start)
	}
	knowledge, err := environment.Start(start, plan.Setting(batch.Environment))
	if err != nil {
		return nil, err
	}
	runs := make([]transcript, len(replications))
	for round := range uint64(start.Horizon) {
		step := &pb.Step{Round: uint32(round + 1), Played: &pb.ArmSets{}}
		for _, replication := range replications {
			set := rand.New(rand.NewPCG(uint64(replication), round)).Perm(batch.Environment.Arms)[:budget*min(1, int(round+1)%10)]
			slices.Sort(set)
			wire.Add(step.Played, set)
		}
		result, err := environment.Step(step)
		if err != nil {
			return nil, err
		}
		observed, outcomes := result.Feedback.Observed.Arms, result.Feedback.Outcomes
		states := result.Feedback.States
		for i, size := range result.Feedback.Observed.Sizes {
			run := &runs[i]
			run.states = append(run.states, wire.Cut(&states, uint32(len(result.Feedback.States)/len(runs)))...) // all play equally many
			run.knowledge = knowledge[i]
			run.observed, run.outcomes = append(run.observed, wire.Cut(&observed, size)...), append(run.outcomes, wire.Cut(&outcomes, size)...)
			run.rewards, run.expected = append(run.rewards, result.Rewards[i]), append(run.expected, result.ExpectedRewards[i])
		}
	}
	return runs, nil
}

func (e *environmentChecks) agree(replications []int, how string) error {
	before, err := e.simulate(e.contest.Budget, []int{1, 2, 3}, nil)
	if err != nil {
		return err
	}
	after, err := e.simulate(e.contest.Budget, replications, nil)
	for i, a := range after {
		if b := before[replications[i]-1]; !proto.Equal(a.knowledge, b.knowledge) || !slices.Equal(a.observed, b.observed) || !slices.Equal(a.states, b.states) ||
			!slices.Equal(a.outcomes, b.outcomes) || !slices.Equal(a.rewards, b.rewards) || !slices.Equal(a.expected, b.expected) {
			return fmt.Errorf("replication %d went otherwise %s, though the same arms were played", replications[i], how)
		}
	}
	return err
}

// sure is the p-value below which a statistical check fails.
const sure = 1e-6

var several = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}

func (e *environmentChecks) unbiased() error {
	runs, err := e.simulate(e.contest.Budget, several, nil)
	var surprise stats.Sample
	lucky := 0
	for _, run := range runs {
		for t, reward := range run.rewards {
			if surprise.Add(reward - run.expected[t]); reward != 0 {
				lucky++
			}
		}
	}
	// Where rewards are rare, so few rounds cannot judge their mean.
	if rare := lucky < 20 && math.Abs(surprise.Mean()) < 0.1; !rare && surprise.P() < sure && math.Abs(surprise.Mean()) > 1e-9 {
		return fmt.Errorf("over %d rounds, rewards differ from their expectations by %.3g ± %.2g", surprise.N, surprise.Mean(), surprise.Half())
	}
	return err
}

func (e *environmentChecks) records(s results.Series) ([]*results.Record, error) {
	return runner.Play(e.ctx, e.plan, results.Task{Series: s, Replications: several}, e.log, runner.Watch{})
}

func (e *environmentChecks) oracle() error {
	runs, err := e.records(e.contest.Oracle)
	for i := 1; err == nil && i < len(runs) && e.contest.Environment.OracleIgnoresSeed; i++ {
		if !slices.Equal(runs[i].ExpectedRewards, runs[0].ExpectedRewards) {
			err = fmt.Errorf("the oracle's expected rewards differ between replications 1 and %d", i+1)
		}
	}
	return err
}

func (e *environmentChecks) bound() error {
	if e.contest.Bound == nil {
		return errSkipped
	}
	bounds, err := e.records(*e.contest.Bound)
	if err != nil {
		return err
	}
	runs, err := e.records(e.contest.Oracle)
	if err != nil {
		return errSkipped // the oracle's own check has failed
	}
	var excess stats.Sample
	for i, run := range runs {
		if e.contest.Environment.BoundIgnoresSeed && bounds[i].Bound != bounds[0].Bound {
			return fmt.Errorf("the bound differs between replications 1 and %d", i+1)
		}
		excess.Add(stat.Mean(run.ExpectedRewards, nil) - bounds[i].Bound)
	}
	if excess.Mean() > 1e-9 && excess.P() < 1e-3 {
		return fmt.Errorf("the oracle passes the bound by %.3g a round", excess.Mean())
	}
	return nil
}
