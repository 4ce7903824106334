package runner

import "cobrah/host/internal/experiments/results"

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

// recordBytes is the size of a run's record, without any metrics.
func recordBytes(s results.Series) int {
	const rewardsPerRound = 2 // expected and as it fell out
	return s.Environment.Horizon * (rewardsPerRound*floatBytes + choiceBytes(s))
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
