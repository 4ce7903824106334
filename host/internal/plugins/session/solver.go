package session

// This file supplies the oracle and the bound of an environment that sets host_solves.

import (
	"fmt"
	"math"
	"slices"

	"cobrah/internal/knapsack"
	"cobrah/internal/oracle"
	"cobrah/internal/topk"
	"cobrah/internal/wire"
	"cobrah/markov"
	pb "cobrah/proto/cobrah/v1"
)

// adoptProblem checks that the host can solve a problem, and describes the oracle and the bound that it then has.
func adoptProblem(problem *pb.InspectResponse) *Failure {
	const claim = "the environment sets host_solves, "
	switch objective := problem.Setting.Objective; {
	case objective != "total":
		return failf(Unknown, claim+`so its objective must be "total", the sum of all arms' rewards, and not %.60q`,
			objective)
	case problem.States == 0:
		return failf(Unknown, claim+"so its arms must have chains, and it must give their number of states")
	case problem.HasBound:
		return failf(Unknown, claim+"and also has a bound of its own; keep one")
	}
	problem.Oracle = oracle.Describe(wire.ActiveActions(problem.Setting))
	problem.OracleIgnoresSeed = false // the oracle's rewards follow the states that luck brings
	problem.HasBound = true
	problem.PaysAtRest = true
	return nil
}

// solver follows the arms of each run of a batch.
type solver struct {
	runs            []*solvedRun
	costs           []int
	budget, horizon int
	fullFeedback    bool
	selector        topk.Selector
}

type solvedRun struct {
	arms   []*markov.ActionArm
	states []int // the last that was seen of each arm
	cohort *markov.Cohort
	gains  func(roundsLeft int) [][]float64 // nil until the oracle is asked
}

// newSolver takes the chains of an opening that has been checked. If the dynamics are hidden, it takes the
// transitions out of the opening.
func newSolver(start *pb.EnvironmentStart, setting *pb.Setting, opening *pb.SimulateResponse) (*solver, *Failure) {
	s := &solver{
		costs:        wire.Costs(setting),
		budget:       int(start.Budget),
		horizon:      int(start.Horizon),
		fullFeedback: setting.FullFeedback,
	}
	for i, known := range opening.Knowledge {
		if len(known.GetChains().GetTransitions()) == 0 {
			return nil, failf(i, "sets host_solves, but gave no chains with transitions. "+
				`With the model "markov-hidden", the host keeps those from the policies`)
		}
		run := &solvedRun{states: wire.Ints(nil, known.Chains.FirstStates)}
		distinct := wire.Chains(known.Chains, len(s.costs))
		for _, number := range known.Chains.ChainOf {
			run.arms = append(run.arms, (*markov.ActionArm)(&distinct[number]))
		}
		run.cohort = markov.NewActionCohort(run.arms, s.costs, run.states, s.fullFeedback)
		s.runs = append(s.runs, run)

		if setting.Model == "markov-hidden" {
			known.Chains = rewardsOnly(run.arms, known.Chains.FirstStates)
		}
	}
	opening.NoOracle = false
	return s, nil
}

// rewardsOnly returns chains with no transitions. Arms share one if their rewards are equal, as it would give
// something away to say which of them move alike.
func rewardsOnly(arms []*markov.ActionArm, firstStates []uint32) *pb.Chains {
	message := &pb.Chains{FirstStates: firstStates}
	numbers := map[string]uint32{}
	for _, arm := range arms {
		rewards := fmt.Sprint(arm.Rewards)
		if _, sent := numbers[rewards]; !sent {
			numbers[rewards] = uint32(len(message.Sizes))
			wire.AppendChain(message, wire.Chain{Rewards: arm.Rewards})
		}
		message.ChainOf = append(message.ChainOf, numbers[rewards])
	}
	return message
}

// bounds returns each run's bound. It must be called before the first round.
func (s *solver) bounds() (bounds []float64) {
	for _, run := range s.runs {
		bounds = append(bounds, run.cohort.Bound(s.budget, s.horizon))
	}
	return bounds
}

// choose returns the oracle's plays of a round, in rising order. The unavailable arms may be nil.
func (s *solver) choose(round int, unavailable *pb.ArmSets) *pb.ArmSets {
	chosen := &pb.ArmSets{}
	awayRest := unavailable.GetArms()
	for i, run := range s.runs {
		if run.gains == nil {
			run.gains = oracle.Gains(run.cohort, s.budget, s.horizon)
		}
		gains := run.gains(s.horizon - round + 1)
		if unavailable != nil {
			gains = passOver(gains, wire.Cut(&awayRest, unavailable.Sizes[i]))
		}

		arms, actions := knapsack.Plays(gains, s.costs, s.budget, nil, &s.selector)
		slices.Sort(arms) // which are in order already wherever they have actions
		wire.Add(chosen, arms)
		for _, action := range actions {
			chosen.Actions = append(chosen.Actions, uint32(action))
		}
	}
	return chosen
}

// passOver returns a copy of the gains in which no play of the given arms can be chosen.
func passOver(gains [][]float64, arms []uint32) [][]float64 {
	masked := make([][]float64, len(gains))
	for action := markov.Play; action < len(gains); action++ {
		masked[action] = slices.Clone(gains[action])
		for _, arm := range arms {
			masked[action][arm] = math.Inf(-1)
		}
	}
	return masked
}

// observe follows the arms through a round that has been checked. Where all states are seen, it also holds the
// environment to its chains, since the bound rests on them.
func (s *solver) observe(response *pb.SimulateResponse) *Failure {
	feedback := response.Feedback
	playedRest, actionsRest, statesRest := feedback.Played.Arms, feedback.Played.Actions, feedback.States
	for i, run := range s.runs {
		played := wire.Ints(nil, wire.Cut(&playedRest, feedback.Played.Sizes[i]))
		actions := wire.CutActions(&actionsRest, uint32(len(played)))
		actionOf := make([]int, len(run.arms))
		for j, arm := range played {
			actionOf[arm] = wire.ActionAt(actions, j)
		}

		if s.fullFeedback {
			next := wire.Ints(nil, wire.Cut(&statesRest, uint32(len(run.arms))))
			if err := run.checkRound(actionOf, next, response.ExpectedRewards[i]); err != nil {
				return failf(i, "sets host_solves, but %v", err)
			}
			run.states = next
		} else {
			for j, state := range wire.Cut(&statesRest, uint32(len(played))) {
				run.states[played[j]] = int(state)
			}
		}
		run.cohort.ObserveActions(played, func(arm int) int { return actionOf[arm] }, run.states)
	}
	return nil
}

// checkRound checks that the arms could move to their next states, and that the expected reward is what their chains
// pay for the states that they leave.
func (r *solvedRun) checkRound(actionOf, next []int, expected float64) error {
	var paid, size float64
	for i, arm := range r.arms {
		action, state := actionOf[i], r.states[i]
		if arm.Transitions[action][state][next[i]] == 0 {
			return fmt.Errorf("arm %d moved from state %d to %d under action %d, which its chain rules out",
				i, state, next[i], action)
		}
		paid += arm.Rewards[action][state]
		size += math.Abs(arm.Rewards[action][state])
	}
	if math.Abs(expected-paid) > singlePrecision*size {
		return fmt.Errorf("its expected reward is %v, and the chains pay %v for the states that the arms were in "+
			"and their actions", expected, paid)
	}
	return nil
}
