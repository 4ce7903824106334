package slurm

import (
	"slices"
	"strings"
	"testing"

	"cobrah/internal/fault"
)

func TestOptionsThatUndoCobrahsOwnAreRefusedInEverySpelling(t *testing.T) {
	for words, want := range map[string]string{
		"--array=1":   "--array=1 cannot be passed",
		"--arr 1":     "--arr cannot be passed",
		"-a1-3":       "-a1-3 cannot be passed",
		"-HW":         "-W cannot be passed",
		"--wrap=true": "--wrap=true cannot be passed",
		"--test-only": "use --dry-run",
	} {
		_, err := ParseOptions(strings.Fields(words))
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", words, err)
		}
	}
}

func TestQuietIsDroppedAndItsNeighboursAreKept(t *testing.T) {
	o, err := ParseOptions(strings.Fields("--qui -QH --qos=low --wait-all-nodes=1 -vo out --err=bad"))
	want := strings.Fields("-H --qos=low --wait-all-nodes=1 -v -o out --err=bad")
	if err != nil || !slices.Equal(o.words, want) || o.output != "out" || o.errors != "bad" {
		t.Errorf("%+v, %v", o, err)
	}
}

func TestTheMergeKeepsItsLogAndItsArraysCluster(t *testing.T) {
	s := Submission{Name: "x", Out: "/100%", Shards: 2, Options: Options{words: []string{"-M", "a,b", "-oout"}, output: "out"}}
	const log = "/100%%/slurm/merge.log"
	want := "--job-name=cobrah-x-merge --output=" + log + " -M a,b -oout --parsable " +
		"--output=" + log + " --error=" + log + " --dependency=afterany:7 --clusters=b"
	if got := strings.Join(s.merge(jobID{number: "7", cluster: "b"}).args, " "); got != want {
		t.Errorf("%s\nwant\n%s", got, want)
	}
}

func TestTheMergeTakesTheShardOfEachTask(t *testing.T) {
	s := Submission{Host: "cobrah", Out: "/out", Shards: 3}
	array := s.array()
	const shardOfTask = `--shard "$SLURM_ARRAY_TASK_ID"/3 --out /out/shards/"$SLURM_ARRAY_TASK_ID" `
	if !slices.Contains(array.args, "--array=1-3") || !strings.Contains(array.script, shardOfTask) {
		t.Errorf("the array is %+v", array)
	}
	const command = "exec cobrah merge --out /out /out/shards/1 /out/shards/2 /out/shards/3\n"
	if script := s.merge(jobID{number: "7"}).script; !strings.HasSuffix(script, command) {
		t.Errorf("the merge is:\n%s", script)
	}
}

func TestAJobIsLiveUntilEveryTaskIsInAFinalState(t *testing.T) {
	for listed, live := range map[string]bool{
		"":                                    false,
		"7 COMPLETED\n7 CANCELLED\n7 TIMEOUT": false,
		"CLUSTER: b\n77 RUNNING\n":            false,
		"7 COMPLETED\n7 COMPLETING\n":         true,
		"7 SIGNALING\n":                       true,
		"7 SPECIAL_EXIT\n":                    true,
		"7 SOME_NEW_STATE\n":                  true,
	} {
		if listsAsLive(listed, "7") != live {
			t.Errorf("%q is not taken as live = %v", listed, live)
		}
	}
}

func TestRecordedJobsAreCancelledOnTheirOwnClusters(t *testing.T) {
	for want, jobs := range map[string]jobIDs{
		"scancel 1 2":              {{number: "1"}, {number: "2"}},
		"scancel --clusters=a 1 2": {{"1", "a"}, {"2", "a"}},
		"scancel --clusters=a 1; scancel --clusters=b 9": {{"1", "a"}, {"9", "b"}},
	} {
		out := t.TempDir()
		if err := jobs.save(out); err != nil {
			t.Fatal(err)
		}
		if got := lastSubmission(out).cancelCommand(); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestARefusedArrayIsToldWhichLimitItPassed(t *testing.T) {
	const config = "MaxArraySize            = 101\nSchedulerParameters     = max_array_tasks=50\n"
	for shards, want := range map[int]string{
		101: "MaxArraySize is 101, which allows at most 100 shards",
		51:  "max_array_tasks is 50, which allows at most 50 shards",
		50:  "sbatch refused an array of 50 tasks",
	} {
		if err := explainArraySize(shards, config); !strings.Contains(err.Error(), want) {
			t.Errorf("%d shards: %v", shards, err)
		}
	}
}
