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
	actions            []*pb.Action // rest, and the kinds of play
	actionOf           []uint8      // of each arm while a set is sorted; nil with one kind of play
	fullFeedback       bool
	outcomeRange       *pb.Range // nil if it is not told
	marks              armMarks
	metricNames        map[uint32][]string // by run
	features, context  []string            // the names in the first run's first round
	absences           bool                // whether the environment has said that arms may be unavailable
}

func newChecker(runs int, setting *pb.Setting, budget uint32) checker {
	c := checker{
		runs:         runs,
		arms:         int(setting.Arms),
		budget:       int(budget),
		actions:      wire.Actions(setting),
		fullFeedback: setting.FullFeedback,
		outcomeRange: setting.OutcomeRange,
		marks:        newArmMarks(int(setting.Arms)),
		metricNames:  map[uint32][]string{},
	}
	if wire.Kinds(setting) > 1 {
		c.actionOf = make([]uint8, c.arms)
	}
	return c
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
