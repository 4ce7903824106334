package series

import "testing"

func TestOnlyOutcomesThatCountUpToARoundAreTallied(t *testing.T) {
	all := People{
		{{Round: 1, Played: true, Outcome: 1}, {Round: 3, Counts: true, Outcome: 1}, {Round: 4, Counts: true}},
		{{Round: 2, Counts: true}},
		nil,
	}
	early := all.UpTo(3)
	outcomes, successes := early.Tally()
	if early.Steps() != 3 || outcomes != 2 || successes != 1 {
		t.Errorf("%d steps have %v outcomes and %v successes, want 3, 2 and 1", early.Steps(), outcomes, successes)
	}
}

func TestACheckLeavesARoundToFit(t *testing.T) {
	for rounds, want := range map[int]int{1: 0, 2: 1, 10: 2, 11: 3} {
		if got := CheckRounds(rounds); got != want {
			t.Errorf("of %d rounds %d are kept back, want %d", rounds, got, want)
		}
	}
}
