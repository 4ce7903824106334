package results

import (
	"encoding/json"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Environment is the manifest's record of an environment and of the problems that it poses. Reports and merges read
// it. Policies are sent the environment's own messages, which [NewEnvironment] derives this record from.
type Environment struct {
	Plugin
	Horizon           int      `json:"horizon"`
	Budgets           []int    `json:"budgets"`
	ListedBudgets     []int    `json:"listed_budgets,omitempty"` // with their repeats, if there are any
	Arms              int      `json:"arms"`
	FullFeedback      bool     `json:"full_feedback"`
	Model             string   `json:"model"`
	Objective         string   `json:"objective"`
	Oracle            string   `json:"oracle"`
	Note              string   `json:"note"`
	Bound             bool     `json:"bound"`
	OracleIgnoresSeed bool     `json:"oracle_ignores_seed"`
	BoundIgnoresSeed  bool     `json:"bound_ignores_seed"`
	PaysAtRest        bool     `json:"pays_at_rest,omitempty"`
	States            int      `json:"states,omitempty"`
	Unsuited          []string `json:"unsuited,omitempty"` // the policies that are not run on it

	Warnings     []string   `json:"warnings,omitempty"`
	Headcount    *Headcount `json:"headcount,omitempty"` // set if a round's reward is a count of arms
	OutcomeRange *Range     `json:"outcome_range,omitempty"`
	Actions      []Action   `json:"actions,omitempty"` // rest first; empty for the one play
	History      *History   `json:"history,omitempty"`

	// Absent has, for a budget, the policies of a merge whose own experiments did not have that problem.
	Absent map[int][]string `json:"absent,omitempty"`

	// RestWithoutBound says that the folder has the runs that play nothing, though it has no bound.
	// Earlier releases made those runs only beside a bound, so PaysAtRest alone does not promise them.
	RestWithoutBound bool `json:"rest_without_bound,omitempty"`
}

// NewEnvironment records the problem that an environment has described, as yet without budgets.
//
// The record's fields have the protocol's names in JSON, and each is filled by its name. So to record a new field of
// the protocol, it is enough to declare it above.
func NewEnvironment(plugin Plugin, problem *pb.InspectResponse, horizon int, wantBound bool) (Environment, error) {
	recorded := wire.ShallowCopy(problem)
	recorded.Ids = nil // there may be millions, and only a trace shows them

	var e Environment
	for _, message := range []proto.Message{recorded, problem.Setting} {
		data, err := json.Marshal(message)
		if err != nil {
			return Environment{}, err
		}
		if err := json.Unmarshal(data, &e); err != nil {
			return Environment{}, err
		}
	}
	e.Plugin = plugin
	e.Horizon = horizon
	e.Bound = problem.HasBound && wantBound
	e.RestWithoutBound = e.PaysAtRest && !e.Bound
	e.States = min(e.States, limit.States)
	e.ImplyHeadcount()
	return e, nil
}

// HasRestRuns reports whether the folder has runs of the environment in which no arm is played. It has them wherever
// they earn something: where resting pays, and after a history, whose rewards are no policy's gain.
func (e *Environment) HasRestRuns() bool {
	return e.History != nil || e.PaysAtRest && (e.Bound || e.RestWithoutBound)
}

// History is the first rounds of every run, which one policy plays for all.
type History struct {
	Rounds int    `json:"rounds"`
	Policy Plugin `json:"policy"`
}

// String words a history for a message, also where there is none.
func (h *History) String() string {
	if h == nil {
		return "none"
	}
	return fmt.Sprintf("%d rounds of %s", h.Rounds, h.Policy.Limits().After(h.Policy.Plugin))
}

// HistoryRounds returns the number of rounds that are played before the tested policy takes over.
func (e *Environment) HistoryRounds() int {
	if e.History == nil {
		return 0
	}
	return e.History.Rounds
}

// Range is the least and the greatest of some numbers.
type Range struct {
	Minimum float64 `json:"minimum"`
	Maximum float64 `json:"maximum"`
}

// Headcount says that a round's reward is the number of arms in some state, as the protocol's message does.
type Headcount struct {
	State  string `json:"state"`
	Title  string `json:"title"`
	Window int    `json:"window"`
}

// ImplyHeadcount gives the protocol's default to an environment, or a manifest, that declares no headcount.
func (e *Environment) ImplyHeadcount() {
	if e.Headcount == nil && e.Objective == "enrollment" {
		e.Headcount = &Headcount{State: "enrolled", Title: "Enrollment", Window: 5}
	}
}

// Action is rest, or one kind of play.
type Action struct {
	Name string `json:"name"`
	Cost int    `json:"cost"`
}

// Costs returns the cost of each action, rest first, also where there is only the one play.
func (e *Environment) Costs() (costs []int) {
	if len(e.Actions) == 0 {
		return []int{0, 1}
	}
	for _, action := range e.Actions {
		costs = append(costs, action.Cost)
	}
	return costs
}

// Kinds returns the number of actions other than rest.
func (e *Environment) Kinds() int { return max(1, len(e.Actions)-1) }

// MostPlays returns the most arms that a budget lets a policy play in a round.
func (e *Environment) MostPlays(budget int) int {
	cheapest := slices.Min(e.Costs()[1:])
	return min(e.Arms, budget/cheapest)
}

// soundActions reports whether the actions are such as a host can have written.
func (e *Environment) soundActions() bool {
	costs := e.Costs()
	return len(costs) > 1 && e.Kinds() <= limit.Actions && costs[0] == 0 && slices.Min(costs[1:]) >= 1
}

// SetBudgets takes the count of each budget in the experiment's list. Equal counts are run once.
func (e *Environment) SetBudgets(listed []int) {
	e.Budgets = nil
	for _, count := range listed {
		if !slices.Contains(e.Budgets, count) {
			e.Budgets = append(e.Budgets, count)
		}
	}
	if len(e.Budgets) < len(listed) {
		e.ListedBudgets = listed
	}
}

// PlacesOf returns the places in the experiment's list of the budgets that come to a count.
func (e *Environment) PlacesOf(count int) (places []int) {
	listed := slices.Clone(e.ListedBudgets)
	for _, budget := range e.Budgets { // all if none repeats, and any that a merge has added
		if !slices.Contains(listed, budget) {
			listed = append(listed, budget)
		}
	}
	for place, budget := range listed {
		if budget == count {
			places = append(places, place)
		}
	}
	return places
}
