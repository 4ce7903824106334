// This program is the Go SDK's part in fixture.txtar: its policy or, with the argument "environment", its environment.
package main

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"

	"cobrah/sdk"
)

func main() {
	if slices.Contains(os.Args, "environment") {
		sdk.EnvironmentPlugin{Name: "witness", Open: open}.Serve()
		return
	}
	sdk.PolicyPlugin{Name: "witness", Roster: true, NewChooser: newWitness}.Serve()
}

// witness sends back all that it is told.
type witness struct{ run *sdk.Run }

type fields = map[string]any

func newWitness(run *sdk.Run) sdk.Chooser {
	w := witness{run}
	joined := make([]int, run.Arms)
	for arm := range joined {
		joined[arm] = run.Joined(arm)
	}
	further := fields{"call": "start", "seed": run.Rand.Int32(), "joined": joined, "Chains": run.ActionChains}
	if r := run.OutcomeRange; r != nil {
		further["OutcomeRange"] = []float64{r.Min, r.Max}
	}
	w.tell(further)
	return w
}

// tell sends every public field of the run, and some further ones.
func (w witness) tell(further fields) {
	var told fields
	data, _ := json.Marshal(w.run)
	_ = json.Unmarshal(data, &told)
	maps.Copy(told, further)
	data, _ = json.Marshal(told)
	w.run.Warn("%s", data)
}

func (w witness) Observe(round sdk.Round) {
	played := make([]int, w.run.Arms)
	for _, arm := range round.Played {
		played[arm] = w.run.Action(arm)
	}
	observed := make([]bool, w.run.Arms)
	outcomes := make([]float64, w.run.Arms)
	for _, outcome := range round.Outcomes {
		observed[outcome.Arm] = true
		outcomes[outcome.Arm] = outcome.Value
	}
	w.tell(fields{"call": "observe", "round": round.T, "played": played, "observed": observed, "outcomes": outcomes})
	w.run.Report("observed", float64(round.T))
}

func (w witness) Choose(t int) sdk.Choice {
	unavailable := make([]bool, w.run.Arms)
	for arm := range unavailable {
		unavailable[arm] = !w.run.Available(arm)
	}
	w.tell(fields{"call": "select", "round": t, "unavailable": unavailable})
	w.run.Report("chosen", float64(t))
	w.run.Warn("a doubt")
	return sdk.Choice{Arms: []int{0, 2}, Actions: []int{1, 2}}
}

func (witness) Gains(int) [][]float64 { return [][]float64{nil, {1, 2, 3}, {4, 5, 6}} }

func open(options sdk.Options) (*sdk.World, error) {
	sum := float64(options.Int("integer")) + options.Float("number") + float64(len(options.Text("text")))
	if options.Bool("flag") {
		sum++
	}
	return &sdk.World{
		Setting:           sdk.Setting{Arms: 3, FullFeedback: true, Model: "markov", Objective: "total"},
		OutcomeRange:      &sdk.Range{Min: -1, Max: 9},
		Actions:           []sdk.Action{sdk.Rest(), {Name: "text", Cost: 1}, {Name: "call", Cost: 3}},
		Oracle:            "There is none.",
		Note:              "The arms are made up.",
		Bound:             func(*sdk.Episode) float64 { return 0 },
		OracleIgnoresSeed: true,
		BoundIgnoresSeed:  true,
		PaysAtRest:        true,
		States:            2,
		IDs:               []string{"ann", "bob", "eve"},
		Warnings:          []string{"a doubt about the arms"},
		Headcount:         &sdk.Headcount{State: "well", Title: "Good health", Window: 4},
		ArmBytes:          5000,
		New: func(episode *sdk.Episode) sdk.Environment {
			coin := math.Round(episode.Luck(0, 1))
			return &ward{episode: episode, coin: coin, optionSum: sum, states: []int{1, 0, int(coin)}}
		},
	}, nil
}

// ward is one run of the environment.
type ward struct {
	sdk.NoOracle
	episode   *sdk.Episode
	coin      float64 // 0 for the fixture's first seed and 1 for its second, so that the two runs differ
	optionSum float64
	states    []int
}

func (w *ward) Known() sdk.Knowledge {
	return sdk.Knowledge{Model: sdk.Columns{"decay": {1, 2, w.coin}}, Objective: sdk.Columns{"group": {0, 1, w.coin}}}
}

func (w *ward) Features() sdk.Columns { return sdk.Columns{"age": {30, 40, 50 + w.coin}} }

func (w *ward) HiddenFeatures() sdk.Columns { return sdk.Columns{"town": {1, 0, w.coin}} }

func (w *ward) OutcomeTotals() []float64 { return []float64{6 - 2*w.coin, 3 + w.coin, 7 + w.coin} }

func (w *ward) States() []int { return w.states }

func (w *ward) ActionChains() []*sdk.ActionChain {
	twoStates := &sdk.ActionChain{
		Rewards:     [][]float64{{0, 1}, {2, 3}, {4, 5}},
		Transitions: [][][]float64{{{1, 0}, {0.5, 0.5}}, {{0.25, 0.75}, {0, 1}}, {{0.75, 0.25}, {1, 0}}},
	}
	oneState := &sdk.ActionChain{Rewards: [][]float64{{6}, {7}, {8}}, Transitions: [][][]float64{{{1}}, {{1}}, {{1}}}}
	return []*sdk.ActionChain{twoStates, oneState, twoStates}
}

func (w *ward) Context(t int) sdk.Columns {
	return sdk.Columns{"day": {float64(t)}, "mood": {w.coin, float64(t), 7}}
}

func (w *ward) Unavailable(t int) []int {
	if t == 1+int(w.coin) {
		return []int{1}
	}
	return nil
}

func (w *ward) Step(t int, _ []int) sdk.Result {
	w.states = []int{0, 0, 1 - int(w.coin)}
	w.episode.Report("options", w.optionSum)
	if t == 2 && w.coin == 1 {
		w.episode.Refuse(2)
	}
	result := sdk.Result{Reward: float64(w.episode.Budget) + w.coin, Expected: float64(w.episode.Horizon) + 0.5 + w.coin}
	for arm := range 2 {
		result.Outcomes = append(result.Outcomes, sdk.Outcome{Arm: arm, Value: float64(t + w.episode.Action(arm))})
	}
	return result
}
