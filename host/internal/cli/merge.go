package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/merge"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/fault"
	"cobrah/internal/machine"
)

type mergeFlags struct {
	out       string
	keepApart bool
}

func mergeCommand() *cobra.Command {
	var f mergeFlags
	const short = "Join whole experiments, or the shards of one, and write their summary and report"
	cmd := &cobra.Command{
		Use:   "merge DIR-OR-PACK... --out DIR",
		Short: short,
		Long: short + ".\n\n" +
			"Whole experiments may come from different people and releases, as folders or as packs; published is " +
			"the leaderboard's pack. Their policies are compared by paired " +
			"tests on the problems that they share: those with the same seed, options, files, horizon and budget, " +
			"and with equal runs of the oracle.",
		Example: "  cobrah merge results/mine theirs --out results/both\n" +
			"  cobrah merge published ann.pack bob.pack --out results/all\n  cobrah merge part1 part2 part3 --out whole",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the results folder to write, `DIR`")
	cmd.Flags().BoolVar(&f.keepApart, "keep-apart", false,
		"report problems that differ side by side, with no tests across them, and do not refuse them")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

func (f *mergeFlags) run(ctx context.Context, dirs []string) error {
	for _, dir := range dirs {
		if sameFile(dir, f.out) {
			return fault.Inputf("--out is %s, which is one of the folders to merge; name a folder of its own", f.out)
		}
	}
	plan, err := merge.Prepare(ctx, dirs, f.keepApart)
	if err != nil {
		return err
	}
	// A pack's tunes could not pick by a measure that it lacks, so their rows would change.
	if m := plan.Manifest; m != nil && analysis.CheckPacked(m) != nil {
		plan.Warnings = append(plan.Warnings, fmt.Sprintf("Some rows come from a pack that lacks %s, "+
			"so the merge ranks and tunes by mean reward.", m.RankBy))
		m.RankBy = ""
	}

	folder, err := results.Claim(f.out)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := plan.Write(ctx, folder); err != nil {
		return err
	}
	err = conclude(ctx, folder, machine.Cores())

	// These come last, so that the ranking does not push them off the screen.
	sayNotes(plan.Notes)
	for _, warning := range plan.Warnings {
		answerOf(ctx).warn(warning)
	}
	return err
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
