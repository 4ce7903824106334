package check

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/machine"
	pb "cobrah/proto/cobrah/v1"
)

// These keep the checks quick.
const (
	repeatedProblems = 3 // how many of the usual problems are played again
	replayedRounds   = 5 // how many rounds of others' choices a policy is shown before it must choose
)

type policyChecks struct {
	*Suite
	// The first check sets these.
	plan *plan.Plan
	problems
	firstRuns [][]*results.Record // firstBatch of each usual problem

	firstChoices [][]*pb.ArmSets // of each trial of actions, by round
	trainings    sync.Map        // from a trainingKey to its record
}

func (p *policyChecks) list() []check {
	mendChoice := "return at most `budget` distinct arms, numbered from 0, and raise no error."
	if p.choosesActions {
		mendChoice = "give each arm at most one of the run's actions, within the budget, and raise no error. " +
			"If it is written for certain actions, give --experiment a file with an environment that has them."
	}
	general := []check{
		{
			sentence: "It makes a valid choice in every round.",
			mend:     mendChoice,
			run:      p.choosesValidly,
			vital:    true,
		},
		{
			sentence: "It works with a single arm.",
			mend:     "look for a division by arms − 1, or a second-best arm that is assumed to exist.",
			run:      func() error { return p.finishes(p.singleArm) },
		},
		{
			sentence: "It works with a budget equal to the number of arms.",
			mend:     "look for a partition or an index at `budget`, which is then past the last arm.",
			run:      func() error { return p.finishes(p.fullBudget) },
		},
		{
			sentence: "It learns from rounds that it did not choose, and any scores that it gives are valid.",
			mend: "let observe work from its argument alone, without a select before it; " +
				"give one score for each arm, none NaN.",
			run: func() error { return p.inSession(p.usual[0], unchanged, p.followsOthers) },
		},
		p.sideInformationCheck(),
		largeMessagesCheck(p.takesLargeMessages),
		{
			sentence: "It makes the same choices for the same seed.",
			mend:     "draw only from the run's own generator or seed, and depend on no clock or unordered map.",
			run:      agreeFunc(p.agree).inSecondProcess,
			vital:    true,
		},
		{
			sentence: "Its replications in a batch are independent of each other.",
			mend: "keep all state, random generators included, in the run's own object: " +
				"none in globals or on the class.",
			run: agreeFunc(p.agree).whenAlone,
		},
	}
	if p.trains {
		general = slices.Concat([]check{p.trainingCheck()}, general, []check{p.seededTrainingCheck()})
	}
	return slices.Concat(general, p.actionChecks())
}

// choosesValidly plays the usual problems. The session checks each choice, as it does in every run.
func (p *policyChecks) choosesValidly() error {
	if err := p.findProblems(); err != nil {
		return err
	}
	runs, err := p.playEach(p.usual, firstBatch)
	if err != nil {
		return err
	}
	p.firstRuns = runs
	if p.countPlays() == 0 {
		p.remark = "It never played an arm. That is allowed, but is more often a slip: " +
			"see that select returns its list, and that not every score is −∞."
	}
	return nil
}

// findProblems plans an experiment with this policy alone, on the environments that it suits, unless that is done.
func (p *policyChecks) findProblems() (err error) {
	if p.plan != nil {
		return nil
	}
	trial := p.Experiment
	if trial == nil {
		trial, err = experiment.Parse("check", bundledProblems)
		if err != nil {
			return err
		}
	}
	trial.Policies = []experiment.Entry{{Entry: p.Entry}}
	if p.Experiment != nil && !p.choosesActions {
		trial.Policies[0].Action = "1" // which every problem has
	}
	if p.trains {
		trial.Policies[0].Train = &spec.Train{Rounds: p.TrainRounds, Once: true}
	}
	for i := range trial.Environments {
		trial.Environments[i].History = nil // which could take up all of a shortened horizon
	}
	trial.SkipUnsuited = true
	trial.Timeout = p.Timeout
	p.plan, err = plan.Make(p.ctx, p.Launcher, trial)
	if err != nil {
		return err
	}

	key := p.plan.Manifest.Policies[0].Key
	if broken := p.plan.Broken[key]; broken != nil {
		return errors.New(broken.Cause)
	}
	models := p.plan.Policies[key].Description.GetModels()
	planned := withoutLastResorts(p.plan.Manifest.Problems(), models, p.Experiment != nil)
	p.problems = sortProblems(planned)
	if p.usual == nil {
		return fault.Inputf("the policy suits none of the environments tried; " +
			"give --experiment a file with one that it suits, at a budget below the number of arms")
	}
	return nil
}

