// Pupil is written with the Go SDK. It is a policy that trains, or with the argument "environment" an environment that
// refuses plays and leaves its oracle and bound to the host.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"cobrah/environments/markov"
	"cobrah/sdk"
)

func main() {
	if slices.Contains(os.Args, "environment") {
		environment().Serve()
		return
	}
	options := []sdk.Option{{Name: "contrary", Default: false}, sdk.Ties()}
	sdk.PolicyPlugin{Name: "pupil", Options: options, Train: train, New: newPupil}.Serve()
}

// train plays the arms in turn, and returns the sum of each arm's outcomes.
func train(training *sdk.Training) []byte {
	fmt.Println("training for", training.Rounds)
	totals := make([]float64, training.Arms)
	for training.Left() > 0 {
		for rollout := training.Begin(); !rollout.Done(); {
			round, _ := rollout.Step(sdk.Choice{Arms: []int{training.Left() % training.Arms}})
			for _, outcome := range round.Outcomes {
				totals[outcome.Arm] += outcome.Value
			}
		}
	}
	trained, _ := json.Marshal(totals)
	return trained
}

// pupil plays the arms that did best in training, or the first arms without one, and prints what it is told.
type pupil struct {
	*sdk.Run
	scores []float64
}

func newPupil(run *sdk.Run) sdk.Policy {
	p := pupil{Run: run, scores: make([]float64, run.Arms)}
	if run.Trained != nil {
		if err := json.Unmarshal(run.Trained, &p.scores); err != nil {
			run.Fail("%v", err)
		}
	}
	if run.Options.Bool("contrary") {
		for arm := range p.scores {
			p.scores[arm] *= -1
		}
	}
	return p
}

func (p pupil) Select(int) []int { return p.Top(p.scores) }

func (p pupil) Observe(round sdk.Round) { p.Report("played", float64(len(round.Played))) }

// environment is markov without its oracle and bound.
func environment() sdk.EnvironmentPlugin {
	plugin := markov.Plugin()
	open := plugin.Open
	plugin.Options = append(plugin.Options,
		sdk.Option{Name: "refuses", Default: -1, Help: "the arm that is never played"},
		sdk.Option{Name: "bonus", Default: 0.0, Help: "a reward that the chains do not have"},
		sdk.Option{Name: "hide", Default: false, Help: "whether the host is to hide the transitions"},
	)
	plugin.Open = func(options sdk.Options) (*sdk.World, error) {
		world, err := open(options)
		if err != nil {
			return nil, err
		}
		solved := &sdk.World{Setting: world.Setting, Actions: world.Actions, States: world.States, HostSolves: true}
		if options.Bool("hide") {
			solved.Model = "markov-hidden"
		}
		solved.New = func(episode *sdk.Episode) sdk.Environment {
			return gate{arms: world.New(episode).(arms), episode: episode, options: options}
		}
		return solved, nil
	}
	return plugin
}

type arms interface {
	sdk.ActionStateful
	Known() sdk.Knowledge
	Step(t int, played []int) sdk.Result
}

type gate struct {
	arms
	sdk.NoOracle
	episode *sdk.Episode
	options sdk.Options
}

func (g gate) Step(t int, played []int) sdk.Result {
	if barred := g.options.Int("refuses"); slices.Contains(played, barred) {
		g.episode.Refuse(barred)
		played = slices.DeleteFunc(played, func(arm int) bool { return arm == barred })
	}
	result := g.arms.Step(t, played)
	result.Expected += g.options.Float("bonus")
	return result
}
