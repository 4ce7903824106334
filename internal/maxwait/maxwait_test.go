package maxwait

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestArmsAreMadeDueAsLateAsAllDeadlinesAllow(t *testing.T) {
	// The limit is 3, and two plays are made a round. Higher arms score more.
	for _, c := range []struct {
		name          string
		waits, chosen []int
		want          string
		unkept        int
	}{
		{"nobody is near a deadline", []int{1, 1, 0, 0}, []int{0, 0, 1, 1}, "[0 0 1 1]", 0},
		{"one is, and the lower score gives way", []int{2, 0, 0, 0}, []int{0, 0, 1, 1}, "[1 0 0 1]", 0},
		{"three share the next deadline, so the best goes now", []int{1, 1, 1, 0, 0}, []int{0, 0, 0, 1, 1}, "[0 0 1 0 1]", 0},
		{"unless the policy has chosen one of them", []int{1, 1, 1, 0, 0}, []int{1, 0, 0, 0, 1}, "[1 0 0 0 1]", 0},
		{"a place that the policy leaves costs it nothing", []int{2, 0, 0}, []int{0, 0, 1}, "[1 0 1]", 0},
		{"of too many overdue, the longest waits go first", []int{9, 2, 7, 3, 0}, []int{0, 1, 0, 0, 1}, "[1 0 1 0 0]", 2},
	} {
		arms := make([]Arm, len(c.waits))
		for i := range arms {
			arms[i] = Arm{Wait: Wait{Rounds: c.waits[i]}, Available: true, Action: c.chosen[i]}
		}
		round := Round{Limit: 3, Budget: 2, Costs: []int{0, 1}, Score: func(arm, _ int) float64 { return float64(arm) }}
		unkept := round.Enforce(arms)

		var actions []int
		for _, arm := range arms {
			actions = append(actions, arm.Action)
		}
		if fmt.Sprint(actions) != c.want || unkept != c.unkept {
			t.Errorf("%s: got %v, with %d unkept", c.name, actions, unkept)
		}
	}
}

func TestWhoeverReturnsAfterALongWaitIsPlayedAtOnce(t *testing.T) {
	arms := []Arm{{Wait: Wait{Rounds: 9, RoundsAway: 9, Absence: 9}, Available: true}, {Available: true, Action: 1}}
	Round{Limit: 5, Budget: 1, Costs: []int{0, 1}, Score: func(int, int) float64 { return 0 }}.Enforce(arms)
	if arms[0].Action != 1 || arms[1].Action != 0 {
		t.Errorf("%+v", arms)
	}
}

// The policy wants the same arms in every round, and the budget is only just enough.
func TestNoPromiseIsBrokenAndNoBudgetPassed(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 31))
		round := Round{Limit: 1 + rng.IntN(7), Costs: [][]int{{0, 1}, {0, 5, 2}}[seed%2]}
		round.Budget = 2 + rng.IntN(9)
		round.Score = func(arm, action int) float64 { return float64(action*arm%7) - 2 }
		arms := make([]Arm, round.Limit*round.Places()-rng.IntN(2))
		absence := 0.3 * float64(seed%3)

		for period := range 60 {
			left := round.Budget
			for i := range arms {
				arms[i].Available = rng.Float64() >= absence || arms[i].Absence >= round.Limit-1
				arms[i].Action = 0
				if action := 1 + i%(len(round.Costs)-1); arms[i].Available && round.Costs[action] <= left {
					arms[i].Action = action
					left -= round.Costs[action]
				}
			}
			unkept := round.Enforce(arms)

			spent := 0
			for i := range arms {
				arm := &arms[i]
				spent += round.Costs[arm.Action]
				arm.Pass(arm.Action > 0, arm.Available)
				if arm.Rounds-arm.RoundsAway >= round.Limit || arm.Action > 0 && !arm.Available {
					t.Fatalf("seed %d, round %d, limit %d: arm %d is %+v", seed, period, round.Limit, i, arm)
				}
			}
			if spent > round.Budget || unkept > 0 {
				t.Fatalf("seed %d, round %d: %d spent of %d, and %d unkept", seed, period, spent, round.Budget, unkept)
			}
		}
	}
}

func TestALimitThatTheBudgetCannotMeetIsRefused(t *testing.T) {
	if Check(5, 100, 20) != nil || Check(0, 100, 1) != nil {
		t.Error("a limit that can be met is refused")
	}
	if err := Check(5, 101, 20); err == nil || !strings.Contains(err.Error(), "max_wait to at least 6") {
		t.Error(err)
	}
}
