package check

import (
	"math/rand/v2"
	"regexp"
	"testing"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// twoStates is arms that earn their state, and claim to be in state 1 after a play.
type twoStates struct {
	claimedFall, fall float64 // the probability that an arm at rest falls to state 0, where it stays
	failure           float64 // the probability that a play has no effect
	bonus             float64 // added to each round's reward
	fullFeedback      bool
}

// run makes the random plays of a check.
func (w twoStates) run(rng *rand.Rand, replication int) transcript {
	const arms = 20
	chains := &pb.Chains{ChainOf: make([]uint32, arms), FirstStates: make([]uint32, arms)}
	wire.AppendChain(chains, wire.Chain{
		Rewards:     [][]float64{{0, 1}, {0, 1}},
		Transitions: [][][]float64{{{1, 0}, {w.claimedFall, 1 - w.claimedFall}}, {{0, 1}, {0, 1}}},
	})
	run := transcript{knowledge: &pb.Knowledge{Chains: chains}}

	states := make([]uint32, arms)
	for t := 1; t <= environmentHorizon; t++ {
		var round shown
		reward := w.bonus
		for arm, action := range randomActions(replication, t, arms, []int{0, 1}, arms/4) {
			before := states[arm]
			reward += float64(before)
			if action == 1 && rng.Float64() >= w.failure {
				states[arm] = 1
			} else if rng.Float64() < w.fall {
				states[arm] = 0
			}

			if action == 1 {
				round.played = append(round.played, uint32(arm))
			}
			if w.fullFeedback {
				round.states = append(round.states, states[arm])
			} else if action == 1 {
				round.states = append(round.states, before)
			}
		}
		run.rounds = append(run.rounds, round)
		run.expected = append(run.expected, reward)
	}
	return run
}

func TestOnlyArmsThatLeaveTheirChainsFail(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		world twoStates
		cause string // or empty, if they must pass
	}{
		{twoStates{claimedFall: 0.2, fall: 0.2}, ""},
		{twoStates{claimedFall: 1e-4, fall: 1e-4}, ""},
		{twoStates{claimedFall: 1, fall: 1}, ""},
		{twoStates{claimedFall: 0.2, fall: 0.4}, "where the chains foresee"},
		{twoStates{claimedFall: 0.2, fall: 0.2, failure: 0.1}, "rules out|the chains pay"},
		{twoStates{claimedFall: 0.2, fall: 0.2, bonus: 0.01}, "the chains pay"},
	} {
		for trial := range 20 {
			c.world.fullFeedback = trial%2 == 0
			var runs []transcript
			for _, replication := range sampleBatch {
				runs = append(runs, c.world.run(rng, replication))
			}
			err := judgeChains(runs, 2, c.world.fullFeedback)
			if (err == nil) != (c.cause == "") || err != nil && !regexp.MustCompile(c.cause).MatchString(err.Error()) {
				t.Fatalf("%+v: %v", c, err)
			}
		}
	}
}
