package bridge

import (
	"maps"
	"math"
	"slices"

	"cobrah/sdk"
)

// policy is one run of the program.
type policy struct {
	run           *sdk.Run
	program       *program
	number        int       // by which the program knows the run
	answersScores bool      // whether the program knows the call scores
	scores        []float64 // of the last answer to select, if it had any
}

// answer is the answer to any call about a run.
type answer struct {
	Scores, Play list[number]
	Gains        list[list[number]] // by action, then arm
	Report       map[string]number
	Warn         list[string]
}

func newPolicy(program *program, run *sdk.Run, described description) *policy {
	p := &policy{run: run, program: program, number: program.nextRun(), answersScores: described.AnswersScores}
	request := startRequest(run)
	if described.Roster {
		request["joined"] = joined(run)
	}
	if described.ChoosesActions {
		request["actions"] = actions(run)
	}
	p.ask("start", request)
	return p
}

// joined returns the round in which each arm's state starts.
func joined(run *sdk.Run) []int {
	rounds := make([]int, run.Arms)
	for arm := range rounds {
		rounds[arm] = run.Joined(arm)
	}
	return rounds
}

func startRequest(run *sdk.Run) map[string]any {
	request := map[string]any{
		"seed":          run.Rand.Int32(),
		"arms":          run.Arms,
		"budget":        run.Budget,
		"horizon":       run.Horizon,
		"options":       run.Options,
		"full_feedback": run.FullFeedback,
		"model":         run.Model,
		"objective":     run.Objective,
		"known":         map[string]any{"model": run.Known.Model, "objective": run.Known.Objective},
	}
	if len(run.Features) > 0 {
		request["features"] = run.Features // JSON has the names in rising order
	}
	if run.OutcomeRange != nil {
		request["outcome_range"] = []float64{run.OutcomeRange.Min, run.OutcomeRange.Max}
	}
	if len(run.ActionChains) == 0 {
		return request
	}

	var chains []map[string]any
	for _, chain := range run.ActionChains {
		fields := map[string]any{"rewards": chain.Rewards}
		if chain.Transitions != nil {
			fields["transitions"] = chain.Transitions
		}
		chains = append(chains, fields)
	}
	request["chains"] = chains
	request["states"] = run.States
	return request
}

// roundRequest returns the fields that every call about round t has.
func (p *policy) roundRequest(t int) map[string]any {
	request := map[string]any{"round": t}
	if len(p.run.Context) > 0 {
		request["context"] = p.run.Context
	}
	return request
}

// choiceRequest also marks who is unavailable, if anyone is.
func (p *policy) choiceRequest(t int) map[string]any {
	request := p.roundRequest(t)
	var unavailable []int
	for arm := range p.run.Arms {
		if p.run.Available(arm) {
			continue
		}
		if unavailable == nil {
			unavailable = make([]int, p.run.Arms)
			request["unavailable"] = unavailable
		}
		unavailable[arm] = 1
	}
	return request
}

// ask makes a call about this run, and passes on what the answer reports and warns of. An error fails the run.
func (p *policy) ask(call string, request map[string]any) answer {
	request["run"] = p.number
	var reply answer
	kinds := len(p.run.Actions) - 1
	err := p.program.ask(call, request, p.run.Arms*kinds, &reply)
	if err != nil {
		p.run.Fail("%v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(reply.Report)) {
		p.run.Report(name, float64(reply.Report[name]))
	}
	for _, warning := range reply.Warn {
		p.run.Warn("%s", warning)
	}
	return reply
}

func (p *policy) Observe(round sdk.Round) {
	played := make([]int, p.run.Arms)
	for _, arm := range round.Played {
		played[arm] = p.run.Action(arm)
	}
	observed := make([]int, p.run.Arms)
	outcomes := make([]float64, p.run.Arms)
	for _, outcome := range round.Outcomes {
		observed[outcome.Arm] = 1
		outcomes[outcome.Arm] = outcome.Value
	}

	request := p.roundRequest(round.T)
	request["played"] = played
	request["observed"] = observed
	request["outcomes"] = outcomes
	if p.run.ActionChains != nil {
		request["states"] = p.run.States
	}
	p.ask("observe", request)
}

func (p *policy) Select(t int) []int {
	reply := p.ask("select", p.choiceRequest(t))
	if reply.Gains != nil {
		p.run.Fail(`the answer to select has gains, so the description needs "chooses_actions": true`)
	}
	if reply.Play == nil && reply.Scores == nil {
		p.run.Fail("the answer to select has neither scores nor play")
	}
	p.scores = p.perArm("scores", reply.Scores)
	if reply.Play == nil {
		return p.run.Top(p.scores)
	}

	var arms []int
	for arm, play := range p.perArm("play", reply.Play) {
		if play != 0 && play != 1 {
			p.run.Fail("value %d of play is %v; it must be 1 for an arm to play, and else 0", arm+1, play)
		}
		if play == 1 {
			arms = append(arms, arm)
		}
	}
	return arms
}

// Scores is called after Select, and only when the user asks to see scores.
func (p *policy) Scores(t int) []float64 {
	if p.scores != nil || !p.answersScores {
		return p.scores
	}
	reply := p.ask("scores", p.choiceRequest(t))
	return p.perArm("scores", reply.Scores)
}

// perArm checks that one of an answer's arrays has a number for each arm. It returns nil if the array is absent.
func (p *policy) perArm(name string, given list[number]) []float64 {
	if given == nil {
		return nil
	}
	if len(given) != p.run.Arms {
		p.run.Fail("%s has %d values for %d arms", name, len(given), p.run.Arms)
	}
	values := make([]float64, len(given))
	for i, value := range given {
		values[i] = float64(value)
		if math.IsNaN(values[i]) {
			p.run.Fail(`value %d of %s is null or NaN; write an infinity as "Inf" or "-Inf"`, i+1, name)
		}
	}
	return values
}
