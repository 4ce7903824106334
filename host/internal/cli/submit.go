package cli

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/slurm"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

func submitCommand() *cobra.Command {
	var flags experimentFlags
	var sweep slurm.Sweep
	var dryRun bool
	cmd := &cobra.Command{
		Use:     "submit FILE-OR-PRESET --out DIR --shards N [-- SBATCH-OPTION...]",
		Short:   "Run or resume an experiment on Slurm, as a job array and a merge job",
		Example: "  cobrah submit sweep.yaml --out results/sweep --shards 20 -- --time=2:00:00 --cpus-per-task=4",
	}
	flags.register(cmd)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args = args[:dash]
		}
		return cobra.ExactArgs(1)(cmd, args)
	}
	cmd.Flags().IntVar(&sweep.Shards, "shards", 0, "how many tasks the array has")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "print the sbatch commands and their scripts, and submit nothing")
	cmd.Flags().BoolVar(&sweep.Wait, "wait", false, "return when the merge job has ended, and fail if it did")
	_ = cmd.MarkFlagRequired("shards")
	cmd.RunE = withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) error {
		if sweep.Shards < 1 || sweep.Shards > limit.Shards {
			return fault.Inputf("--shards is %d; it must be from 1 to %d", sweep.Shards, limit.Shards)
		}
		if args[0] == experiment.Piped {
			return fault.Inputf("the jobs cannot read this command's standard input; give the experiment as a file")
		}
		p, err := flags.plan(ctx, launcher, args[0])
		if err != nil {
			return err
		}
		for _, added := range flags.add {
			sweep.RunArgs = append(sweep.RunArgs, "--add="+added)
		}
		for _, name := range flags.fresh {
			sweep.RunArgs = append(sweep.RunArgs, "--fresh="+name)
		}
		sweep.Name, sweep.Workers, sweep.RunArgs = results.Slug(p.Manifest.Name), int(flags.workers), append(sweep.RunArgs, "--", args[0])
		var errs [4]error
		sweep.Host, errs[0] = os.Executable()
		sweep.WorkDir, errs[1] = os.Getwd()
		sweep.Out, errs[2] = filepath.Abs(flags.out)
		sweep.Options, errs[3] = slurm.ParseOptions(args[1:])
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		if dryRun {
			return sweep.Print(os.Stdout)
		}
		if _, err := exec.LookPath("sbatch"); err != nil {
			return fault.Inputf("sbatch is not on PATH; submit from a machine with Slurm, or see the jobs with --dry-run")
		}
		folder, err := results.Claim(sweep.Out)
		if err != nil {
			return err
		}
		defer folder.Close()
		if err := sweep.CheckIdle(ctx, say); err != nil {
			return err
		}
		if err := flags.prepare(folder, p.Manifest, args[0]); err != nil {
			return err
		}
		return sweep.Submit(ctx, folder.Close, say, os.Stdout)
	})
	return cmd
}