func (p *policyChecks) countPlays() int {
	plays := 0
	for i, s := range p.usual {
		for _, record := range p.firstRuns[i] {
			_ = results.EachChoice(s, record, func(_ int, arms []int) { plays += len(arms) })
		}
	}
	return plays
}

func (p *policyChecks) finishes(all []results.Series) error {
	if all == nil {
		return errSkipped
	}
	_, err := p.playEach(all, firstBatch)
	return err
}

// playEach plays a batch of each series, after its training if the policy trains.
func (p *policyChecks) playEach(all []results.Series, replications []int) ([][]*results.Record, error) {
	records := make([][]*results.Record, len(all))
	err := forEachSeries(all, func(i int, s results.Series) error {
		training, err := p.training(s)
		if err == nil {
			records[i], err = p.play(s, replications, training)
		}
		return err
	})
	return records, err
}

// play plays a batch whose runs all follow one training, which may be nil.
func (p *policyChecks) play(s results.Series, replications []int, training *results.Record) ([]*results.Record, error) {
	batch := runner.Batch{Task: results.Task{Series: s, Replications: replications}}
	if training != nil {
		batch.Trainings = slices.Repeat([]*results.Record{training}, len(replications))
	}
	return runner.Play(p.ctx, p.plan, batch, p.log, runner.Watch{})
}

// forEachSeries works on all cores, since most of the time goes on starting processes.
// It starts no more after a failure. Of several failures it returns the first in the list, not the first to happen.
func forEachSeries(all []results.Series, work func(i int, s results.Series) error) error {
	errs := make([]error, len(all))
	var failed atomic.Bool
	var group errgroup.Group
	group.SetLimit(machine.Cores())
	for i, s := range all {
		group.Go(func() error {
			if failed.Load() {
				return nil
			}
			errs[i] = work(i, s)
			if errs[i] != nil {
				failed.Store(true)
			}
			return nil
		})
	}
	_ = group.Wait()

	for i, s := range all {
		if errs[i] != nil {
			e := s.Environment
			return fmt.Errorf("on %s (%d arms, budget %d), %w", e.Name, e.Arms, s.Budget, errs[i])
		}
	}
	return nil
}

// repeated returns the usual problems that are played again.
func (p *policyChecks) repeated() []results.Series {
	return p.usual[:min(repeatedProblems, len(p.usual))]
}

func (p *policyChecks) agree(replications []int, how string) error {
	some := p.repeated()
	again, err := p.playEach(some, replications)
	if err != nil {
		return err
	}
	for problem, s := range some {
		for i, replication := range replications {
			round := results.FirstDifference(s, p.firstRuns[problem][replication-1], again[problem][i])
			if round > 0 {
				return fmt.Errorf("on %s, replication %d chose otherwise in round %d %s",
					s.Environment.Name, replication, round, how)
			}
		}
	}
	return nil
}

// sessionBatch is the replications that a sessionTest plays.
var sessionBatch = []int{1, 2}

// sessionTest drives a policy and an environment that have both been started.
type sessionTest func(*session.Policy, *session.Environment) error

