package runner

import (
	"cmp"
	"context"
	"fmt"

	"github.com/dustin/go-humanize"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/machine"
)

// This file decides how many runs go into a batch, and how many batches the memory has room for.

// A batch spreads the cost of a round trip over its runs. Its size changes speed and memory,
// and no result. These values are empirical; `make bench` shows their effect.
const (
	// maxBatchRuns is where the round trip has become a negligible share.
	maxBatchRuns = 100
	// maxBatchArms keeps the state of all the batch's arms within the processor's cache.
	maxBatchArms = 50_000
	// maxBatchBytes bounds the records and chains that the host holds for a batch.
	maxBatchBytes = 32 << 20
	// lightArms is the fewest arms with which a light policy's work outweighs a round trip.
	lightArms = 4000
	// plentyOfTasks, for each worker, keep all of them busy to near the end without being split.
	plentyOfTasks = 16
)

const floatBytes = 8

// choiceBytes is the usual size of a round's choice in a record: a byte for the count, and one for each arm.
func choiceBytes(s results.Series) int { return 1 + s.Environment.MostPlays(s.Budget) }

// recordBytes is the size of a run's record, without any metrics or groups.
func recordBytes(s results.Series) int {
	const rewardsPerRound = 2 // expected and as it fell out
	outcomeTotals := s.Environment.Arms * floatBytes
	return s.Environment.Horizon*(rewardsPerRound*floatBytes+choiceBytes(s)) + outcomeTotals
}

// chainBytes is the most that a run's chains can take in a message.
func chainBytes(e *results.Environment) int {
	actions := 1 + e.Kinds()
	return e.Arms * actions * e.States * e.States * floatBytes
}

// batchSize splits a task evenly, and among all workers unless tasks are plenty.
// share is the part of the memory that a run takes.
func batchSize(task results.Task, lightPolicy bool, share float64, tasks, workers int) int {
	runs, arms := len(task.Replications), task.Environment.Arms
	if lightPolicy {
		workers = max(1, min(workers, runs*arms/lightArms))
	}
	runBytes := recordBytes(task.Series) + chainBytes(task.Environment)
	fitting := int(1 / (share * float64(workers)))
	largest := max(1, min(maxBatchRuns, maxBatchArms/arms, maxBatchBytes/runBytes, fitting))
	batches := divideUp(runs, largest)
	if tasks < plentyOfTasks*workers {
		batches = divideUp(batches, workers) * workers
	}
	return divideUp(runs, batches)
}

func divideUp(a, b int) int { return (a + b - 1) / b }

// These sizes are measured peaks, garbage included.
// TestLongMemoryIsEstimated compares the estimate with real runs.
const (
	// usualArmBytes is for an environment that does not say what an arm takes, with the messages about it.
	usualArmBytes = 700
	// A policy's process takes between these for each arm, as the bundled cucb and adaptive do.
	lightPolicyArmBytes = 300
	heavyPolicyArmBytes = 2500
	// recordCopies are alive as a record is saved: itself, its encoding, and that compressed.
	recordCopies = 3
)

// memoryEstimate is the bytes that one run takes.
type memoryEstimate struct {
	host                     int // the record, and the environment, which is in the host if it is bundled
	lightPolicy, heavyPolicy int
}

func estimateMemory(p *plan.Plan, s results.Series) memoryEstimate {
	arms := s.Environment.Arms
	environment := arms * cmp.Or(int(p.Problems[s.Environment.Key].ArmBytes), usualArmBytes)
	need := memoryEstimate{host: environment + recordCopies*recordBytes(s)}
	if s.Policy != nil {
		need.lightPolicy = arms * lightPolicyArmBytes
		need.heavyPolicy = max(arms*heavyPolicyArmBytes, environment) // it may be told all that the environment holds
	}
	return need
}

// share returns the part of the room that a run is given while others may be at work. It allows for a heavy policy.
func (need memoryEstimate) share(room machine.Memory) float64 {
	own := float64(need.host) / float64(room.Own)
	together := float64(need.host+need.heavyPolicy) / float64(room.Together)
	return min(1, max(own, together))
}

// roomParts divides the room finely enough that rounding a share does not matter.
const roomParts = 1 << 20

// reserve waits until a share of the room is free, and holds it until release is called.
func (r *runner) reserve(ctx context.Context, share float64) (release func(), err error) {
	parts := int64(min(1, share) * roomParts)
	if err := r.free.Acquire(ctx, parts); err != nil {
		return nil, err
	}
	return func() { r.free.Release(parts) }, nil
}

// Fit returns an error if a run of a series cannot fit, even alone and with a light policy.
func Fit(p *plan.Plan, s results.Series, room machine.Memory) error {
	need := estimateMemory(p, s)
	switch {
	case need.host+need.lightPolicy > room.Together:
		return tooLarge(s, need.host+need.lightPolicy, room.Together, "there is")
	case need.host > room.Own:
		return tooLarge(s, need.host, room.Own, "ulimit leaves")
	}
	return nil
}

func tooLarge(s results.Series, needed, room int, limitedBy string) error {
	e := s.Environment
	return fmt.Errorf("a run of %s, with %d arms and %d rounds, needs about %s of memory, and %s %s; "+
		"make it smaller, or overrule this with --memory",
		e.Name, e.Arms, e.Horizon, humanize.Bytes(uint64(needed)), limitedBy, humanize.Bytes(uint64(room)))
}
