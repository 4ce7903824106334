package cli

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/merge"
	"cobrah/host/internal/experiments/pack"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/machine"
)

func packCommand() *cobra.Command {
	var out string
	const short = "Write a results folder's numbers as a small text file, for others to compare with"
	cmd := &cobra.Command{
		Use:   "pack DIR --out FILE",
		Short: short,
		Long: short + ".\n\n" +
			"A pack has each run's measures, coarse curves, and what identifies the problems. " +
			"`cobrah run --against` and `cobrah merge` take it.",
		Example: "  cobrah pack results/leaderboard --out mine.pack",
		Args:    cobra.ExactArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return writePack(args[0], out) },
	}
	cmd.Flags().StringVar(&out, "out", "", "the pack to write, `FILE`")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

func writePack(dir, out string) error {
	occupied, err := files.Occupied(out)
	if err != nil {
		return err
	}
	if occupied && !pack.Begins(out) {
		return fault.Inputf("--out is %s, which is not a pack and would be overwritten; name another file", out)
	}
	folder, err := openResults(dir)
	if err != nil {
		return err
	}
	series, err := analysis.Pack(folder)
	if err != nil {
		return err
	}
	text, err := pack.Encode(folder.Manifest, series)
	if err != nil {
		return err
	}
	if _, err := pack.Decode(out, "", text); err != nil {
		return fmt.Errorf("the pack of %s would not open: %w", dir, err)
	}
	if err := files.Replace(out, text); err != nil {
		return err
	}
	say("Wrote %s, of %s.", out, humanize.Bytes(uint64(len(text))))
	return nil
}

// takeFromPack has a plan take what it can from the pack of --against, if one was given.
func (f *experimentFlags) takeFromPack(ctx context.Context, p *plan.Plan, room machine.Memory) error {
	if f.against == nil {
		return nil
	}
	if len(f.against) > 1 {
		return fault.Inputf("--against takes one pack; to make one of several, `cobrah merge` them and pack the result")
	}
	taken, err := merge.Against{
		Plan:    p,
		Pack:    f.against[0],
		Added:   len(f.add),
		Play:    func(s results.Series) (*results.Record, error) { return runner.PlayFirst(ctx, p, s, room) },
		IsFresh: f.isFresh,
	}.Take(ctx)
	if err != nil {
		return err
	}
	if err := analysis.CheckPacked(p.Manifest); err != nil {
		return err
	}
	sayNotes(taken.Notes)
	for _, warning := range taken.Warnings {
		answerOf(ctx).warn(warning)
	}
	return nil
}
