package sdk

import (
	"fmt"
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Action is rest, or one kind of play. Actions go by their place in a list, in which rest is number 0.
// An arm gets one a round, and the budget is the most that they may cost together.
type Action struct {
	Name string // letters, digits, "_" and "-"
	Cost int    // 0 for rest, and else at least 1
}

// Rest returns the action that starts every list of them.
func Rest() Action { return Action{Name: "rest"} }

// Choice is the plays of one round: Arms[i] gets Actions[i], and every other arm rests.
type Choice struct {
	Arms    []int
	Actions []int // each from 1; nil is action 1 for all
}

// Action returns the action of Arms[i].
func (c Choice) Action(i int) int { return wire.ActionAt(c.Actions, i) }

// Chooser is a [Policy] for problems with several kinds of play: it also chooses which each arm gets.
// On a problem with one play, its only action beside rest is 1.
type Chooser interface {
	// Choose returns the plays of round t, which may cost Run.Budget together. [Run.Best] finds them.
	Choose(t int) Choice
	// Observe is as for a [Policy]. In it, [Run.Action] tells what each arm got.
	Observe(Round)
}

// GainScorer is a [Chooser] that can explain its choice, as `cobrah recommend` and `cobrah trace` ask.
type GainScorer interface {
	// Gains returns what [Run.Best] takes, for round t. nil is none.
	Gains(t int) [][]float64
}

// ChoiceOracle is an [Environment] with several kinds of play whose oracle chooses among them.
// The oracle of any other gives action 1 to its arms.
type ChoiceOracle interface {
	// OracleChoice is called in place of Oracle, which need only return its arms.
	OracleChoice(t int) Choice
}

// firstPlay is a Policy as a Chooser.
type firstPlay struct{ Policy }

func (p firstPlay) Choose(t int) Choice { return Choice{Arms: p.Select(t)} }

func (p firstPlay) Gains(t int) [][]float64 {
	scorer, ok := p.Policy.(Scorer)
	if !ok {
		return nil
	}
	scores := scorer.Scores(t)
	if scores == nil {
		return nil
	}
	return [][]float64{nil, scores}
}

// actionOf returns an arm's action in a choice whose arms are in rising order.
func (c Choice) actionOf(arm int) int {
	i, played := slices.BinarySearch(c.Arms, arm)
	if !played {
		return 0
	}
	return c.Action(i)
}

// sorted returns a copy with the arms in rising order, which it puts in the given memory.
func (c Choice) sorted(memory []int) Choice {
	sorted := Choice{Arms: append(memory[:0], c.Arms...)}
	slices.Sort(sorted.Arms)
	if len(c.Actions) == 0 {
		return sorted
	}
	sorted.Actions = make([]int, len(c.Arms))
	for i, arm := range c.Arms {
		place, _ := slices.BinarySearch(sorted.Arms, arm)
		sorted.Actions[place] = c.Actions[i]
	}
	return sorted
}

// check catches what could not be put on the wire as it is meant. The host checks the rest.
func (c Choice) check(arms, kinds int) {
	checkArms(c.Arms, arms)
	if len(c.Actions) != 0 && len(c.Actions) != len(c.Arms) {
		panic(fmt.Sprintf("%d actions for %d played arms", len(c.Actions), len(c.Arms)))
	}
	for i, action := range c.Actions {
		if action < 1 || action > kinds {
			panic(fmt.Sprintf("arm %d has the action %d: plays are numbered 1 to %d, and an arm that rests is left out",
				c.Arms[i], action, kinds))
		}
	}
}

// addTo appends one run's choice to those of its batch.
func (c Choice) addTo(sets *pb.ArmSets, kinds int) {
	wire.Add(sets, c.Arms)
	if kinds == 1 {
		return
	}
	for i := range c.Arms {
		sets.Actions = append(sets.Actions, uint32(c.Action(i)))
	}
}

func readActions(setting *pb.Setting) (actions []Action) {
	for _, action := range wire.Actions(setting) {
		actions = append(actions, Action{Name: action.Name, Cost: int(action.Cost)})
	}
	return actions
}

func writeActions(actions []Action) (messages []*pb.Action, err error) {
	for _, action := range actions {
		cost := uint32(action.Cost)
		if int(cost) != action.Cost {
			return nil, fmt.Errorf("the cost of the action %q is out of range: %d", action.Name, action.Cost)
		}
		messages = append(messages, &pb.Action{Name: action.Name, Cost: cost})
	}
	return messages, nil
}

// kindsOf returns the number of kinds of play in a list of actions, which may be empty for the one play.
func kindsOf(actions []Action) int { return max(1, len(actions)-1) }

func costsOf(actions []Action) (costs []int) {
	if len(actions) == 0 {
		return wire.Costs(nil)
	}
	for _, action := range actions {
		costs = append(costs, action.Cost)
	}
	return costs
}
