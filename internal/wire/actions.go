package wire

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
)

// onePlay is the list of actions that a setting stands for if it names none.
var onePlay = []*pb.Action{{Name: "rest"}, {Name: "play", Cost: 1}}

// Actions returns a setting's actions by number, rest first, whether or not it names them.
func Actions(setting *pb.Setting) []*pb.Action {
	if len(setting.GetActions()) == 0 {
		return onePlay
	}
	return setting.Actions
}

// Costs returns the cost of each of a setting's actions.
func Costs(setting *pb.Setting) (costs []int) {
	for _, action := range Actions(setting) {
		costs = append(costs, int(action.Cost))
	}
	return costs
}

// ActiveActions returns the number of a setting's actions other than rest. Where it is 1, sets of played arms
// carry no actions.
func ActiveActions(setting *pb.Setting) int { return len(Actions(setting)) - 1 }

// CutActions takes the actions of a set of n arms off *rest. It returns nil if the sets carry no actions.
func CutActions(rest *[]uint32, n uint32) []uint32 {
	if len(*rest) == 0 {
		return nil
	}
	return Cut(rest, n)
}

// ActionAt returns the action of a set's member i. A set that carries no actions has action 1 throughout.
func ActionAt[T int | uint8 | uint32](actions []T, i int) int {
	if len(actions) == 0 {
		return 1
	}
	return int(actions[i])
}

// An action's name becomes a cell of a table, a part of a column's name and a word of a flag.
var actionName = regexp.MustCompile(`^[\pL\pN_][\pL\pM\pN_-]{0,39}$`)

// CheckActions holds a setting's actions to the protocol's rules.
func CheckActions(actions []*pb.Action) error {
	if len(actions) == 0 {
		return nil
	}
	if actions[0].GetName() != "rest" || actions[0].GetCost() != 0 {
		return fmt.Errorf("action 0 must be rest, at cost 0, and is %.60q at cost %d",
			actions[0].GetName(), actions[0].GetCost())
	}
	if active := len(actions) - 1; active < 1 || active > limit.Actions {
		return fmt.Errorf("there must be from 1 to %d beside rest, and there are %d", limit.Actions, active)
	}

	taken := map[string]bool{"rest": true}
	for number := 1; number < len(actions); number++ {
		name := actions[number].GetName()
		cost := actions[number].GetCost()
		asNumber, err := strconv.Atoi(name)
		switch {
		case !actionName.MatchString(name):
			return fmt.Errorf(`the name %.60q must be 1 to 40 letters, digits, "_" and "-"`, name)
		case err == nil && asNumber != number:
			return fmt.Errorf("action %d cannot be named %s, which is another's number", number, name)
		case taken[strings.ToLower(name)]:
			return fmt.Errorf("the name %q comes twice", name)
		case cost < 1 || cost > limit.Cost:
			return fmt.Errorf("the cost of %s is %d; it must be from 1 to %d", name, cost, limit.Cost)
		}
		taken[strings.ToLower(name)] = true
	}
	return nil
}
