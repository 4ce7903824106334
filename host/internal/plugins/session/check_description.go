package session

import (
	"regexp"
	"slices"
	"strings"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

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
