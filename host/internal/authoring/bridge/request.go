package bridge

import "cobrah/sdk"

// This file has the requests of docs/reference/bridge.md. Each is what the Go SDK tells a policy, with one value for each arm
// in place of a set of arms. Fields stand in the order of their names, in which released bridges wrote them.

type describeRequest struct {
	Call string `json:"call"`
}

// startRequest is the call start.
type startRequest struct {
	Actions      []action    `json:"actions,omitempty"` // for a program that chooses among them
	Arms         int         `json:"arms"`
	Budget       int         `json:"budget"`
	Call         string      `json:"call"`
	Chains       []chain     `json:"chains,omitempty"`
	Features     sdk.Columns `json:"features,omitempty"`
	FullFeedback bool        `json:"full_feedback"`
	Horizon      int         `json:"horizon"`
	Joined       []int       `json:"joined,omitempty"` // for a program that heeds rosters
	Known        knowledge   `json:"known"`
	Model        string      `json:"model"`
	Objective    string      `json:"objective"`
	Options      sdk.Options `json:"options"`
	OutcomeRange []float64   `json:"outcome_range,omitempty"`
	Run          int         `json:"run"`
	Seed         int32       `json:"seed"`
	States       []int       `json:"states,omitempty"`
}

type action struct {
	Cost int    `json:"cost"`
	Name string `json:"name"`
}

// chain and knowledge are converted from the SDK's types, which stops compiling if one of those gains a field.
type (
	chain struct {
		Rewards     [][]float64   `json:"rewards"`
		Transitions [][][]float64 `json:"transitions,omitempty"`
	}
	knowledge struct {
		Model     map[string][]float64 `json:"model"`
		Objective map[string][]float64 `json:"objective"`
	}
)

// roundRequest is the calls select, scores and observe.
type roundRequest struct {
	Call        string      `json:"call"`
	Context     sdk.Columns `json:"context,omitempty"`
	Observed    []int       `json:"observed,omitempty"`
	Outcomes    []float64   `json:"outcomes,omitempty"`
	Played      []int       `json:"played,omitempty"`
	Round       int         `json:"round"`
	Run         int         `json:"run"`
	States      []int       `json:"states,omitempty"`
	Unavailable []int       `json:"unavailable,omitempty"`
}

func (p *policy) startRequest(described description) startRequest {
	run := p.run
	request := startRequest{
		Call:         "start",
		Run:          p.number,
		Seed:         run.Rand.Int32(),
		Arms:         run.Arms,
		Budget:       run.Budget,
		Horizon:      run.Horizon,
		Options:      run.Options,
		FullFeedback: run.FullFeedback,
		Model:        run.Model,
		Objective:    run.Objective,
		Known:        knowledge(run.Known),
		Features:     run.Features,
		States:       run.States,
	}
	if run.OutcomeRange != nil {
		request.OutcomeRange = []float64{run.OutcomeRange.Min, run.OutcomeRange.Max}
	}
	for _, own := range run.ActionChains {
		request.Chains = append(request.Chains, chain(*own))
	}
	if described.Roster {
		for arm := range run.Arms {
			request.Joined = append(request.Joined, run.Joined(arm))
		}
	}
	if described.ChoosesActions {
		for _, own := range run.Actions {
			request.Actions = append(request.Actions, action{Name: own.Name, Cost: own.Cost})
		}
	}
	return request
}

// choiceRequest returns the call select or scores for round t. It marks who is unavailable only if anyone is.
func (p *policy) choiceRequest(call string, t int) roundRequest {
	request := roundRequest{Call: call, Run: p.number, Round: t, Context: p.run.Context}
	for arm := range p.run.Arms {
		if p.run.Available(arm) {
			continue
		}
		if request.Unavailable == nil {
			request.Unavailable = make([]int, p.run.Arms)
		}
		request.Unavailable[arm] = 1
	}
	return request
}

func (p *policy) observeRequest(round sdk.Round) roundRequest {
	request := roundRequest{
		Call:     "observe",
		Run:      p.number,
		Round:    round.T,
		Context:  p.run.Context,
		Played:   make([]int, p.run.Arms),
		Observed: make([]int, p.run.Arms),
		Outcomes: make([]float64, p.run.Arms),
		States:   p.run.States,
	}
	for _, arm := range round.Played {
		request.Played[arm] = p.run.Action(arm)
	}
	for _, outcome := range round.Outcomes {
		request.Observed[outcome.Arm] = 1
		request.Outcomes[outcome.Arm] = outcome.Value
	}
	return request
}
