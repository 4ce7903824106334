package markov

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A penalty is a way to bar something from an arm with a reward so low that it is never worth paying.
// It returns the arm, and the states whose indices hold the penalty.
type penalty func(arm *Arm, state int, reward float64) (*Arm, []int)

var penalties = map[string]penalty{
	"a barred play": func(arm *Arm, state int, reward float64) (*Arm, []int) {
		arm = withExtraStates(arm, 0)
		arm.Rewards[Play][state] = reward
		return arm, []int{state}
	},
	"a barred rest": func(arm *Arm, state int, reward float64) (*Arm, []int) {
		arm = withExtraStates(arm, 0)
		arm.Rewards[Rest][state] = reward
		return arm, []int{state}
	},
	"a state that is never reached": func(arm *Arm, state int, reward float64) (*Arm, []int) {
		arm = withExtraStates(arm, 1)
		last := arm.States() - 1
		for action := range 2 {
			arm.Rewards[action][last] = reward
			arm.Transitions[action][last][state] = 1
		}
		return arm, []int{last}
	},
	"a play that leads to a penalty": func(arm *Arm, state int, reward float64) (*Arm, []int) {
		arm = withExtraStates(arm, 1)
		last := arm.States() - 1
		for action := range 2 {
			arm.Rewards[action][last] = reward
			arm.Transitions[action][last][state] = 1
		}
		floats.Scale(0.5, arm.Transitions[Play][state])
		arm.Transitions[Play][state][last] = 0.5
		return arm, []int{state, last}
	},
}

func withExtraStates(arm *Arm, extra int) *Arm {
	larger := NewArm(arm.States() + extra)
	for action, rows := range arm.Transitions {
		copy(larger.Rewards[action], arm.Rewards[action])
		for s, row := range rows {
			copy(larger.Transitions[action][s], row)
		}
	}
	return larger
}

// reversed numbers the states backwards, since the solvers measure values from state 0.
func reversed(arm *Arm) *Arm {
	arm = withExtraStates(arm, 0)
	for action, rows := range arm.Transitions {
		slices.Reverse(arm.Rewards[action])
		slices.Reverse(rows)
		for _, row := range rows {
			slices.Reverse(row)
		}
	}
	return arm
}

func TestAPenaltyThatIsNeverPaidChangesNoScore(t *testing.T) {
	scorers := map[string]func(*Arm) ([]float64, error){
		"average":    func(arm *Arm) ([]float64, error) { return arm.Indices(1) },
		"discounted": func(arm *Arm) ([]float64, error) { return arm.Indices(0.9) },
		"myopic":     func(arm *Arm) ([]float64, error) { return arm.MyopicGains(), nil },
	}
	for name, bar := range penalties {
		compared, refused := 0, 0
		for seed := range uint64(200) {
			rng := rand.New(rand.NewPCG(seed, 5))
			arm := drawArm(rng, 2+rng.IntN(4), []float64{0.3, 1}[seed%2])
			state := rng.IntN(arm.States())
			mild, barred := bar(arm, state, -1e4)
			harsh, _ := bar(arm, state, []float64{-1e6, -1e9, -1e12}[seed%3])

			for scorer, score := range scorers {
				want, err := score(mild)
				if err != nil || scorer == "myopic" && name == "a barred rest" { // which looks at the next rest
					continue
				}
				got, err := score(harsh)
				backwards, backwardsErr := score(reversed(harsh))
				if err != nil && strings.Contains(err.Error(), "too large for the average-reward index") {
					refused++
					continue
				}
				if err != nil || backwardsErr != nil {
					t.Errorf("%s, seed %d, %s: %v, %v", name, seed, scorer, err, backwardsErr)
					continue
				}
				slices.Reverse(backwards)
				for s := range want {
					if slices.Contains(barred, s) || math.Abs(want[s]) > 50 { // its action decides whether the penalty is paid
						continue
					}
					compared++
					if math.Abs(got[s]-want[s]) > 1e-6 || math.Abs(backwards[s]-want[s]) > 1e-6 {
						t.Errorf("%s, seed %d, %s: %v and %v, want %v", name, seed, scorer, got, backwards, want)
						break
					}
				}
			}
		}
		if compared < 500 || refused > 5 {
			t.Errorf("%s: %d scores were compared, and %d arms refused", name, compared, refused)
		}
	}
}

// A play in state 0 costs the penalty once, and leads to state 1, where each further play pays 1.
func TestAPenaltyThatOnlyEndlessPatienceWouldPayIsRefused(t *testing.T) {
	arm := &Arm{
		Rewards:     [2][]float64{{0, 0}, {-1e9, 1}},
		Transitions: [2][][]float64{{{1, 0}, {1, 0}}, {{0, 1}, {0, 1}}},
	}
	if indices, err := arm.Indices(1); err == nil || !strings.Contains(err.Error(), "1e+09") {
		t.Errorf("got %v, %v", indices, err)
	}
}

