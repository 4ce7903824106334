package sdk

import (
	"fmt"
	"math"
	"slices"

	"cobrah/internal/knapsack"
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

// onePlayChooser makes a Chooser of a Policy, by giving action 1 to each arm that it selects.
type onePlayChooser struct{ Policy }

func (p onePlayChooser) Choose(t int) Choice { return Choice{Arms: p.Select(t)} }

func (p onePlayChooser) Gains(t int) [][]float64 {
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

// check panics on a choice that could not be put on the wire as it is meant, given the numbers of arms and of
// actions other than rest. The host checks everything else.
func (c Choice) check(arms, active int) {
	checkArms(c.Arms, arms)
	if len(c.Actions) != 0 && len(c.Actions) != len(c.Arms) {
		panic(fmt.Sprintf("%d actions for %d played arms", len(c.Actions), len(c.Arms)))
	}
	for i, action := range c.Actions {
		if action < 1 || action > active {
			panic(fmt.Sprintf("arm %d has the action %d: plays are numbered 1 to %d, and an arm that rests is left out",
				c.Arms[i], action, active))
		}
	}
}

// addTo appends one run's choice to the choices of its batch. With one active action, the sets carry no actions.
func (c Choice) addTo(sets *pb.ArmSets, active int) {
	wire.Add(sets, c.Arms)
	if active == 1 {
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

// activeActions returns the number of actions other than rest. An empty list stands for rest and one play.
func activeActions(actions []Action) int { return max(1, len(actions)-1) }

func costsOf(actions []Action) (costs []int) {
	if len(actions) == 0 {
		return wire.Costs(nil)
	}
	for _, action := range actions {
		costs = append(costs, action.Cost)
	}
	return costs
}

// Best returns the plays that gain most within the budget. gains[action][arm] is what a play adds
// to resting, for each action from 1; gains[0] is nil, or all 0. No play with a negative gain is chosen.
// It passes over arms and breaks ties as [Run.Top] does, and with one kind of play it is Top
// without the negative scores. The result is valid until the next call.
//
// The choice is exact whenever arms × (budget + 1) is at most 4 million. With up to four kinds of play
// that cost at most 15, it is exact at any size. Otherwise it may fall short by less than
// the greatest gain of one arm. Its time grows as N log N in the number of arms.
func (r *Run) Best(gains [][]float64) Choice {
	costs := costsOf(r.Actions)
	checkGains(gains, len(costs), r.Arms)
	eligible := make([][]float64, len(gains))
	for action := 1; action < len(gains); action++ {
		eligible[action] = r.eligible(gains[action], new([]float64))
	}
	arms, actions := knapsack.Plays(eligible, costs, r.Budget, r.tieBreaker(), &r.selector)
	return Choice{Arms: arms, Actions: actions}
}

// Best is [Run.Best] for an oracle. Ties go to the lowest arms. Give −∞ to an arm that is unavailable.
func (e *Episode) Best(gains [][]float64) Choice {
	plays := e.ownPlays()
	costs := costsOf(plays.actions)
	checkGains(gains, len(costs), len(gains[len(gains)-1]))
	arms, actions := knapsack.Plays(gains, costs, e.Budget, nil, &plays.selector)
	return Choice{Arms: arms, Actions: actions}
}

func checkGains(gains [][]float64, actions, arms int) {
	if len(gains) != actions {
		panic(fmt.Sprintf("gains for %d actions, but there are %d with rest, which is action 0", len(gains), actions))
	}
	if arm := slices.IndexFunc(gains[0], func(gain float64) bool { return gain != 0 }); arm >= 0 {
		panic(fmt.Sprintf("rest gains %v for arm %d; a gain is what a play adds to rest, so that must be 0",
			gains[0][arm], arm))
	}
	for _, ofAction := range gains[1:] {
		checkScores(ofAction, arms)
	}
}

func checkScores(scores []float64, arms int) {
	if len(scores) != arms {
		panic(fmt.Sprintf("%d scores for %d arms", len(scores), arms))
	}
	for arm, score := range scores {
		if math.IsNaN(score) {
			panic(fmt.Sprintf("the score of arm %d is NaN", arm))
		}
	}
}
