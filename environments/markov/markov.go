// Package markov is the restless bandit of the literature: each arm is a Markov
// chain, which pays and moves in every round, whether it is played or not.
//
// The arms come from a file or from a standard problem. To add such a
// problem, write a function that makes its arms, and list it in problems.go.
package markov

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cobrah/environments/internal/simulation"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/limit"
	"cobrah/internal/oracle"
	model "cobrah/markov"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	names := slices.Sorted(maps.Keys(problems))
	return sdk.EnvironmentPlugin{
		Name:    "markov",
		Version: sdk.Version,
		Help:    "arms with numbered states, which all pay and move in every round; the reward is the total",
		Options: []sdk.Option{
			{
				Name: "problem", Default: "auto", Choices: append([]string{"auto"}, names...),
				Help: "a standard problem; auto is the file's arms, or else two-state",
			},
			{
				Name: "arms", Default: 0, Min: new(0.0), Max: new(float64(limit.Arms)),
				Help: "how many arms a problem has; 0 is its usual number",
			},
			{
				Name: "file", Default: "", File: true,
				Help: "a table of arms, in place of a problem",
			},
			{
				Name: "observe", Default: "auto", Choices: []string{"auto", "all", "played"},
				Help: "whose states a policy sees; auto is as in the problem's source, and all for a file",
			},
			{
				Name: "features", Default: "told", Choices: []string{"told", "hidden"},
				Help: "whether policies are told the arms' features, in a problem that has any",
			},
			{
				Name: "outcome_range", Default: "auto", Choices: []string{"auto", "told"},
				Help: "whether policies are told the least and greatest reward; auto tells them if they are 0 and 1",
			},
			simulation.DynamicsOption(),
		},
		Open: open,
	}
}

func open(options sdk.Options) (*sdk.World, error) {
	p, err := chooseProblem(options)
	if err != nil {
		return nil, err
	}
	if observe := options.Text("observe"); observe != "auto" {
		p.seenWhenPlayed = observe == "played"
	}
	p.hidesFeatures = options["features"] == "hidden"
	hidden := simulation.DynamicsHidden(options)

	world := &sdk.World{
		Setting:    sdk.Setting{Arms: p.arms, FullFeedback: !p.seenWhenPlayed, Model: "markov", Objective: "total"},
		Oracle:     oracle.Describe(len(p.costs()) - 1),
		Note:       p.note,
		IDs:        p.ids,
		Warnings:   p.warnings,
		States:     p.states,
		PaysAtRest: true,
		Actions:    p.actions,
		ArmBytes:   p.armBytes(),
		New:        func(episode *sdk.Episode) sdk.Environment { return newEnvironment(episode, p, hidden) },
		Bound: func(episode *sdk.Episode) float64 {
			return newEnvironment(episode, p, hidden).cohort().Bound(episode.Budget, episode.Horizon)
		},
		BoundIgnoresSeed: !p.random,
	}
	// Any other range makes the UCB policies scale, and so would change results that have been published.
	if r := p.rewardRange(); r != nil && (*r == sdk.Range{Min: 0, Max: 1} || options["outcome_range"] == "told") {
		world.OutcomeRange = r
	}
	if hidden {
		world.Model = "markov-hidden" // the rewards and the states are still told
	}
	return world, nil
}

// chooseProblem returns the problem that the options name, with its number of arms set.
func chooseProblem(options sdk.Options) (problem, error) {
	name := options.Text("problem")
	path := options.Text("file")
	arms := options.Int("arms")

	if path == "" {
		if name == "auto" {
			name = "two-state"
		}
		p := problems[name]
		if arms > 0 {
			p.arms = arms
		}
		return p, nil
	}

	if name != "auto" {
		return problem{}, errors.New("give only one of problem and file")
	}
	p, err := fromFile(path)
	if err != nil {
		return problem{}, err
	}
	if arms > 0 && arms != p.arms {
		return problem{}, fmt.Errorf("arms is %d but %s has %d; give only one of arms and file", arms, path, p.arms)
	}
	return p, nil
}

// fromFile returns the problem of a table of arms. The copies of an arm are named id#1, id#2 and so on.
func fromFile(path string) (problem, error) {
	file, err := markovfile.Read(path, "")
	if err != nil {
		return problem{}, err
	}
	notes := file.All()
	origin := fmt.Sprintf("Every replication uses the arms in %s.", filepath.Base(path))
	p := problem{
		note:     strings.Join(append([]string{origin}, notes...), " "),
		warnings: notes,
	}
	if !slices.Equal(file.Costs, p.costs()) {
		p.actions = numberedActions(file.Costs...)
	}

	var arms []*model.ActionArm
	var first []int
	var groups armsfile.Groups
	for _, entry := range file.Arms {
		arm := &model.ActionArm{Rewards: entry.Rewards, Transitions: entry.Transitions}
		p.states = max(p.states, arm.States())
		for n := range entry.Count {
			id := entry.ID
			if entry.Count > 1 {
				id += "#" + strconv.Itoa(n+1)
			}
			p.ids = append(p.ids, id)
			arms = append(arms, arm)
			first = append(first, entry.Start)
			groups = append(groups, entry.Group)
		}
	}
	p.arms = len(arms)
	features := groups.Features()
	p.draw = func(*rand.Rand, int) population {
		return population{arms: arms, states: slices.Clone(first), features: features}
	}
	return p, nil
}
