package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
)

// keyBytes makes a clash among even a billion keys less likely than 10⁻¹¹.
const keyBytes = 12

// Key hashes values by their JSON.
func Key(values ...any) string {
	data, err := json.Marshal(values)
	if err != nil {
		panic(err)
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:keyBytes])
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
			contests = append(contests, m.contest(e, budget))
		}
	}
	return contests
}

func (m *Manifest) contest(e *Environment, budget int) Contest {
	series := func(kind Kind, policy *Plugin) Series {
		policyKey := ""
		if policy != nil {
			policyKey = policy.Key
		}
		return Series{
			Key:         Key(kind, e.Key, policyKey, budget, e.Horizon, m.Seed),
			Kind:        kind,
			Environment: e,
			Budget:      budget,
			Policy:      policy,
			once:        kind == OracleRuns && e.OracleIgnoresSeed || kind == Bounds && e.BoundIgnoresSeed,
		}
	}
	c := Contest{Environment: e, Budget: budget, Oracle: series(OracleRuns, nil)}
	if e.Bound {
		c.Bound = new(series(Bounds, nil))
	}
	if e.HasRestRuns() {
		c.Rest = new(series(RestRuns, nil))
	}
	for i := range m.Policies {
		policy := &m.Policies[i]
		if !slices.Contains(e.Unsuited, policy.Name) && !slices.Contains(e.Absent[budget], policy.Name) {
			c.Policies = append(c.Policies, series(PolicyRuns, policy))
		}
	}
	return c
}

// references returns the series that the contest's policies are measured against.
func (c Contest) references() (series []Series) {
	for _, s := range []*Series{&c.Oracle, c.Bound, c.Rest} {
		if s != nil {
			series = append(series, *s)
		}
	}
	return series
}
