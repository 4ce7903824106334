package plan

import (
	"fmt"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/loader"
)

// planEnvironments needs no process, as bundled environments run in this one.
func planEnvironments(t *testing.T, environments string) (described string, err error) {
	text := "horizon: 10\nbudget: [2, 20%, 50%]\npolicies: [random]\nenvironments:\n" + environments
	e, err := experiment.Parse("e.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p := planner{Plan: emptyPlan(e), ctx: t.Context(), experiment: e, hashes: loader.HashCache{}, taken: map[string]*experiment.Entry{}}
	plugins, err := p.find(catalog.Environment, e.Environments)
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