// inSession starts a batch of a problem, with the policy's start message edited, and hands it to test.
func (p *policyChecks) inSession(s results.Series, edit func(proto.Message), test sessionTest) error {
	training, err := p.training(s)
	if err != nil {
		return err
	}
	batch := results.Task{Series: s, Replications: sessionBatch}
	environment, err := p.plan.Environments[batch.Environment.Key].Environment(p.ctx, p.log)
	if err != nil {
		return err
	}
	defer func() { _ = environment.Close() }()
	knowledge, err := environment.Start(p.plan.EnvironmentStart(batch), p.plan.Problem(batch.Environment))
	if err != nil {
		return err
	}

	policy, err := p.plugin.Policy(p.ctx, p.log)
	if err != nil {
		return err
	}
	defer func() { _ = policy.Close() }()
	p.plan.Prepare(policy, batch.Series)
	start := p.plan.PolicyStart(batch, knowledge)
	if training != nil {
		for _, run := range start.Runs {
			run.Trained = append([]byte{}, training.Trained...) // which is set even if it is empty
		}
	}
	edit(start)
	if err := policy.Start(start); err != nil {
		return err
	}
	return test(policy, environment)
}

func (p *policyChecks) takesLargeMessages() error {
	return p.inSession(p.usual[0], enlarge, func(*session.Policy, *session.Environment) error { return nil })
}

// followsOthers feeds the policy rounds of random choices, and then asks for a choice with scores.
func (p *policyChecks) followsOthers(policy *session.Policy, environment *session.Environment) error {
	s := p.usual[0]
	rounds := min(replayedRounds+1, s.Environment.Horizon)
	player := withRandomPast(policy, s.Environment.Arms, s.Environment.Costs(), s.Budget)
	loop := session.Loop{Source: environment, Player: player, Rounds: rounds, ObserveOnly: rounds - 1, ScoresFrom: rounds}
	return loop.Run()
}

// withRandomPast returns a player that makes random plays in the rounds that the policy only observes.
func withRandomPast(policy *session.Policy, arms int, costs []int, budget int) session.Player {
	return func(turn *pb.Turn) (*pb.PlayResponse, error) {
		answer, err := policy.Turn(turn)
		if err != nil || !turn.ObserveOnly {
			return answer, err
		}
		return &pb.PlayResponse{Chosen: randomPlays(turn, sessionBatch, arms, costs, budget)}, nil
	}
}

// bundledProblems is what a policy is tried on, unless the user gives an experiment.
//
//go:embed problems.yaml
var bundledProblems []byte

// longestHorizon keeps the check quick on a user's experiment.
const longestHorizon = 50

// problems is a policy's series, by the edge that they try.
type problems struct {
	usual      []results.Series // with a choice to make
	singleArm  []results.Series
	fullBudget []results.Series // with a budget for all arms
}

// leastBudget buys one of the cheapest play.
func leastBudget(e *results.Environment) int { return slices.Min(e.Costs()[1:]) }

// mostBudget buys the dearest play for every arm.
func mostBudget(e *results.Environment) int { return e.Arms * slices.Max(e.Costs()) }

// sortProblems also shortens the problems' horizons.
func sortProblems(planned []results.Problem) problems {
	var p problems
	for _, c := range planned {
		c.Environment.Horizon = min(c.Environment.Horizon, longestHorizon)
		switch {
		case c.Environment.Arms == 1:
			p.singleArm = append(p.singleArm, c.Policies...)
		case c.Budget == mostBudget(c.Environment):
			p.fullBudget = append(p.fullBudget, c.Policies...)
		default:
			p.usual = append(p.usual, c.Policies...)
		}
	}
	return p
}

// withoutLastResorts drops the problems that a sound policy may not be meant for, unless it suits no other.
//
// Many take outcomes for 0 or 1, which Gaussian ones are not. Others have no use for states, so Markov arms are
// kept only if the policy names their model, or the user chose the problems.
func withoutLastResorts(planned []results.Problem, namedModels []string, userChose bool) []results.Problem {
	isLastResort := func(c results.Problem) bool {
		model := c.Environment.Model
		if strings.HasPrefix(model, "markov") {
			return !userChose && !slices.Contains(namedModels, model)
		}
		return model == "rogue-gaussian"
	}
	others := slices.DeleteFunc(slices.Clone(planned), isLastResort)
	suits := func(c results.Problem) bool { return c.Policies != nil }
	if slices.ContainsFunc(others, suits) {
		return others
	}
	return planned
}
