package bridge

import (
	"maps"
	"math"
	"slices"

	"cobrah/sdk"
)

// policy is one run of the program.
type policy struct {
	*sdk.Run
	program *program
	number  int
	scores  []float64
}

type answer struct {
	Scores, Play list[number]
	Report       map[string]number
}

func newPolicy(program *program, run *sdk.Run) *policy {
	p := &policy{Run: run, program: program, number: program.nextRun()}
	request := map[string]any{
		"seed": run.Rand.Int32(), "arms": run.Arms, "budget": run.Budget, "horizon": run.Horizon, "options": run.Options,
		"full_feedback": run.FullFeedback, "model": run.Model, "objective": run.Objective,
		"known": map[string]any{"model": run.Known.Model, "objective": run.Known.Objective},
	}
	var chains []map[string]any
	for _, chain := range run.Chains {
		if chains = append(chains, map[string]any{"rewards": chain.Rewards}); chain.Transitions[0] != nil {
			chains[len(chains)-1]["transitions"] = chain.Transitions
		}
	}
	if chains != nil {
		request["chains"], request["states"] = chains, run.States
	}
	p.ask("start", request)
	return p
}

func (p *policy) ask(call string, request map[string]any) (a answer) {
	request["call"], request["run"] = call, p.number
	if err := p.program.ask(request, &a); err != nil {
		p.Fail("%v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(a.Report)) {
		p.Report(name, float64(a.Report[name]))
	}
	return a
}

func (p *policy) Observe(round sdk.Round) {
	played, observed, outcomes := make([]int, p.Arms), make([]int, p.Arms), make([]float64, p.Arms)
	for _, arm := range round.Played {
		played[arm] = 1
	}
	for _, o := range round.Outcomes {
		observed[o.Arm], outcomes[o.Arm] = 1, o.Value
	}
	request := map[string]any{"round": round.T, "played": played, "observed": observed, "outcomes": outcomes}
	if p.Chains != nil {
		request["states"] = p.States
	}
	p.ask("observe", request)
}

// vector checks one of an answer's arrays.
func (p *policy) vector(name string, given list[number]) (values []float64) {
	if given != nil && len(given) != p.Arms {
		p.Fail("%s has %d values for %d arms", name, len(given), p.Arms)
	}
	for i, value := range given {
		if values = append(values, float64(value)); math.IsNaN(float64(value)) {
			p.Fail(`value %d of %s is null or NaN; write an infinity as "Inf" or "-Inf"`, i+1, name)
		}
	}
	return values
}

func (p *policy) Select(t int) (arms []int) {
	a := p.ask("select", map[string]any{"round": t})
	if p.scores = p.vector("scores", a.Scores); a.Play == nil && a.Scores == nil {
		p.Fail("the answer to select has neither scores nor play")
	} else if a.Play == nil {
		return p.Top(p.scores)
	}
	for arm, play := range p.vector("play", a.Play) {
		if play == 1 {
			arms = append(arms, arm)
		} else if play != 0 {
			p.Fail("value %d of play is %v; it must be 1 for an arm to play, and else 0", arm+1, play)
		}
	}
	return arms
}

func (p *policy) Scores(int) []float64 { return p.scores }
