package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/cores"
	"cobrah/internal/fault"
	pb "cobrah/proto/cobrah/v1"
)

// problems is every kind of setting that the bundled environments pose, each
// with twelve arms and with one.
const problems = `
horizon: 30
budget: [3, 100%]
environments:
  - {use: rogue, with: {arms: 12}}
  - {use: rogue, name: rogue with full feedback, with: {arms: 12, feedback: full}}
  - {use: enrollment, with: {arms: 12}}
  - {use: rogue, name: coverage, with: {arms: 12, feedback: full, objective: coverage, groups: 3}}
  - {use: rogue, name: gaussian, horizon: 6, with: {arms: 4, feedback: full, outcome: gaussian}}
  - {use: rogue, name: one rogue arm, budget: 1, with: {arms: 1}}
  - {use: rogue, name: one coverage arm, budget: 1, with: {arms: 1, feedback: full, objective: coverage}}
  - {use: rogue, name: one arm with full feedback, budget: 1, with: {arms: 1, feedback: full}}
  - {use: rogue, name: one gaussian arm, budget: 1, with: {arms: 1, feedback: full, outcome: gaussian}}
  - {use: enrollment, name: one person, budget: 1, with: {arms: 1}}
  - {use: markov, with: {problem: two-state, arms: 12}}
  - {use: markov, name: markov seen when played, with: {problem: collapsing, arms: 6}}
  - {use: markov, name: markov with hidden dynamics, with: {problem: two-state, arms: 12, dynamics: hidden}}
  - {use: markov, name: one markov arm, budget: 1, with: {problem: two-state, arms: 1}}
  - {use: markov, name: one hidden markov arm, budget: 1, with: {problem: two-state, arms: 1, dynamics: hidden}}
policies: [unknown]
`

type policyChecks struct {
	*Suite
	plan                 *plan.Plan
	usual, single, whole []results.Series             // with a choice to make, one arm, and a budget for all
	first                map[string][]*results.Record // replications 1 to 3 of a series, by its key
}

func (p *policyChecks) list() []check {
	return []check{{
		"It makes a valid choice in every round.",
		"return at most `budget` distinct arms, numbered from 0, and raise no error.",
		p.valid, true,
	}, {
		"It works with a single arm.",
		"look for a division by arms − 1, or a second-best arm that is assumed to exist.",
		func() error { return p.playAll(p.single) }, false,
	}, {
		"It works with a budget equal to the number of arms.",
		"look for a partition or an index at `budget`, which is then past the last arm.",
		func() error { return p.playAll(p.whole) }, false,
	}, {
		"It learns from rounds that it did not choose, and any scores that it gives are valid.",
		"let observe work from its argument alone, without a select before it; give one score for each arm, none NaN.",
		func() error { return p.inSession(func(*pb.PolicyStart) {}, p.replay) }, false,
	}, {
		largeSentence, largeMend,
		func() error {
			return p.inSession(func(start *pb.PolicyStart) { enlarge(start) }, func(*session.Policy, *session.Environment) error { return nil })
		}, false,
	}, {
		"It makes the same choices for the same seed.",
		"draw only from the run's own generator or seed, and depend on no clock or unordered map.",
		func() error { return p.agree([]int{1, 2, 3}, "in a second process") }, true,
	}, {
		"Its replications in a batch are independent of each other.",
		"keep all state, random generators included, in the run's own object: none in globals or on the class.",
		func() error {
			return cmp.Or(p.agree([]int{3}, "when run alone"), p.agree([]int{1}, "when run alone"))
		}, false,
	}}
}

