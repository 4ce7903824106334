package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
)

// replayFlags are those of every command that plays a log to a policy.
type replayFlags struct {
	logFlags
	arms, budget string
	with         []string
	steepness    float64
	horizon      int
	seed         int64
}

func (f *replayFlags) register(cmd *cobra.Command) {
	f.logFlags.register(cmd)
	cmd.Flags().StringVar(&f.arms, "arms", "", "the arms file, `ARMS`, for a policy that needs a model; it needs no theta or state")
	cmd.Flags().StringVar(&f.budget, "budget", "", "how many may be played, `C`: a count, or a share such as 5%")
	cmd.Flags().StringArrayVar(&f.with, "with", nil, "set an option of the policy, as `KEY=VALUE`")
	cmd.Flags().Float64Var(&f.steepness, "steepness", 1, "s in the arms' mean")
	cmd.Flags().IntVar(&f.horizon, "horizon", 0, "the programme's length in rounds, for policies that use it (default: as long again as the log, and at least 20 more)")
	cmd.Flags().Int64Var(&f.seed, "seed", 1, "the policy's seed, which breaks ties and makes any draw")
	_ = cmd.MarkFlagRequired("budget")
}

// open reads the files, and returns a replay that lacks its policy, its budget and its rounds.
func (f *replayFlags) open(path string) (r replay.Replay, budget spec.Budget, err error) {
	if budget, err = (spec.Scalar{Place: fault.Place{File: "--budget"}, Name: "the budget", Text: f.budget}).Budget(); err != nil {
		return r, budget, err
	}
	if !(f.steepness >= 0.01 && f.steepness <= limit.Steepness) {
		return r, budget, fault.Inputf("--steepness is %g; it must be from 0.01 to %d", f.steepness, limit.Steepness)
	}
	if r.Log, r.Feedback, err = f.read(path, f.arms); err != nil {
		return r, budget, err
	}
	rounds := r.Log.Rounds
	if r.Seed, r.Horizon = f.seed, cmp.Or(f.horizon, max(2*rounds, rounds+20)); r.Horizon <= rounds || r.Horizon > limit.Horizon {
		return r, budget, fault.Inputf("--horizon is %d; it must be past the log's %d rounds, and at most %d", f.horizon, rounds, limit.Horizon)
	}
	if f.arms == "" {
		r.Cohort = replay.Unmodelled(r.Log)
		return r, budget, nil
	}
	file, err := armsfile.Read(f.arms, f.Encoding, false)
	if err != nil {
		return r, budget, err
	}
	sayRemarks(&file.Remarks)
	r.Cohort, err = replay.Join(r.Log, file, f.steepness)
	return r, budget, err
}

// ask gives a replay its policy, runs it through use, and says what the log and the plugin have to say.
func (f *replayFlags) ask(r replay.Replay, policy string, use func(replay.Replay, *launch.Log) error) (err error) {
	if r.Policy, err = pluginEntry("--policy", policy); err != nil {
		return err
	}
	if r.Policy.With, err = settings(f.with); err != nil {
		return err
	}
	printed := &launch.Log{}
	err = use(r, printed)
	if sayRemarks(&r.Log.Remarks); err != nil {
		return handle.WithLog(err, printed)
	}
	if text := printed.End(); text != "" {
		say("The policy printed:\n%s", text)
	}
	return nil
}
