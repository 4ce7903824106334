package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/report"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/machine"
	"cobrah/internal/progress"
)

type runFlags struct {
	experimentFlags
	shard  string
	memory memoryFlag
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE-OR-PRESET",
		Short: "Run or resume an experiment, and write its summary and report",
		Long: "Run or resume an experiment, and write its summary and report.\n\n" +
			"An experiment file can start any program, and plugins are not sandboxed: run only files that you trust.",
		Example: "  cobrah run paper-synthetic --out results/synthetic\n" +
			"  cobrah run leaderboard --add mine/plugin --against published",
		RunE: withLauncher(f.run),
	}
	f.register(cmd)
	f.memory.register(cmd)
	cmd.Flags().StringVar(&f.shard, "shard", "", "run only part `I/N`, for cobrah merge to join; I counts from 1")
	return cmd
}

func (f *runFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) error {
	shard, err := parseShard(f.shard)
	if err != nil {
		return err
	}
	workers := cmp.Or(int(f.workers), machine.Cores())
	machine.UseCores(1) // planning only talks to plugins
	p, err := f.plan(ctx, launcher, args[0])
	if err != nil {
		return err
	}
	room := f.memory.claim()
	if err := f.takeFromPack(ctx, p, room); err != nil {
		return err
	}
	p.Manifest.Shard = shard

	folder, err := results.Claim(f.out)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := f.prepare(folder, p.Manifest, args[0]); err != nil {
		return err
	}
	failed, err := runner.Run(ctx, p, folder, workers, room, &progress.Meter{Label: "running"})
	if err != nil {
		return err
	}

	if shard.Count <= 1 {
		if err := conclude(ctx, folder, workers); err != nil {
			return err
		}
		return checkReported(folder)
	}
	if err := folder.Commit(); err != nil {
		return err
	}
	say("Shard %v is in %s. Join the shards with `cobrah merge`.", shard, folder.Dir)
	return failures(failed)
}

func parseShard(text string) (shard results.Shard, err error) {
	if text == "" {
		return shard, nil
	}
	index, count, _ := strings.Cut(text, "/")
	shard.Index, _ = strconv.Atoi(index)
	shard.Count, _ = strconv.Atoi(count)
	if shard.Index < 1 || shard.Index > shard.Count || shard.Count > limit.Shards {
		return shard, fault.Inputf("--shard is %q; it must be I/N, such as 1/3, with I from 1 to N and N at most %d",
			text, limit.Shards)
	}
	return shard, nil
}

// conclude writes a folder's report, and fails if any of its runs did.
func conclude(ctx context.Context, folder *results.Folder, workers int) error {
	failed, err := writeReport(ctx, folder, workers)
	if err != nil {
		return err
	}
	return failures(failed)
}

// checkReported refuses a measure of a number that no plugin has reported. Only finished runs can show that slip, and
// rows from a pack do not say what they reported.
func checkReported(folder *results.Folder) error {
	if folder.Manifest.Packed != "" {
		return nil
	}
	return analysis.CheckSources(folder, folder.Manifest.Set)
}

// writeReport replaces the folder's finished results, if it had any, and only then prints the ranking.
func writeReport(ctx context.Context, folder *results.Folder, workers int) (failed int, err error) {
	var ranking bytes.Buffer
	failed, err = report.Write(folder, workers, &ranking)
	if err != nil {
		return 0, err
	}
	if err := folder.Commit(); err != nil {
		return 0, err
	}
	answerOf(ctx).wroteReport(folder.Dir)
	if _, err := ranking.WriteTo(os.Stdout); err != nil {
		return 0, fmt.Errorf("cannot print the ranking: %w", err)
	}
	say("\nWrote %s and %s", folder.Path("summary.csv"), folder.Path("report.html"))
	return failed, nil
}

func failures(count int) error {
	if count == 0 {
		return nil
	}
	return fmt.Errorf("runs that failed: %d; running the experiment again tries only those", count)
}
