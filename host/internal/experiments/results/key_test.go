package results

import "testing"

func keyedManifest() *Manifest {
	e := Environment{Horizon: 10, Arms: 4, Budgets: []int{2}, Bound: true, PaysAtRest: true}
	e.Plugin = Plugin{Name: "ward", Key: "e"}
	return &Manifest{Seed: 1, Replications: 2, Environments: []Environment{e}, Policies: []Plugin{{Name: "mine", Key: "p"}}}
}

// A key that ignored one of these would serve old runs as the results of a new experiment.
func TestARunsKeyHasAllThatDecidesItAndNothingElse(t *testing.T) {
	const tasks = 4 // the policy's runs, the oracle's, the bounds, and the runs that play nothing
	before := map[string]bool{}
	for _, task := range keyedManifest().Tasks() {
		before[task.Key] = true
	}
	if len(before) != tasks {
		t.Fatalf("there are %d distinct keys", len(before))
	}

	for name, c := range map[string]struct {
		edit    func(*Manifest)
		changed int
	}{
		"the seed":               {func(m *Manifest) { m.Seed++ }, tasks},
		"the horizon":            {func(m *Manifest) { m.Environments[0].Horizon++ }, tasks},
		"the budget":             {func(m *Manifest) { m.Environments[0].Budgets[0]++ }, tasks},
		"the environment's key":  {func(m *Manifest) { m.Environments[0].Key = "other" }, tasks},
		"the policy's key":       {func(m *Manifest) { m.Policies[0].Key = "other" }, 1},
		"the policy's name":      {func(m *Manifest) { m.Policies[0].Name = "other" }, 0},
		"the environment's name": {func(m *Manifest) { m.Environments[0].Name = "other" }, 0},
		"the replications":       {func(m *Manifest) { m.Replications++ }, 0},
		"the burn-in":            {func(m *Manifest) { m.BurnIn++ }, 0},
	} {
		m := keyedManifest()
		c.edit(m)
		changed := 0
		for _, task := range m.Tasks() {
			if !before[task.Key] {
				changed++
			}
		}
		if changed != c.changed {
			t.Errorf("%s changes %d keys, want %d", name, changed, c.changed)
		}
	}
}
