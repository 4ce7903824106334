package results

// This file lists the runs that a manifest asks for: by problem, and as the tasks of one shard.

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
)

// keyBytes makes a clash among even a billion keys less likely than 10⁻¹¹.
const keyBytes = 12

// Key returns a hash of some values, which are encoded as JSON.
func Key(values ...any) string {
	data, err := json.Marshal(values)
	if err != nil {
		panic(err)
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:keyBytes])
}

// Kind says whose runs a series holds.
type Kind string

// The kinds of series.
const (
	PolicyRuns Kind = "policy"
	OracleRuns Kind = "oracle"
	Bounds     Kind = "bound"
	RestRuns   Kind = "baseline" // in which no arm is played
	Trainings  Kind = "training" // which no report reads, so they are among no manifest's tasks
)

// Series is the runs that differ only in their replication. Its key hashes all else that decides them.
type Series struct {
	Key         string
	Kind        Kind
	Environment *Environment
	Budget      int
	Policy      *Plugin // nil unless the kind is PolicyRuns or Trainings
	Packed      *Packed // nil unless the runs were taken from a pack
	once        bool    // the first replication stands for all
}

// Stored returns the replication whose record stands for the given one.
func (s Series) Stored(replication int) int {
	if s.once {
		return 1
	}
	return replication
}

// Trains reports whether the series' runs follow a training.
func (s Series) Trains() bool { return s.Kind == PolicyRuns && s.Policy.Train != nil }

// Training returns the series of the trainings that the runs of this one follow.
func (s Series) Training() Series {
	s.Key = Key(Trainings, s.Key)
	s.Kind = Trainings
	s.Packed = nil
	s.once = s.Policy.Train.Once
	return s
}

func (s Series) String() string {
	who := "the " + string(s.Kind)
	if s.Policy != nil {
		who = "policy " + s.Policy.Name
	}
	if s.Kind == Trainings {
		who = "the training of " + who
	}
	return fmt.Sprintf("%s on %s, budget %d", who, s.Environment.Name, s.Budget)
}

// Problem is one environment at one budget, within which policies are compared.
type Problem struct {
	Environment *Environment
	Budget      int
	Policies    []Series
	Oracle      Series
	Bound, Rest *Series // nil where the environment has no bound, or the folder no runs that play nothing
}

// Problems lists the experiment's problems in its own order.
func (m *Manifest) Problems() (problems []Problem) {
	for i := range m.Environments {
		e := &m.Environments[i]
		for _, budget := range e.Budgets {
			problems = append(problems, m.problem(e, budget))
		}
	}
	return problems
}

func (m *Manifest) problem(e *Environment, budget int) Problem {
	series := func(kind Kind, policy *Plugin) Series {
		policyKey := ""
		if policy != nil {
			policyKey = policy.Key
		}
		s := Series{
			Key:         Key(kind, e.Key, policyKey, budget, e.Horizon, m.Seed),
			Kind:        kind,
			Environment: e,
			Budget:      budget,
			Policy:      policy,
			once:        kind == OracleRuns && e.OracleIgnoresSeed || kind == Bounds && e.BoundIgnoresSeed,
		}
		s.Packed = m.packed[s.Place()]
		return s
	}
	c := Problem{Environment: e, Budget: budget, Oracle: series(OracleRuns, nil)}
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

// references returns the series that the problem's policies are measured against.
func (c Problem) references() (series []Series) {
	for _, s := range []*Series{&c.Oracle, c.Bound, c.Rest} {
		if s != nil {
			series = append(series, *s)
		}
	}
	return series
}

// Task is some replications of a series, in rising order.
type Task struct {
	Series
	Replications []int
}

// Tasks lists, each once, the records that the manifest's shard must hold. Packed series have none.
//
// Shards take turns at whole replications of a problem, so that its oracle and
// bound are computed once, and no run moves when policies or replications are
// added. Only if replications are fewer than shards do they take turns at runs.
func (m *Manifest) Tasks() []Task {
	list := taskList{places: map[string]int{}}
	turnsByRun := m.Replications < m.Shard.Count
	runsBefore := 0
	for i, problem := range m.Problems() {
		references := problem.references()
		for replication := 1; replication <= m.Replications; replication++ {
			takesAny := false
			for _, series := range problem.Policies {
				turn := i + replication - 1
				if turnsByRun {
					turn = runsBefore
				}
				runsBefore++
				if m.Shard.takes(turn) {
					takesAny = true
					list.add(series, replication)
				}
			}
			if !takesAny {
				continue
			}
			for _, series := range references {
				list.add(series, replication)
			}
		}
	}
	return list.sorted()
}

// takes reports whether a turn, counted from 0, is the shard's.
func (s Shard) takes(turn int) bool { return s.Count == 0 || turn%s.Count == s.Index-1 }

// taskList gathers runs by their series.
type taskList struct {
	tasks  []Task
	places map[string]int // each series' index in tasks, by its key
}

func (l *taskList) add(s Series, replication int) {
	if s.Packed != nil {
		return
	}
	place, known := l.places[s.Key]
	if !known {
		place = len(l.tasks)
		l.places[s.Key] = place
		l.tasks = append(l.tasks, Task{Series: s})
	}
	task := &l.tasks[place]
	task.Replications = append(task.Replications, s.Stored(replication))
}

func (l *taskList) sorted() []Task {
	for i := range l.tasks {
		task := &l.tasks[i]
		slices.Sort(task.Replications)
		task.Replications = slices.Compact(task.Replications)
	}
	return l.tasks
}
