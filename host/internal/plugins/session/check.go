package session

import (
	"math"
	"regexp"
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
	actions            []*pb.Action // rest, and then the others
	actionOf           []uint8      // of each arm while a set is sorted; nil if there is only one play
	fullFeedback       bool
	outcomeRange       *pb.Range // nil if it is not told
	marks              armMarks
	metricNames        map[uint32][]string // by run
	features, context  []string            // the names of the columns in the first run's first round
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
	if wire.ActiveActions(setting) > 1 {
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

// metrics checks the runs and the names of the numbers that a plugin reports.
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

// interpreterBytes is room for a name and a version. Every run records them.
const interpreterBytes = 100

// checkAbout checks a plugin's description of itself, and cuts its interpreter to a short line.
func checkAbout(about *pb.About) *Failure {
	if about.GetName() == "" {
		return failf(Unknown, "the plugin's description has no name")
	}
	about.Interpreter = strings.Join(strings.Fields(excerpt(about.Interpreter, interpreterBytes)), " ")
	seen := map[string]bool{}
	for _, option := range about.Options {
		name := option.GetName()
		value := option.GetDefaultValue()
		_, isText := value.GetKind().(*pb.Value_Text)
		switch {
		case name == "" || seen[name]:
			return failf(Unknown, "the plugin declares an option with an empty or repeated name, %q", name)
		case value.GetKind() == nil || notFinite(value.GetNumber()):
			return failf(Unknown, "the plugin's option %q has no default, or one that is not finite", name)
		case len(option.Choices) > 0 && (!isText || !slices.Contains(option.Choices, value.GetText())):
			return failf(Unknown, "the default of the plugin's option %q is not among its choices", name)
		}
		seen[name] = true
	}
	return nil
}

// checkProblem checks an environment's description of the problem that some options give.
func checkProblem(problem *pb.InspectResponse) *Failure {
	setting := problem.GetSetting()
	if arms := setting.GetArms(); arms < 1 || arms > limit.Arms || setting.Objective == "" {
		return failf(Unknown, "the environment must have an objective, and from 1 to %d arms; it has %d",
			limit.Arms, arms)
	}
	if r := setting.OutcomeRange; r != nil && (notFinite(r.Maximum-r.Minimum) || r.Minimum >= r.Maximum) {
		return failf(Unknown, "the environment's outcome_range is %v to %v; it must be finite, with the least first",
			r.Minimum, r.Maximum)
	}
	if err := wire.CheckActions(setting.Actions); err != nil {
		return failf(Unknown, "the environment's actions are wrong: %v", err)
	}
	return checkHeadcount(problem.Headcount)
}

// A headcount's words become the names of columns and of files.
var (
	headcountState = regexp.MustCompile(`^[a-z]{1,40}$`)
	headcountTitle = regexp.MustCompile(`^\pL[\pL ]{0,39}$`)
)

func checkHeadcount(h *pb.Headcount) *Failure {
	if h == nil || headcountState.MatchString(h.State) && headcountTitle.MatchString(h.Title) && h.Window >= 1 {
		return nil
	}
	return failf(Unknown, "the environment's headcount has the state %.60q, the title %.60q and the window %d; "+
		"they must be lower-case letters, letters and spaces (at most 40 of each), and at least 1",
		h.State, h.Title, h.Window)
}
