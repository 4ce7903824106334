package cli

import (
	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/features"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
)

// leastSteepness is a chosen limit above 0, at which every arm's mean would be one half.
const leastSteepness = 0.01

// replayGroups sorts the flags that every such command has, for its help.
var replayGroups = []flagGroup{
	{"Describe people and contacts", "roster features costs action"},
	{"Set up the policy", "with arms steepness horizon seed"},
	{"Say what the log's cells mean", "columns values amounts feedback combine encoding"},
	periodGroup,
}

// replayFlags are those of every command that plays a log to a policy.
type replayFlags struct {
	logFlags
	arms, budget, action string
	with, features       []string
	steepness            float64
	horizon              int
	seed                 int64
}

func (f *replayFlags) register(cmd *cobra.Command) {
	f.logFlags.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.arms, "arms", "",
		"the arms, `ARMS`, for a policy that needs a model: either kind that cobrah fit writes")
	flags.StringVar(&f.budget, "budget", "",
		"how many may be played, `C`: a count, or a share such as 5%; with --costs, what they may cost together")
	flags.StringSliceVar(&f.costs, "costs", nil,
		"the words of played that are kinds of contact, each as `KIND=COST`: text=1,call=4")
	flags.StringVar(&f.action, "action", "",
		"with --costs, give only this `KIND` of contact, as a policy that knows one play must")
	flags.StringSliceVar(&f.features, "features", nil,
		"`COLUMNS` of the roster or the log that describe people or periods, as age,zip:category; "+
			"a kind, if given, is number, category, date or set")
	flags.BoolVar(&f.format.Amounts, "amounts", false, "outcomes are amounts, such as steps or money, and more is better")
	flags.StringArrayVar(&f.with, "with", nil, "set an option of the policy, as `KEY=VALUE`")
	flags.Float64Var(&f.steepness, "steepness", 1, "`S` in the mean of the paper's arms")
	flags.IntVar(&f.horizon, "horizon", 0, "the programme's length, `N` rounds, for policies that use it "+
		"(default: as long again as the log, and at least 20 more)")
	flags.Int64Var(&f.seed, "seed", 1, "the policy's seed, `N`, which breaks ties and makes any draw")
}

func (f *replayFlags) parseBudget() (spec.Budget, error) {
	return spec.Scalar{Place: fault.Place{File: "--budget"}, Name: "the budget", Text: f.budget}.Budget()
}

// parseAction returns the kind of contact that --action names, or 0.
func (f *replayFlags) parseAction() (int, error) {
	kinds := f.format.Kinds
	action, found := logfile.FindKind(kinds, f.action)
	switch {
	case found || f.action == "":
		return action, nil
	case !kinds.Named():
		return 0, fault.Inputf("--action names one of the kinds of contact in --costs, so it needs that flag")
	}
	return 0, fault.Inputf("--action: %s", fault.Unknown("kind of contact", f.action, kinds.Names()))
}

// open reads the files, and returns a replay that lacks its policy, its budget and its rounds.
func (f *replayFlags) open(logPath string) (replay.Replay, error) {
	if inRange := f.steepness >= leastSteepness && f.steepness <= limit.Steepness; !inRange {
		return replay.Replay{}, fault.Inputf("--steepness is %g; it must be from %g to %d",
			f.steepness, leastSteepness, limit.Steepness)
	}
	only, err := f.parseAction()
	if err != nil {
		return replay.Replay{}, err
	}
	for _, name := range f.features {
		f.alsoRead(column.FeaturesFlag, name)
	}
	log, feedback, err := f.read(logPath, f.arms)
	if err != nil {
		return replay.Replay{}, err
	}
	horizon, err := replay.Horizon(log, f.horizon)
	if err != nil {
		return replay.Replay{}, err
	}
	cohort, err := f.cohortOf(log)
	if err != nil {
		return replay.Replay{}, err
	}
	described, err := features.New(log, f.features)
	if err != nil {
		return replay.Replay{}, err
	}

	return replay.Replay{
		Features: described,
		Cohort:   cohort,
		Fallback: replay.Fallback{Kind: armsfile.ModelKind},
		Log:      log,
		Feedback: feedback,
		Only:     only,
		Horizon:  horizon,
		Seed:     f.seed,
	}, nil
}

// cohortOf returns a log's people, with their arms if there is a file of them.
func (f *replayFlags) cohortOf(log *history.Log) (replay.Cohort, error) {
	if f.arms == "" {
		return replay.Unmodelled(log), nil
	}
	file, err := f.readArms()
	if err != nil {
		return replay.Cohort{}, err
	}
	return replay.Join(log, file)
}

// ask gives a replay its policy, runs it through use, and says what the log and the plugin have to say.
func (f *replayFlags) ask(r replay.Replay, policy string, use func(replay.Replay, *launch.Log) error) (err error) {
	r.Policy, err = pluginEntry("--policy", policy)
	if err != nil {
		return err
	}
	r.Policy.With, err = settings(f.with)
	if err != nil {
		return err
	}

	printed := &launch.Log{}
	err = use(r, printed)
	sayRemarks(&r.Log.Remarks)
	if err != nil {
		return session.WithLog(err, printed)
	}
	if text := printed.End(); text != "" {
		say("The policy printed:\n%s", text)
	}
	return nil
}
