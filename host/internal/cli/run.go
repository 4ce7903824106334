package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiment"
	"cobrah/host/internal/launch"
	"cobrah/host/internal/plan"
	"cobrah/host/internal/progress"
	"cobrah/host/internal/report"
	"cobrah/host/internal/results"
	"cobrah/host/internal/runner"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// experimentFlags are those of every command that takes an experiment.
type experimentFlags struct {
	out     string
	add     []string
	workers int
}

func (f *experimentFlags) register(cmd *cobra.Command) {
	cmd.Args = cobra.ExactArgs(1)
	cmd.ValidArgsFunction = func(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		for _, preset := range experiment.Presets() {
			names = append(names, cobra.CompletionWithDesc(preset.Name, preset.Help))
		}
		return names, cobra.ShellCompDirectiveDefault
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the results folder, `DIR` (default results/NAME)")
	cmd.Flags().StringArrayVar(&f.add, "add", nil, "enter one more policy: an installed name or a command, as `[NAME=]PLUGIN`")
	cmd.Flags().IntVar(&f.workers, "workers", 0, "how many batches run at once (default: one for each core)")
}

func (f *experimentFlags) plan(ctx context.Context, launcher *launch.Launcher, name string) (*plan.Plan, error) {
	if f.workers < 0 || f.workers > 4096 {
		return nil, fault.Inputf("--workers is %d; it must be from 1 to 4096", f.workers)
	}
	e, err := experiment.Load(name)
	if err != nil {
		return nil, err
	}
	sayNotes(e.Notes)
	for _, text := range f.add {
		name, plugin, named := strings.Cut(text, "=")
		if !named || strings.ContainsAny(name, ` /\`) {
			name, plugin = "", text
		}
		entry, err := pluginEntry("--add", plugin)
		if err != nil {
			return nil, err
		}
		entry.Name = name
		e.Policies = append(e.Policies, entry)
	}
	if f.out == "" {
		f.out = filepath.Join("results", results.Slug(e.Name))
	}
	return plan.Make(ctx, launcher, e)
}

func parseShard(text string) (shard results.Shard, err error) {
	if text == "" {
		return shard, nil
	}
	index, count, _ := strings.Cut(text, "/")
	shard.Index, _ = strconv.Atoi(index)
	shard.Count, _ = strconv.Atoi(count)
	if shard.Index < 1 || shard.Index > shard.Count || shard.Count > limit.Shards {
		return shard, fault.Inputf("--shard is %q; it must be I/N, such as 1/3, with I from 1 to N and N at most %d", text, limit.Shards)
	}
	return shard, nil
}

func runCommand() *cobra.Command {
	var flags experimentFlags
	var shardText string
	cmd := &cobra.Command{
		Use:   "run FILE-OR-PRESET",
		Short: "Run or resume an experiment, and write its summary and report",
		Long: "Run or resume an experiment, and write its summary and report.\n\n" +
			"An experiment file can start any program, and plugins are not sandboxed: run only files that you trust.",
		Example: "  cobrah run paper-synthetic --out results/synthetic\n  cobrah run leaderboard --add mine/plugin",
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&shardText, "shard", "", "run only part `I/N`, for cobrah merge to join; I counts from 1")
	cmd.RunE = withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) error {
		shard, err := parseShard(shardText)
		if err != nil {
			return err
		}
		if flags.workers == 0 && cmd.Flags().Changed("workers") {
			return fault.Inputf("--workers is 0; it must be at least 1")
		}
		workers := cmp.Or(flags.workers, runtime.GOMAXPROCS(0))
		cores := runtime.GOMAXPROCS(1) // the runner adds a thread for each batch
		p, err := flags.plan(ctx, launcher, args[0])
		if err != nil {
			return err
		}
		p.Manifest.Shard = shard
		folder, err := results.Claim(flags.out)
		if err != nil {
			return err
		}
		defer folder.Close()
		if err := folder.SetManifest(p.Manifest); err != nil {
			return err
		}
		failed, err := runner.Run(ctx, p, folder, workers, &progress.Meter{Label: "running"})
		if err != nil {
			return err
		}
		if shard.Count > 1 {
			say("Shard %v is in %s. Join the shards with `cobrah merge`.", shard, folder.Dir)
			return failures(failed)
		}
		runtime.GOMAXPROCS(min(workers, cores))
		return conclude(folder)
	})
	return cmd
}

// conclude writes a folder's report, and fails if any of its runs did.
func conclude(folder *results.Folder) error {
	failed, err := writeReport(folder)
	return cmp.Or(err, failures(failed))
}

func writeReport(folder *results.Folder) (failed int, err error) {
	if failed, err = report.Write(folder, os.Stdout); err == nil {
		say("\nWrote %s and %s", folder.Path("summary.csv"), folder.Path("report.html"))
	}
	return failed, err
}

func failures(count int) error {
	if count == 0 {
		return nil
	}
	return fmt.Errorf("runs that failed: %d; running the experiment again tries only those", count)
}
