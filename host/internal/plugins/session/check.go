package session

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// checker holds what every message of a batch must fit. Each of its checks returns nil or the first fault.
type checker struct {
	runs, arms, budget int
	fullFeedback       bool
	outcomeRange       *pb.Range // nil if it is not told
	marks              armMarks
	metricNames        map[uint32][]string // by run
	features, context  []string            // the names in the first run's first round
	absences           bool                // whether the environment has said that arms may be unavailable
}

func newChecker(runs int, setting *pb.Setting, budget uint32) checker {
	return checker{
		runs:         runs,
		arms:         int(setting.Arms),
		budget:       int(budget),
		fullFeedback: setting.FullFeedback,
		outcomeRange: setting.OutcomeRange,
		marks:        newArmMarks(int(setting.Arms)),
		metricNames:  map[uint32][]string{},
	}
}

// sets checks that there is a set of at most `most` distinct arms for each run,
// and puts each in rising order. verb says what the plugin did with them.
func (c *checker) sets(sets *pb.ArmSets, most int, verb string) *Failure {
	total := 0
	for _, size := range sets.GetSizes() {
		total += int(size)
	}
	if len(sets.GetSizes()) != c.runs || total != len(sets.GetArms()) {
		return failf(Unknown, "%s %d sets for %d runs, with sizes that add up to %d for %d arms",
			verb, len(sets.GetSizes()), c.runs, total, len(sets.GetArms()))
	}

	rest := sets.Arms
	for run, size := range sets.Sizes {
		set := wire.Cut(&rest, size)
		if len(set) > most {
			return failf(run, "%s %d arms, but the budget is %d", verb, len(set), most)
		}
		for _, arm := range set {
			if int(arm) >= c.arms {
				clear(c.marks)
				return failf(run, "%s arm %d, which is out of range: arms are numbered 0 to %d", verb, arm, c.arms-1)
			}
			if c.marks.has(arm) {
				clear(c.marks)
				return failf(run, "%s arm %d twice: a set must hold no duplicate", verb, arm)
			}
			c.marks.add(arm)
		}
		c.marks.sortAndClear(set)
	}
	return nil
}

func sameSets(a, b *pb.ArmSets) bool {
	return slices.Equal(a.GetSizes(), b.GetSizes()) && slices.Equal(a.GetArms(), b.GetArms())
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// checkPerRun checks that there is one finite number for each run.
func checkPerRun(values []float64, runs int, name string) *Failure {
	if len(values) != runs {
		return failf(Unknown, "gave %d values of %s for %d runs", len(values), name, runs)
	}
	if run := slices.IndexFunc(values, notFinite); run >= 0 {
		return failf(run, "gave %v as %s", values[run], name)
	}
	return nil
}

// nameBytes is the protocol's limit on a name that a report shows.
const nameBytes = 100

func isName(name string) bool {
	return strings.TrimSpace(name) != "" && len(name) <= nameBytes && !strings.ContainsFunc(name, unicode.IsControl)
}

func (c *checker) metrics(metrics []*pb.Metric) *Failure {
	for _, metric := range metrics {
		run, names := int(metric.Run), c.metricNames[metric.Run]
		switch {
		case slices.Contains(names, metric.Name):
			continue
		case run >= c.runs:
			return failf(Unknown, "reported a number for run %d of %d", run, c.runs)
		case !isName(metric.Name):
			return failf(run, "reported a number under the name %.120q; a name is one line of at most %d bytes",
				metric.Name, nameBytes)
		case len(names) == limit.Metrics:
			return failf(run, "reported numbers under more than %d names, the last of them %q",
				limit.Metrics, metric.Name)
		}
		c.metricNames[metric.Run] = append(names, metric.Name)
	}
	return nil
}