// ladder climbs from state 0 to 2, where it pays most, and slips back at rest.
func ladder(climbs float64) *Arm {
	return &Arm{
		Rewards: [2][]float64{{0, 0.5, 1}, {0, 0.5, 1}},
		Transitions: [2][][]float64{
			{{0.9, 0.1, 0}, {0.3, 0.6, 0.1}, {0, 0.3, 0.7}},
			{{0.9 - climbs, 0.1 + climbs, 0}, {0.3 - climbs/2, 0.6 - climbs/2, 0.1 + climbs}, {0, 0.3, 0.7}},
		},
	}
}

// followPlanner returns the mean reward a round of the arms from the given one on, under the planner's scores.
func followPlanner(arms []*Arm, first []int, budget, horizon, from int) float64 {
	rng := rand.New(rand.NewPCG(1, 6))
	states := slices.Clone(first)
	cohort := NewCohort(arms, states, true)
	planner := cohort.Planner(budget, horizon, 5)
	total := 0.0
	for left := horizon; left > 0; left-- {
		scores := slices.Clone(planner.Scores(left))
		order := make([]int, len(arms))
		floats.ArgsortStable(slices.Clone(scores), order)
		for i, arm := range arms {
			action := Rest
			if scores[i] >= 0 && slices.Contains(order[len(order)-budget:], i) {
				action = Play
			}
			if i >= from {
				total += arm.Rewards[action][states[i]]
			}
			probabilities := arm.Transitions[action][states[i]]
			states[i], _ = slices.BinarySearch(floats.CumSum(make([]float64, len(probabilities)), probabilities), rng.Float64())
		}
		cohort.Observe(nil, states)
	}
	return total / float64(horizon)
}

func TestAPenaltyThatIsNeverPaidChangesNoPlan(t *testing.T) {
	const horizon = 40
	for name, bar := range penalties {
		for _, backwards := range []bool{false, true} {
			// Only one arm must be played, so that the budget can always spare it the penalty.
			copies := 5
			if name == "a barred rest" {
				copies = 1
			}
			results := func(reward float64) (bound, planned float64) {
				keen, _ := bar(ladder(0.5), 2, reward)
				first := make([]int, copies+10)
				if backwards {
					keen = reversed(keen)
					copy(first, slices.Repeat([]int{keen.States() - 1}, copies))
				}
				arms := slices.Concat(slices.Repeat([]*Arm{keen}, copies), slices.Repeat([]*Arm{ladder(0.02), ladder(0.2)}, 5))
				return NewCohort(arms, first, true).Bound(3, horizon), followPlanner(arms, first, 3, horizon, 0)
			}
			wantBound, wantPlanned := results(-10)
			for _, reward := range []float64{-300, -1e12} {
				bound, planned := results(reward)
				if math.Abs(bound/wantBound-1) > 0.002 || math.Abs(planned/wantPlanned-1) > 0.02 {
					t.Errorf("%s of %v: the bound is %v and the planner earns %v, want %v and %v",
						name, reward, bound, planned, wantBound, wantPlanned)
				}
			}
		}
	}
}

func TestOneRichArmDoesNotBlurThePlanForTheOthers(t *testing.T) {
	earned := func(reward float64) float64 {
		rich := &Arm{Rewards: [2][]float64{{0}, {reward}}, Transitions: [2][][]float64{{{1}}, {{1}}}}
		arms := append([]*Arm{rich}, slices.Repeat([]*Arm{ladder(0.02), ladder(0.5)}, 6)...)
		return followPlanner(arms, make([]int, len(arms)), 3, 40, 1)
	}
	if got, want := earned(1e9), earned(10); math.Abs(got/want-1) > 0.02 {
		t.Errorf("the others earn %v, want %v", got, want)
	}
}

// The arm starts in a state where a play is barred, and leaves it at rest with a chance of 0.9 a round. A play pays 1
// elsewhere, so it is worth the risk from round 14 on.
func TestATinyChanceOfAPenaltyIsNotRoundedAwayOrKeptForEver(t *testing.T) {
	arm := twoState(0.9, 1, 0.9, 1)
	arm.Rewards = [2][]float64{{0, 0}, {-2e12, 1}}
	const horizon = 30
	want := 0.0
	for round := 14; round <= horizon; round++ {
		want += 1 / float64(horizon)
	}
	want -= 0.2 / horizon // the risk of the first play, which shows the state

	cohort := NewCohort([]*Arm{arm}, []int{0}, false)
	if bound := cohort.Bound(1, horizon); math.Abs(bound/want-1) > 0.002 {
		t.Errorf("the bound is %v, want %v", bound, want)
	}
	scores, err := cohort.Scorer(func(beliefs *Arm) ([]float64, error) { return beliefs.MyopicGains(), nil })
	if err != nil {
		t.Fatal(err)
	}
	for round := 1; round <= 20; round++ {
		if gain := scores()[0]; (gain > 0) != (round >= 14) {
			t.Errorf("in round %d a play gains %v", round, gain)
		}
		cohort.Observe(nil, nil)
	}
}
