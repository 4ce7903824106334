package cli

import (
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
	"cobrah/internal/machine"
)

type submitFlags struct {
	experimentFlags
	shards       int
	dryRun, wait bool
}

func submitCommand() *cobra.Command {
	flags := &submitFlags{}
	cmd := &cobra.Command{
		Use:     "submit FILE-OR-PRESET --out DIR --shards N [-- SBATCH-OPTION...]",
		Short:   "Run or resume an experiment on Slurm, as a job array and a merge job",
		Example: "  cobrah submit sweep.yaml --out results/sweep --shards 20 -- --time=2:00:00 --cpus-per-task=4",
		RunE:    withLauncher(flags.submit),
	}
	flags.register(cmd)
	cmd.Args = oneArgumentBeforeDash
	cmd.Flags().IntVar(&flags.shards, "shards", 0, "how many tasks the array has")
	cmd.Flags().BoolVar(&flags.dryRun, "dry-run", false,
		"print the sbatch commands and their scripts, and submit nothing")
	cmd.Flags().BoolVar(&flags.wait, "wait", false, "return when the merge job has ended, and fail if it did")
	_ = cmd.MarkFlagRequired("shards")
	return cmd
}

func oneArgumentBeforeDash(cmd *cobra.Command, args []string) error {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		args = args[:dash]
	}
	return cobra.ExactArgs(1)(cmd, args)
}

func (f *submitFlags) submit(ctx context.Context, launcher *launch.Launcher, args []string) error {
	source, sbatchOptions := args[0], args[1:]
	if f.shards < 1 || f.shards > limit.Shards {
		return fault.Inputf("--shards is %d; it must be from 1 to %d", f.shards, limit.Shards)
	}
	if source == experiment.Piped {
		return fault.Inputf("the jobs cannot read this command's standard input; give the experiment as a file")
	}
	p, err := f.plan(ctx, launcher, source)
	if err != nil {
		return err
	}
	if err := f.takeFromPack(ctx, p, machine.FindMemory()); err != nil {
		return err
	}
	submission, err := f.submission(p.Manifest.Name, source, sbatchOptions)
	if err != nil {
		return err
	}
	if f.dryRun {
		return submission.Print(os.Stdout)
	}

	if _, err := exec.LookPath("sbatch"); err != nil {
		return fault.Inputf("sbatch is not on PATH; submit from a machine with Slurm, or see the jobs with --dry-run")
	}
	folder, err := results.Claim(submission.Out)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := submission.CheckIdle(ctx, say); err != nil {
		return err
	}
	if err := f.prepare(folder, p.Manifest, source); err != nil {
		return err
	}
	return submission.Submit(ctx, folder.Close, say, os.Stdout)
}

// submission describes the jobs: this program, run in this folder, on the same experiment.
func (f *submitFlags) submission(name, source string, sbatchOptions []string) (slurm.Submission, error) {
	host, err := os.Executable()
	if err != nil {
		return slurm.Submission{}, err
	}
	workDir, err := os.Getwd()
	if err != nil {
		return slurm.Submission{}, err
	}
	out, err := filepath.Abs(f.out)
	if err != nil {
		return slurm.Submission{}, err
	}
	options, err := slurm.ParseOptions(sbatchOptions)
	if err != nil {
		return slurm.Submission{}, err
	}
	return slurm.Submission{
		Name:    results.Slug(name),
		Host:    host,
		WorkDir: workDir,
		Out:     out,
		RunArgs: f.runArgs(source),
		Shards:  f.shards,
		Workers: int(f.workers),
		Options: options,
		Wait:    f.wait,
	}, nil
}

// runArgs passes on to each task's `cobrah run` the flags that change the experiment.
func (f *submitFlags) runArgs(source string) []string {
	var args []string
	for i, added := range f.add {
		args = append(args, "--add="+added)
		for _, tune := range f.tune[i] {
			args = append(args, "--tune="+tune)
		}
	}
	for _, pack := range f.against {
		args = append(args, "--against="+pack)
	}
	for _, name := range f.fresh {
		args = append(args, "--fresh="+name)
	}
	if f.freshAll {
		args = append(args, "--fresh-all")
	}
	return append(args, "--", source)
}
