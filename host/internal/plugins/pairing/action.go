package pairing

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Action returns the one kind of play that a policy is to see in a setting, or 0 if it chooses among all.
// named is what its entry says: an action's name or number, or nothing. If there is no such action
// that the budget buys, it says why the policy cannot play.
func Action(
	policy *pb.PolicyServiceDescribeResponse, setting *pb.Setting, budget int, named string,
) (action int, reason string) {
	actions := wire.Actions(setting)
	switch {
	case named != "":
		action = find(actions, named)
	case policy == nil || policy.ChoosesActions: // one that could not describe itself fails in its runs
		return 0, ""
	case wire.Kinds(setting) == 1:
		action = 1
	default:
		return 0, "it knows one kind of play, so its entry needs an `action`, one of " + list(actions)
	}

	if action < 1 {
		return 0, fmt.Sprintf("its `action` is %q, and the kinds of play are %s", named, list(actions))
	}
	if cost := int(actions[action].Cost); cost > budget {
		return 0, fmt.Sprintf("a play of action %s costs %d, which the budget of %d does not buy",
			actions[action].Name, cost, budget)
	}
	return action, ""
}

// find returns −1 if there is no action of that name or number.
func find(actions []*pb.Action, named string) int {
	if number, err := strconv.Atoi(named); err == nil && number < len(actions) {
		return number
	}
	return slices.IndexFunc(actions, func(a *pb.Action) bool { return strings.EqualFold(a.Name, named) })
}

func list(actions []*pb.Action) string {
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
