package analysis

import (
	"math"
	"slices"

	"cobrah/internal/stats"
)

// pick returns for each replication the candidate that did best on the half of the replications that follow it, round a
// circle: the one that failed in fewest, then the one with the highest reward, then the first. rewards is by candidate,
// and NaN for a failure.
//
// Picking on all the others would be as unbiased. But two replications that pick for each other have correlated scores,
// and a t interval would then cover as little as 75% of the time.
func pick(rewards [][]float64) []int {
	if rewards == nil {
		return nil
	}
	replications := len(rewards[0])
	judges := max(1, replications/2)
	means := replicationMeans(rewards)

	picks := make([]int, replications)
	best := make([]merit, replications)
	for candidate, own := range rewards {
		merits := meritsOf(own, means)
		// The circle is unrolled to start at the second replication, so that the k-th window follows the k-th.
		following := slidingSums(slices.Concat(merits[1:], merits), judges)
		for k := range replications {
			if candidate == 0 || following[k].beats(best[k]) {
				picks[k] = candidate
				best[k] = following[k]
			}
		}
	}
	return picks
}

// replicationMeans averages each replication over the candidates that finished it.
func replicationMeans(rewards [][]float64) []stats.Sample {
	means := make([]stats.Sample, len(rewards[0]))
	for _, own := range rewards {
		for k, reward := range own {
			if !math.IsNaN(reward) {
				means[k].Add(reward)
			}
		}
	}
	return means
}

// merit is how a candidate did on some replications.
type merit struct {
	failures int
	reward   float64
}

// meritsOf counts each reward from its replication's mean, so that failing in a hard one is no advantage.
func meritsOf(rewards []float64, means []stats.Sample) []merit {
	merits := make([]merit, len(rewards))
	for k, reward := range rewards {
		if math.IsNaN(reward) {
			merits[k].failures = 1
		} else {
			merits[k].reward = reward - means[k].Mean()
		}
	}
	return merits
}

func (m merit) plus(other merit) merit {
	return merit{failures: m.failures + other.failures, reward: m.reward + other.reward}
}

func (m merit) beats(other merit) bool {
	if m.failures != other.failures {
		return m.failures < other.failures
	}
	return m.reward > other.reward
}

// slidingSums returns at k the sum of merits[k : k+size], wherever that many are left.
//
// A difference of running totals would let the rounding of other replications break a tie. So the merits are cut into
// blocks of that size, and each window is the tail of one block plus the head of the next.
func slidingSums(merits []merit, size int) []merit {
	sums := slices.Clone(merits)
	for k := len(sums) - 2; k >= 0; k-- { // the tails: from k to the end of its block
		endsBlock := (k+1)%size == 0
		if !endsBlock {
			sums[k] = sums[k].plus(sums[k+1])
		}
	}

	var head merit // from the start of the next block to the end of the window
	for k := 0; k+size <= len(sums); k++ {
		startsBlock := k%size == 0
		if startsBlock {
			head = merit{}
		} else {
			head = head.plus(merits[k+size-1])
		}
		sums[k] = sums[k].plus(head)
	}
	return sums
}
