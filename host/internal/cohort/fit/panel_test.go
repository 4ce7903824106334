package fit

import "testing"

func TestOnlyInformativeOutcomesUpToARoundAreTallied(t *testing.T) {
	all := panel{
		{{round: 1, played: true, outcome: 1}, {round: 3, informative: true, outcome: 1}, {round: 4, informative: true}},
		{{round: 2, informative: true}},
		nil,
	}
	early := all.upTo(3)
	outcomes, successes := early.tally()
	if early.records() != 3 || outcomes != 2 || successes != 1 {
		t.Errorf("%d records have %v outcomes and %v successes, want 3, 2 and 1", early.records(), outcomes, successes)
	}
}

func TestValidationLeavesARoundToFit(t *testing.T) {
	for rounds, want := range map[int]int{1: 0, 2: 1, 10: 2, 11: 3} {
		if got := validationRounds(rounds); got != want {
			t.Errorf("of %d rounds %d are kept back, want %d", rounds, got, want)
		}
	}
}
