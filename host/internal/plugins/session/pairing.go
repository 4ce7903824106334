package session

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// This file decides whether a policy can play a problem, and what the policy is shown of it.

// Unsuited returns the reason why a policy cannot play in a setting, or "" if it can.
func Unsuited(policy *pb.PolicyServiceDescribeResponse, setting *pb.Setting) string {
	if !accepts(policy.GetModels(), setting.Model) {
		models := strings.Join(policy.Models, " or ")
		if setting.Model == "" || strings.HasSuffix(setting.Model, "-hidden") {
			return fmt.Sprintf("it must be told the model %s, and here the dynamics are hidden, or the environment "+
				"declares no model", models)
		}
		return fmt.Sprintf("it needs the model %s, not %q", models, setting.Model)
	}
	if !accepts(policy.GetObjectives(), setting.Objective) {
		objectives := strings.Join(policy.Objectives, " or ")
		return fmt.Sprintf("it needs the objective %s, not %q", objectives, setting.Objective)
	}
	if policy.GetNeedsFullFeedback() && !setting.FullFeedback {
		return "it needs full feedback, not semi-bandit feedback"
	}
	return ""
}

// accepts reports whether a policy declares a model or an objective. A policy that declares none accepts any.
func accepts(declared []string, name string) bool {
	return len(declared) == 0 || slices.Contains(declared, name)
}

// FixedAction returns the one action that all of a policy's plays get in a setting, or 0 if the policy chooses among
// the actions. named is the `action` of the policy's entry: an action's name or number, or "". If there is no such
// action that the budget buys, FixedAction returns the reason why the policy cannot play.
func FixedAction(
	policy *pb.PolicyServiceDescribeResponse, setting *pb.Setting, budget int, named string,
) (action int, reason string) {
	actions := wire.Actions(setting)
	switch {
	case named != "":
		action = findAction(actions, named)
	case policy == nil || policy.ChoosesActions: // a policy that could not describe itself fails in its runs
		return 0, ""
	case wire.ActiveActions(setting) == 1:
		action = 1
	default:
		return 0, "it knows one kind of play, so its entry needs an `action`, one of " + listActions(actions)
	}

	if action < 1 {
		return 0, fmt.Sprintf("its `action` is %q, and the kinds of play are %s", named, listActions(actions))
	}
	if cost := int(actions[action].Cost); cost > budget {
		return 0, fmt.Sprintf("a play of action %s costs %d, which the budget of %d does not buy",
			actions[action].Name, cost, budget)
	}
	return action, ""
}

// findAction returns the number of the action with the given name or number, or −1 if there is none.
func findAction(actions []*pb.Action, named string) int {
	if number, err := strconv.Atoi(named); err == nil && number < len(actions) {
		return number
	}
	return slices.IndexFunc(actions, func(a *pb.Action) bool { return strings.EqualFold(a.Name, named) })
}

// listActions words the actions other than rest for a message, as in "1 (text), 2 (call)".
func listActions(actions []*pb.Action) string {
	var items []string
	for number := 1; number < len(actions); number++ {
		item := strconv.Itoa(number)
		if name := actions[number].Name; name != item {
			item += " (" + name + ")"
		}
		items = append(items, item)
	}
	return strings.Join(items, ", ")
}

// narrowStart returns the start of the problem that has rest and one other action alone. The given start is left as
// it is.
func narrowStart(start *pb.PolicyStart, action int) *pb.PolicyStart {
	actions := len(start.Setting.Actions)
	if actions == 0 {
		return start
	}
	narrow := wire.ShallowCopy(start)
	narrow.Setting, narrow.Budget = narrowProblem(start.Setting, start.Budget, action)
	narrow.Runs = slices.Clone(start.Runs)
	for i, run := range start.Runs {
		narrow.Runs[i] = wire.ShallowCopy(run)
		narrow.Runs[i].Knowledge = narrowKnowledge(run.Knowledge, actions, action)
	}
	return narrow
}

// narrowProblem returns the setting in which one action is the only play, at cost 1. Its budget is the number of those
// plays that the whole problem's budget buys.
func narrowProblem(setting *pb.Setting, budget uint32, action int) (*pb.Setting, uint32) {
	narrow := wire.ShallowCopy(setting)
	narrow.Actions = nil
	return narrow, min(budget/wire.Actions(setting)[action].Cost, setting.Arms)
}

func narrowKnowledge(known *pb.Knowledge, actions, action int) *pb.Knowledge {
	if known.GetChains() == nil {
		return known
	}
	narrow := wire.ShallowCopy(known)
	narrow.Chains = narrowChains(known.Chains, actions, action)
	return narrow
}

// narrowChains returns the chains with the rewards and transitions of rest and of one other action alone.
func narrowChains(chains *pb.Chains, actions, action int) *pb.Chains {
	narrow := wire.ShallowCopy(chains)
	narrow.Rewards = nil
	narrow.Transitions = nil
	rewardsRest, transitionsRest := chains.Rewards, chains.Transitions
	hidden := len(chains.Transitions) == 0
	for _, size := range chains.Sizes {
		for number := range actions {
			rewards := wire.Cut(&rewardsRest, size)
			var transitions []float64
			if !hidden {
				transitions = wire.Cut(&transitionsRest, size*size)
			}
			if number == 0 || number == action {
				narrow.Rewards = append(narrow.Rewards, rewards...)
				narrow.Transitions = append(narrow.Transitions, transitions...)
			}
		}
	}
	return narrow
}
