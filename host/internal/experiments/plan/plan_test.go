package plan

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

// planEnvironments needs no process, as bundled environments run in this one.
func planEnvironments(t *testing.T, environments string) (described string, err error) {
	text := "horizon: 10\nbudget: [2, 20%, 50%]\npolicies: [random]\nenvironments:\n" + environments
	e, err := experiment.Parse("e.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p := planner{Plan: emptyPlan(e), ctx: t.Context(), experiment: e, hashes: loader.HashCache{}, taken: map[string]*experiment.Entry{}}
	plugins, err := p.find(loader.EnvironmentRole, e.Environments)
	if err != nil {
		return "", err
	}
	for i, plugin := range plugins {
		if err := p.addEnvironment(plugin, &e.Environments[i]); err != nil {
			return "", err
		}
	}
	for _, environment := range p.Manifest.Environments {
		described += fmt.Sprintf("%s %v %v; ", environment.Name, environment.Budgets, environment.Swept[0].Limit)
	}
	return described, nil
}

func TestASweepGivesAProblemForEachValue(t *testing.T) {
	got, err := planEnvironments(t, "- {use: rogue, with: {arms: 10}, sweep: {steepness: [0.50, 1e1]}}")
	if want := "rogue (steepness=0.5) [2 5] false; rogue (steepness=10) [2 5] true; "; got != want || err != nil {
		t.Errorf("%q (%v), want %q", got, err, want)
	}
}

func TestRefusalsNameTheirLine(t *testing.T) {
	for environments, want := range map[string]string{
		"- {use: rogue, sweep: {steepness: [1, 1.0]}}": "e.yaml:5: steepness=1 comes twice",
		"- rogue\n- rogue":                `e.yaml:6: the name "rogue" is taken by the entry at e.yaml:5`,
		"- {use: rogue, with: {arms: 1}}": "e.yaml:2: budget 2 is above the number of arms",
		"- rouge":                         `e.yaml:5: unknown environment "rouge"`,
	} {
		if _, err := planEnvironments(t, environments); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", environments, err, want)
		}
	}
}

func TestABatchStartsWithEachRunsOwnSeedsAndKnowledge(t *testing.T) {
	setting := &pb.Setting{Arms: 4, Objective: "sum"}
	p := &Plan{
		Manifest:     &results.Manifest{Seed: 7},
		Environments: map[string]*loader.Plugin{"e": {}},
		Policies:     map[string]*loader.Plugin{"p": {}},
		Problems:     map[string]*pb.InspectResponse{"e": {Setting: setting}},
	}
	environment := &results.Environment{Plugin: results.Plugin{Key: "e"}, Horizon: 10}
	series := results.Series{Environment: environment, Policy: &results.Plugin{Key: "p"}, Budget: 2}
	batch := results.Task{Series: series, Replications: []int{3, 8}}
	knowledge := []*pb.Knowledge{{}, {Chains: &pb.Chains{}}}

	wantEnvironment := &pb.EnvironmentStart{Budget: 2, Horizon: 10}
	wantPolicy := &pb.PolicyStart{Setting: setting, Budget: 2, Horizon: 10}
	for i, replication := range batch.Replications {
		wantEnvironment.Seeds = append(wantEnvironment.Seeds, splitmix.Seed(7, "environment", replication))
		run := &pb.PolicyRun{Seed: splitmix.Seed(7, "policy", replication), Knowledge: knowledge[i]}
		wantPolicy.Runs = append(wantPolicy.Runs, run)
	}
	if got := p.EnvironmentStart(batch); !proto.Equal(got, wantEnvironment) {
		t.Errorf("the environment's start is %v, want %v", got, wantEnvironment)
	}
	if got := p.PolicyStart(batch, knowledge); !proto.Equal(got, wantPolicy) {
		t.Errorf("the policy's start is %v, want %v", got, wantPolicy)
	}
}

func TestAPluginsKeyFollowsItsOptionsAndActionButNotItsName(t *testing.T) {
	size := &pb.Option{Name: "size", DefaultValue: &pb.Value{Kind: &pb.Value_Integer{Integer: 1}}}
	about := &pb.About{Name: "mine", Options: []*pb.Option{size}}
	keyOf := func(entry spec.Entry) string {
		p := planner{experiment: &experiment.Experiment{}}
		v, err := p.identify(&loader.Plugin{Entry: entry}, about)
		if err != nil {
			t.Fatal(err)
		}
		return v.described.Key
	}
	sized := func(text string) []spec.Setting {
		return []spec.Setting{{Key: "size", Scalar: spec.Scalar{Text: text}}}
	}
	for _, c := range []struct {
		entry spec.Entry
		same  bool
	}{
		{spec.Entry{Name: "other"}, true},
		{spec.Entry{With: sized("1")}, true},
		{spec.Entry{With: sized("2")}, false},
		{spec.Entry{Action: "call"}, false},
	} {
		if same := keyOf(c.entry) == keyOf(spec.Entry{}); same != c.same {
			t.Errorf("%+v has the plain entry's key: %v", c.entry, same)
		}
	}
}

func TestAnUnsuitedPairIsRefusedOrLeftOut(t *testing.T) {
	description := &pb.PolicyServiceDescribeResponse{Models: []string{"markov"}}
	policy := variant{plugin: &loader.Plugin{Description: description}, described: results.Plugin{Name: "mine"}}
	for _, skip := range []bool{false, true} {
		e := &experiment.Experiment{SkipUnsuited: skip}
		p := planner{Plan: emptyPlan(e), experiment: e}
		p.Manifest.Policies = []results.Plugin{policy.described}
		for _, model := range []string{"markov", "rogue"} {
			environment := results.Environment{Plugin: results.Plugin{Key: model}, Budgets: []int{1}}
			p.Manifest.Environments = append(p.Manifest.Environments, environment)
			p.Problems[model] = &pb.InspectResponse{Setting: &pb.Setting{Model: model}}
		}

		err := p.pairWithEnvironments(policy, &experiment.Entry{})
		if (err == nil) != skip {
			t.Errorf("with skip_unsuited %v: %v", skip, err)
		}
		if problems := p.Manifest.Problems(); skip && (len(problems[0].Policies) != 1 || len(problems[1].Policies) != 0) {
			t.Errorf("the policy is run on %+v", problems)
		}
	}
}
