package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
)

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
