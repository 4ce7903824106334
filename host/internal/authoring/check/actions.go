package check

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// lentActions are given to a problem that has one kind of play. They are not in order of cost, and no cost divides
// 7 or 17, which are two of their trialBudgets.
var lentActions = []*pb.Action{
	{Name: "rest"},
	{Name: "text", Cost: 3},
	{Name: "visit", Cost: 8},
	{Name: "call", Cost: 5},
}

// actionRounds is the length of a trial of actions: first others' plays, and then as many of the policy's own.
const actionRounds = 2 * replayedRounds

// actionChecks are for a policy that chooses among several kinds of play.
func (p *policyChecks) actionChecks() []check {
	if !p.choosesActions {
		return nil
	}
	return []check{{
		sentence: "It chooses among several kinds of play, whatever their costs and the budget.",
		mend: "take the actions and their costs from the run, and let its `best` keep to the budget, " +
			"which may buy no dear play, or one for every arm.",
		run: p.choosesAtEveryBudget,
	}, {
		sentence: "It chooses the same actions for the same seed.",
		mend:     "draw only from the run's own generator or seed, and depend on no clock or unordered map.",
		run:      p.repeatsItsActions,
	}}
}

// trialActions are the first usual problem's own if it has several kinds of play. A policy may be written for those.
func (p *policyChecks) trialActions() (actions []*pb.Action, lent bool) {
	setting := p.plan.Setting(p.usual[0].Environment)
	if wire.ActiveActions(setting) > 1 {
		return setting.Actions, false
	}
	return lentActions, true
}

// trialBudgets buy the cheapest play, all but the dearest, two of the dearest with some left, and that for all arms.
func (p *policyChecks) trialBudgets() []int {
	actions, _ := p.trialActions()
	costs := wire.Costs(&pb.Setting{Actions: actions})
	cheapest := slices.Min(costs[1:])
	dearest := slices.Max(costs)
	most := p.usual[0].Environment.Arms * dearest
	return slices.Compact([]int{cheapest, max(cheapest, dearest-1), min(2*dearest+1, most), most})
}

func (p *policyChecks) choosesAtEveryBudget() error {
	if _, lent := p.trialActions(); lent && p.trains {
		return errSkipped // no environment has the lent actions to train on
	}
	for _, budget := range p.trialBudgets() {
		choices, err := p.tryActions(budget)
		if err != nil {
			return err
		}
		p.firstChoices = append(p.firstChoices, choices)
	}
	return nil
}

// repeatsItsActions tries the greatest budget at which there is a choice to make.
func (p *policyChecks) repeatsItsActions() error {
	budgets := p.trialBudgets()
	if len(p.firstChoices) < len(budgets) {
		return errSkipped // the check before has failed, or does not apply
	}
	trial := max(0, len(budgets)-2)
	again, err := p.tryActions(budgets[trial])
	if err != nil {
		return err
	}
	for i, choice := range again {
		if !proto.Equal(choice, p.firstChoices[trial][i]) {
			return fmt.Errorf("with the budget %d, it chose otherwise in a second process", budgets[trial])
		}
	}
	return nil
}

// tryActions plays the first usual problem with several kinds of play, while some arms are unavailable.
// It returns the policy's choices. The session checks each, with its gains.
func (p *policyChecks) tryActions(budget int) (choices []*pb.ArmSets, err error) {
	actions, lent := p.trialActions()
	costs := wire.Costs(&pb.Setting{Actions: actions})
	s := p.usual[0]
	arms := s.Environment.Arms
	s.Budget = budget
	edit := unchanged
	if lent {
		s.Budget = mostBudget(s.Environment) // so that the environment takes any set of arms
		edit = func(start proto.Message) { lendActions(start.(*pb.PolicyStart), budget) }
	}

	err = p.inSession(s, edit, func(policy *session.Policy, environment *session.Environment) error {
		rounds := min(actionRounds, s.Environment.Horizon)
		loop := session.Loop{Source: environment, Rounds: rounds, ObserveOnly: rounds / 2, ScoresFrom: rounds/2 + 1}
		if lent {
			loop.Source = withLentActions{environment}
		}
		player := withRandomPast(policy, arms, costs, budget)
		loop.Player = func(turn *pb.Turn) (*pb.PlayResponse, error) {
			addAbsences(turn, arms)
			return player(turn)
		}
		loop.AfterRound = func(round session.Round) error {
			if !round.Turn.ObserveOnly {
				choices = append(choices, proto.CloneOf(round.Answer.Chosen))
			}
			return nil
		}
		return loop.Run()
	})
	if err != nil {
		return nil, fmt.Errorf("with the costs %v and the budget %d, %w", costs[1:], budget, err)
	}
	return choices, nil
}

// lendActions gives a problem with one play the lentActions, each of which does what that play does.
func lendActions(start *pb.PolicyStart, budget int) {
	start.Setting = wire.ShallowCopy(start.Setting)
	start.Setting.Actions = lentActions
	start.Budget = uint32(budget)
	plays := wire.ActiveActions(start.Setting)
	for _, run := range start.Runs {
		run.Knowledge = proto.CloneOf(run.Knowledge)
		if chains := run.Knowledge.GetChains(); chains != nil {
			repeatPlay(chains, plays)
		}
	}
}

// repeatPlay gives chains of rest and one play so many copies of that play.
func repeatPlay(chains *pb.Chains, plays int) {
	rewards, transitions := chains.Rewards, chains.Transitions
	hidden := len(transitions) == 0
	chains.Rewards, chains.Transitions = nil, nil
	appendCopies := func(to []float64, from *[]float64, size uint32) []float64 {
		rest := wire.Cut(from, size)
		play := wire.Cut(from, size)
		return append(append(to, rest...), slices.Repeat(play, plays)...)
	}
	for _, states := range chains.Sizes {
		chains.Rewards = appendCopies(chains.Rewards, &rewards, states)
		if !hidden {
			chains.Transitions = appendCopies(chains.Transitions, &transitions, states*states)
		}
	}
}

// withLentActions is a source with one play, whose player has been given the lentActions.
type withLentActions struct{ session.Source }

// Step keeps the lent actions from the source, and puts them back into its feedback.
func (w withLentActions) Step(step *pb.Step) (*pb.SimulateResponse, error) {
	plain := proto.CloneOf(step)
	plain.Played.Actions = nil
	result, err := w.Source.Step(plain)
	if err != nil {
		return nil, err
	}
	result = proto.CloneOf(result)
	result.Feedback.Played.Actions = slices.Clone(step.Played.Actions)
	return result, nil
}

// remarkIfActionsAreAlike plays the same arms with each kind of play in turn. That all do the same is allowed.
func (e *environmentChecks) remarkIfActionsAreAlike() error {
	environment := e.planned.Environment
	if environment.Kinds() == 1 {
		return nil
	}
	var first transcript
	for action := 1; action <= environment.Kinds(); action++ {
		giveAction := func(_ int, played *pb.ArmSets) {
			played.Actions = slices.Repeat([]uint32{uint32(action)}, len(played.Arms))
		}
		runs, err := e.simulateEdited(mostBudget(environment), []int{1}, unchanged, giveAction)
		if err != nil {
			return err
		}
		if action == 1 {
			first = runs[0]
		} else if !runs[0].equal(first) {
			return nil
		}
	}
	e.remark = "Every kind of play had the same results. That is allowed, but is more often a slip: " +
		"see that step asks the episode for each arm's action."
	return nil
}
