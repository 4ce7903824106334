package results

import "slices"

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
func (m *Manifest) Tasks() []Task {
	list := taskList{places: map[string]int{}}
	turnsByRun := m.Replications < m.Shard.Count
	runsBefore := 0
	for i, contest := range m.Contests() {
		references := contest.references()
		for replication := 1; replication <= m.Replications; replication++ {
			takesAny := false
			for _, series := range contest.Policies {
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
	places map[string]int // in tasks, by key
}

func (l *taskList) add(s Series, replication int) {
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