func (p *policyChecks) valid() (err error) {
	e := p.Experiment
	if e == nil {
		if e, err = experiment.Parse("check", []byte(problems)); err != nil {
			return err
		}
	}
	e.Policies, e.SkipUnsuited, e.Timeout = []experiment.Entry{{Entry: p.Entry}}, true, p.Timeout
	if p.plan, err = plan.Make(p.ctx, p.Launcher, e); err != nil {
		return err
	}
	if broken := p.plan.Broken[p.plan.Manifest.Policies[0].Key]; broken != nil {
		return errors.New(broken.Cause)
	}
	contests := p.plan.Manifest.Contests()
	// Many sound policies take outcomes for 0 or 1, and others have no use for states.
	// So these models are tried on policies that name them, and else as a last resort.
	named := p.plan.Policies[p.plan.Manifest.Policies[0].Key].Description.GetModels()
	special := func(c results.Contest) bool {
		model := c.Environment.Model
		return model == "rogue-gaussian" || strings.HasPrefix(model, "markov") && p.Experiment == nil && !slices.Contains(named, model)
	}
	if slices.ContainsFunc(contests, func(c results.Contest) bool { return !special(c) && c.Policies != nil }) {
		contests = slices.DeleteFunc(contests, special)
	}
	for _, c := range contests {
		c.Environment.Horizon = min(c.Environment.Horizon, 50)
		switch c.Environment.Arms {
		case 1:
			p.single = append(p.single, c.Policies...)
		case c.Budget:
			p.whole = append(p.whole, c.Policies...)
		default:
			p.usual = append(p.usual, c.Policies...)
		}
	}
	if p.usual == nil {
		return fault.Inputf("the policy suits none of the environments tried; give --experiment a file with one that it suits, at a budget below the number of arms")
	}
	p.first = map[string][]*results.Record{}
	if err := p.playAll(p.usual); err != nil {
		return err
	}
	plays := 0
	for _, s := range p.usual {
		for _, record := range p.first[s.Key] {
			_ = results.EachChoice(s, record, func(_ int, arms []int) { plays += len(arms) })
		}
	}
	if plays == 0 {
		p.remark = "It never played an arm. That is allowed, but is more often a slip: see that select returns its list, and that not every score is −∞."
	}
	return nil
}

func (p *policyChecks) play(s results.Series, replications []int) ([]*results.Record, error) {
	records, err := runner.Play(p.ctx, p.plan, results.Task{Series: s, Replications: replications}, p.log, runner.Watch{})
	if err != nil {
		err = fmt.Errorf("on %s (%d arms, budget %d), %w", s.Environment.Name, s.Environment.Arms, s.Budget, err)
	}
	return records, err
}

func (p *policyChecks) playAll(all []results.Series) error {
	if all == nil {
		return errSkipped
	}
	records, err := p.playEach(all, []int{1, 2, 3})
	for i, s := range all {
		p.first[s.Key] = records[i]
	}
	return err
}

// playEach plays a batch of each series, on all cores, since most of the time goes on starting processes.
func (p *policyChecks) playEach(all []results.Series, replications []int) ([][]*results.Record, error) {
	var group errgroup.Group
	group.SetLimit(cores.Available())
	records, errs := make([][]*results.Record, len(all)), make([]error, len(all))
	var failed atomic.Bool
	for i, s := range all {
		group.Go(func() error {
			if !failed.Load() {
				if records[i], errs[i] = p.play(s, replications); errs[i] != nil {
					failed.Store(true)
				}
			}
			return nil
		})
	}
	_ = group.Wait()
	return records, cmp.Or(errs...)
}

// agree checks that some runs choose as they did in their first batch.
func (p *policyChecks) agree(replications []int, how string) error {
	some := p.usual[:min(3, len(p.usual))]
	again, err := p.playEach(some, replications)
	if err != nil {
		return err
	}
	for j, s := range some {
		for i, replication := range replications {
			if round := results.FirstDifference(s, p.first[s.Key][replication-1], again[j][i]); round > 0 {
				return fmt.Errorf("on %s, replication %d chose otherwise in round %d %s", s.Environment.Name, replication, round, how)
			}
		}
	}
	return nil
}

// inSession starts a batch, with its start message edited, and hands it to test.
func (p *policyChecks) inSession(edit func(*pb.PolicyStart), test func(*session.Policy, *session.Environment) error) error {
	batch := results.Task{Series: p.usual[0], Replications: []int{1, 2}}
	environment, err := p.plan.Environments[batch.Environment.Key].Environment(p.ctx, p.log)
	if err != nil {
		return err
	}
	defer func() { _ = environment.Close() }()
	knowledge, err := environment.Start(runner.EnvironmentStart(p.plan, batch), plan.Setting(batch.Environment))
	if err != nil {
		return err
	}
	policy, err := p.plugin.Policy(p.ctx, p.log)
	if err != nil {
		return err
	}
	defer func() { _ = policy.Close() }()
	start := runner.PolicyStart(p.plan, batch, knowledge)
	edit(start)
	if err := policy.Start(start); err != nil {
		return err
	}
	return test(policy, environment)
}

// replay feeds the policy the oracle's rounds, and then asks for a choice.
func (p *policyChecks) replay(policy *session.Policy, environment *session.Environment) error {
	var feedback *pb.Feedback
	for round, last := uint32(1), uint32(min(6, p.usual[0].Environment.Horizon)); ; round++ {
		_, err := policy.Turn(&pb.Turn{Round: round, Feedback: feedback, ObserveOnly: round < last, WantScores: round == last})
		if err != nil || round == last {
			return err
		}
		result, err := environment.Step(&pb.Step{Round: round})
		if err != nil {
			return err
		}
		feedback = result.Feedback
	}
}
