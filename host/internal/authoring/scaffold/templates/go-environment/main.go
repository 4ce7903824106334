// In this environment a play halves an arm's energy, and rest restores it.
package main

import (
	"cmp"
	"slices"

	"cobrah/sdk"
)

// tiring is the arms of one run. To tell policies more, give it the method of
// sdk.HasFeatures, sdk.HasContext or sdk.HasAbsences.
type tiring struct {
	*sdk.Episode
	recovery       float64
	appeal, energy []float64
}

func open(options sdk.Options) (*sdk.World, error) {
	arms := options.Int("arms")
	return &sdk.World{
		Setting:      sdk.Setting{Arms: arms, Objective: "sum"},
		OutcomeRange: &sdk.Range{Min: 0, Max: 1},
		Oracle:       "It knows every arm's mean and plays the highest.",
		New: func(episode *sdk.Episode) sdk.Environment {
			e := &tiring{Episode: episode, recovery: options.Float("recovery")}
			for range arms {
				e.appeal = append(e.appeal, episode.Rand.Float64())
				e.energy = append(e.energy, 1)
			}
			return e
		},
	}, nil
}

func (e *tiring) mean(arm int) float64 { return e.appeal[arm] * e.energy[arm] }

func (*tiring) Known() sdk.Knowledge { return sdk.Knowledge{} }

func (e *tiring) Step(t int, played []int) (result sdk.Result) {
	for _, arm := range played {
		outcome := sdk.Outcome{Arm: arm}
		if e.Luck(arm, t) < e.mean(arm) {
			outcome.Value = 1
		}
		result.Outcomes = append(result.Outcomes, outcome)
		result.Reward += outcome.Value
		result.Expected += e.mean(arm)
		e.energy[arm] /= 2
	}
	for arm, energy := range e.energy {
		e.energy[arm] += e.recovery * (1 - energy)
	}
	return result
}

// Oracle is optional. To have none, delete it and embed sdk.NoOracle in tiring:
// policies are then ranked by their rewards as ever, and regret is left out.
func (e *tiring) Oracle(int) []int {
	arms := make([]int, len(e.appeal))
	for arm := range arms {
		arms[arm] = arm
	}
	slices.SortStableFunc(arms, func(a, b int) int { return cmp.Compare(e.mean(b), e.mean(a)) })
	return arms[:e.Budget]
}

func main() {
	sdk.EnvironmentPlugin{
		Name: "my-environment", Version: "0.1.0", Help: "a play halves an arm's energy, and rest restores it",
		Options: []sdk.Option{
			{Name: "arms", Default: 20, Min: new(1.0), Help: "how many arms"},
			{
				Name: "recovery", Default: 0.2, Min: new(0.0), Max: new(1.0),
				Help: "the share of lost energy regained each round",
			},
		},
		Open: open,
	}.Serve()
}
