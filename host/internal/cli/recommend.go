package cli

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/recommend"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/armsfile"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// recommendFlags are the parts of a question as the command line gives them.
type recommendFlags struct {
	logFlags
	arms, log, budget, policy string
	with                      []string
	steepness                 float64
	horizon                   int
	seed                      int64
}

func (f *recommendFlags) question() (q recommend.Question, err error) {
	budget, err := spec.Scalar{Place: fault.Place{File: "--budget"}, Name: "the budget", Text: f.budget}.Budget()
	if err != nil {
		return q, err
	}
	if !(f.steepness >= 0.01 && f.steepness <= limit.Steepness) {
		return q, fault.Inputf("--steepness is %g; it must be from 0.01 to %d", f.steepness, limit.Steepness)
	}
	if q.Cohort, err = armsfile.Read(f.arms, f.Encoding, false); err != nil {
		return q, err
	}
	sayNotes(q.Cohort.Notes)
	q.Steepness = f.steepness
	if q.Budget, err = budget.Of(len(q.Cohort.Arms)); err != nil {
		return q, err
	}
	if q.Log, q.Feedback, err = f.read(f.log); err != nil {
		return q, err
	}
	if q.Seed, q.Horizon = f.seed, cmp.Or(f.horizon, max(2*q.Log.Rounds, q.Log.Rounds+20)); q.Horizon <= q.Log.Rounds || q.Horizon > limit.Horizon {
		return q, fault.Inputf("--horizon is %d; it must be past the log's %d rounds, and at most %d", f.horizon, q.Log.Rounds, limit.Horizon)
	}
	policy := "cobrah-sb"
	if q.Feedback == history.Enrollment {
		policy = "cobrah-ff"
	}
	if q.Policy, err = pluginEntry("--policy", cmp.Or(f.policy, policy)); err != nil {
		return q, err
	}
	q.Policy.With, err = settings(f.with)
	return q, err
}

func recommendCommand() *cobra.Command {
	var f recommendFlags
	var all bool
	cmd := &cobra.Command{
		Use: "recommend --arms ARMS --log LOG --budget C", Short: "Print whom a policy would play in the round after a log", Args: cobra.NoArgs,
		Example: "  cobrah recommend --arms arms.csv --log visits.csv --period week --budget 5",
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, _ []string) error {
			question, err := f.question()
			if err != nil {
				return err
			}
			log := &launch.Log{}
			answer, err := question.Ask(ctx, launcher, log)
			if err != nil {
				return handle.WithLog(err, log)
			}
			if printed := log.End(); printed != "" {
				say("The policy printed:\n%s", printed)
			}
			return answer.Write(os.Stdout, all)
		}),
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.arms, "arms", "", "the arms file, `ARMS`; it needs no theta or state")
	cmd.Flags().StringVar(&f.log, "log", "", "the rounds so far, `LOG`")
	cmd.Flags().StringVar(&f.budget, "budget", "", "how many may be played, `C`: a count, or a share such as 5%")
	cmd.Flags().StringVar(&f.policy, "policy", "", "an installed policy or a command, `NAME` (default cobrah-ff for an enrollment log, else cobrah-sb)")
	cmd.Flags().StringArrayVar(&f.with, "with", nil, "set an option of the policy, as `KEY=VALUE`")
	cmd.Flags().BoolVar(&all, "all", false, "print everyone, not only those selected")
	cmd.Flags().Float64Var(&f.steepness, "steepness", 1, "s in the arms' mean")
	cmd.Flags().IntVar(&f.horizon, "horizon", 0, "the programme's length in rounds, for policies that use it (default: as long again as the log, and at least 20 more)")
	cmd.Flags().Int64Var(&f.seed, "seed", 1, "the policy's seed, which breaks ties")
	for _, name := range []string{"arms", "log", "budget"} {
		_ = cmd.MarkFlagRequired(name)
	}
	return cmd
}
