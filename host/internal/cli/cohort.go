package cli

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiment"
	"cobrah/host/internal/fit"
	"cobrah/host/internal/history"
	"cobrah/host/internal/launch"
	"cobrah/host/internal/plan"
	"cobrah/host/internal/progress"
	"cobrah/host/internal/recommend"
	"cobrah/internal/armsfile"
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// logFlags are those of every command that reads a log.
type logFlags struct {
	history.Format
	columns  []string
	feedback string
}

func (f *logFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the log's names for its columns, as `id=..,period=..,played=..,outcome=..`")
	choiceFlag(cmd, &f.feedback, "feedback", "which outcomes count (default: told from the log)", string(history.Enrollment), string(history.SemiBandit), string(history.Full))
	choiceFlag(cmd, &f.Period, "period", "what a round is, where periods are dates", "day", "week")
	choiceFlag(cmd, &f.Dates, "dates", "whether 01/02/2024 has the day or the month first", "dmy", "mdy")
	cmd.Flags().StringVar(&f.Encoding, "encoding", "", "the `CODE-PAGE` of files that are not Unicode (default windows-1252)")
}

func (f *logFlags) read(path string) (*history.Log, history.Feedback, error) {
	f.Columns = history.Columns
	for _, pair := range f.columns {
		role, name, _ := strings.Cut(pair, "=")
		i := slices.Index(history.Columns[:], strings.TrimSpace(role))
		if i < 0 {
			return nil, "", fault.Inputf("--columns: %s", fault.Unknown("column", role, history.Columns[:]))
		}
		if f.Columns[i] = strings.TrimSpace(name); f.Columns[i] == "" {
			return nil, "", fault.Inputf("--columns: %q must be %s=NAME", pair, role)
		}
	}
	log, err := history.Read(path, f.Format)
	if err != nil {
		return nil, "", err
	}
	feedback, err := log.Feedback(history.Feedback(f.feedback))
	sayNotes(log.Notes)
	return log, feedback, err
}

func fitCommand() *cobra.Command {
	var flags logFlags
	var out string
	var asJSON bool
	settings := fit.Settings{Method: "pooled"}
	cmd := &cobra.Command{
		Use: "fit LOG --out ARMS", Short: "Fit arms to a log, for run and recommend to use", Args: cobra.ExactArgs(1),
		Example: "  cobrah fit visits.csv --period week --out arms.csv",
		RunE: func(cmd *cobra.Command, args []string) error {
			if info, err := os.Stat(out); sameFile(out, args[0]) || err == nil && !info.Mode().IsRegular() {
				return fault.Inputf("--out is %s, which is the log itself or not a plain file; name a file for the arms", out)
			}
			log, feedback, err := flags.read(args[0])
			if err != nil {
				return err
			}
			const units = 1 << 40
			meter := &progress.Meter{Label: "fitting"}
			meter.Start(units - units>>12) // room for the shares' rounding
			settings.Feedback = feedback
			result, err := fit.Fit(cmd.Context(), log, settings, func(share float64) { meter.Add(int(share * units)) })
			if meter.Finish(); err != nil {
				return err
			}
			var arms bytes.Buffer
			if err := cmp.Or(armsfile.Write(&arms, &result.Cohort), atomicfile.Write(out, arms.Bytes())); err != nil {
				return err
			}
			text := result.Text()
			if asJSON {
				text, err = result.JSON()
			}
			_, writeErr := os.Stdout.Write(text)
			say("Wrote %s", out)
			return cmp.Or(err, writeErr)
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the arms file to write, `ARMS`")
	choiceFlag(cmd, &settings.Method, "method", "share strength across people, or search the paper's grid for each", "pooled", "grid")
	cmd.Flags().IntVar(&settings.Holdout, "holdout", 0, "keep back the last `N` periods, and report the log-loss on them")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the fit's figures as JSON")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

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
	budget, err := experiment.Scalar{Place: fault.Place{File: "--budget"}, Name: "the budget", Text: f.budget}.Budget()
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
	for i := range q.Cohort.Arms {
		q.Cohort.Arms[i].Steepness = f.steepness
	}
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
				return plan.WithLog(err, log)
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
