// Package results is the results folder: a manifest that says what was asked
// for, and one file for each run, named by a key of all that decided it.
package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
)

// Format is the version of the folder's layout. A change needs a migration, and
// a folder of the old format under testdata/results.
const Format = 1

// Manifest is the resolved experiment.
type Manifest struct {
	Format       int           `json:"format"`
	Cobrah       string        `json:"cobrah"`
	Name         string        `json:"name"`
	Seed         int64         `json:"seed"`
	Replications int           `json:"replications"`
	BurnIn       int           `json:"burn_in"`
	Timeout      string        `json:"timeout"`
	Environments []Environment `json:"environments"`
	Policies     []Plugin      `json:"policies"`
	Shard        Shard         `json:"shard,omitzero"`
}

// Plugin is a policy or an environment with its options set.
type Plugin struct {
	Name    string         `json:"name"`
	Plugin  string         `json:"plugin"` // its own name
	Version string         `json:"version"`
	Command []string       `json:"command,omitempty"`
	Options map[string]any `json:"options"`
	Files   []File         `json:"files"`
	Key     string         `json:"key"` // of its code, arguments, options and files
	Variant
}

// File is a file that results depend on.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Environment is an environment and the problems that it poses.
type Environment struct {
	Plugin
	Horizon           int      `json:"horizon"`
	Budgets           []int    `json:"budgets"`
	Arms              int      `json:"arms"`
	FullFeedback      bool     `json:"full_feedback"`
	Model             string   `json:"model"`
	Objective         string   `json:"objective"`
	Oracle            string   `json:"oracle"`
	Note              string   `json:"note"`
	Bound             bool     `json:"bound"`
	OracleIgnoresSeed bool     `json:"oracle_ignores_seed"`
	BoundIgnoresSeed  bool     `json:"bound_ignores_seed"`
	PaysAtRest        bool     `json:"pays_at_rest,omitempty"`
	States            int      `json:"states,omitempty"`
	Unsuited          []string `json:"unsuited,omitempty"` // the policies that are not run on it
}

// Shard is part Index, from 1, of Count. The zero value is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Key hashes values by their JSON.
func Key(values ...any) string {
	data, err := json.Marshal(values)
	if err != nil {
		panic(err)
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:12])
}

// Kind is what a series holds.
type Kind string

// The kinds of series.
const (
	PolicyRuns Kind = "policy"
	OracleRuns Kind = "oracle"
	Bounds     Kind = "bound"
	RestRuns   Kind = "baseline" // in which no arm is played
)

// Series is the records that differ only in their replication.
type Series struct {
	Key         string
	Kind        Kind
	Environment *Environment
	Budget      int
	Policy      *Plugin // for PolicyRuns
	once        bool    // the first replication stands for all
}

// Stored returns the replication whose record stands for the given one.
func (s Series) Stored(replication int) int {
	if s.once {
		return 1
	}
	return replication
}

func (s Series) String() string {
	who := "the " + string(s.Kind)
	if s.Policy != nil {
		who = "policy " + s.Policy.Name
	}
	return fmt.Sprintf("%s on %s, budget %d", who, s.Environment.Name, s.Budget)
}

// Contest is one environment at one budget: the unit within which policies are compared.
type Contest struct {
	Environment *Environment
	Budget      int
	Policies    []Series
	Oracle      Series
	Bound, Rest *Series // nil if there is none
}

// Contests lists the experiment's contests in its own order.
func (m *Manifest) Contests() (contests []Contest) {
	for i := range m.Environments {
		e := &m.Environments[i]
		for _, budget := range e.Budgets {
			series := func(kind Kind, policy *Plugin, once bool) Series {
				policyKey := ""
				if policy != nil {
					policyKey = policy.Key
				}
				return Series{Key(kind, e.Key, policyKey, budget, e.Horizon, m.Seed), kind, e, budget, policy, once}
			}
			c := Contest{Environment: e, Budget: budget, Oracle: series(OracleRuns, nil, e.OracleIgnoresSeed)}
			if e.Bound {
				c.Bound = new(series(Bounds, nil, e.BoundIgnoresSeed))
			}
			if e.Bound && e.PaysAtRest {
				c.Rest = new(series(RestRuns, nil, false))
			}
			for j := range m.Policies {
				if policy := &m.Policies[j]; !slices.Contains(e.Unsuited, policy.Name) {
					c.Policies = append(c.Policies, series(PolicyRuns, policy, false))
				}
			}
			contests = append(contests, c)
		}
	}
	return contests
}

// Task is some replications of a series, in rising order.
type Task struct {
	Series
	Replications []int
}

// Tasks lists, each once, the records that the manifest's shard must hold.
//
// Shards take turns at whole replications of a contest, so that its oracle and
// bound are computed once, and no run moves when policies or replications are
// added. Only if replications are fewer than shards do they take turns at runs.
func (m *Manifest) Tasks() (tasks []Task) {
	contests, places := m.Contests(), map[string]int{}
	need := func(s Series, replication int) {
		if _, ok := places[s.Key]; !ok {
			places[s.Key], tasks = len(tasks), append(tasks, Task{Series: s})
		}
		task := &tasks[places[s.Key]]
		task.Replications = append(task.Replications, s.Stored(replication))
	}
	count, run := max(1, m.Shard.Count), 0
	for i, c := range contests {
		for replication := 1; replication <= m.Replications; replication++ {
			mine := false
			for _, s := range c.Policies {
				turn := i + replication - 1
				if run++; m.Replications < count {
					turn = run - 1
				}
				if turn%count == max(0, m.Shard.Index-1) {
					mine = true
					need(s, replication)
				}
			}
			for _, s := range []*Series{&c.Oracle, c.Bound, c.Rest} {
				if mine && s != nil {
					need(*s, replication)
				}
			}
		}
	}
	for i := range tasks {
		slices.Sort(tasks[i].Replications)
		tasks[i].Replications = slices.Compact(tasks[i].Replications)
	}
	return tasks
}
