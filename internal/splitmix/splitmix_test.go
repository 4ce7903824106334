package splitmix

import "testing"

func TestNoTwoRunsShareASeed(t *testing.T) {
	seen := map[uint64]bool{}
	for experiment := range int64(20) {
		for replication := 1; replication <= 2000; replication++ {
			seen[Seed(experiment, "policy", replication)], seen[Seed(experiment, "environment", replication)] = true, true
		}
	}
	if len(seen) != 20*2000*2 {
		t.Errorf("%d distinct seeds", len(seen))
	}
}
