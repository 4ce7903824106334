package session

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// start checks an environment's answer to a start.
func (c *checker) start(response *pb.SimulateResponse) *Failure {
	if failure := c.knowledge(response.Knowledge); failure != nil {
		return failure
	}
	if failure := c.noteSides(response); failure != nil {
		return failure
	}
	for run, known := range response.Knowledge {
		if failure := c.featuresOf(known, run); failure != nil {
			return failure
		}
	}
	return c.comingRound(response)
}

// knowledge checks what an environment would have each run's policy know at the start.
func (c *checker) knowledge(knowledge []*pb.Knowledge) *Failure {
	if len(knowledge) != c.runs {
		return failf(Unknown, "gave knowledge for %d runs of %d", len(knowledge), c.runs)
	}
	for run, known := range knowledge {
		if known.GetChains() != nil {
			if failure := c.chains(known.Chains, run); failure != nil {
				return failure
			}
		}
		for _, columns := range []map[string]*pb.Column{known.GetModel(), known.GetObjective()} {
			if failure := c.parameters(columns, run); failure != nil {
				return failure
			}
		}
	}
	return nil
}

func (c *checker) parameters(columns map[string]*pb.Column, run int) *Failure {
	for name, column := range columns {
		values := column.GetValues()
		if len(values) != c.arms || slices.ContainsFunc(values, notFinite) {
			return failf(run, "gave a parameter %q that is not one finite value for each of the %d arms", name, c.arms)
		}
	}
	return nil
}

// rewards checks the numbers of a round that go into the results.
func (c *checker) rewards(response *pb.SimulateResponse) *Failure {
	if failure := checkPerRun(response.Rewards, c.runs, "the reward"); failure != nil {
		return failure
	}
	if failure := checkPerRun(response.ExpectedRewards, c.runs, "the expected reward"); failure != nil {
		return failure
	}
	return c.metrics(response.Metrics)
}

// feedback checks what an environment would have a policy see of a round. The arms
// that it was given to play are nil if its oracle chose.
func (c *checker) feedback(f *pb.Feedback, given *pb.ArmSets, knowledge []*pb.Knowledge) *Failure {
	if f != nil && f.Observed == nil {
		f.Observed = proto.CloneOf(f.Played) // before the played arms are put in order
	}
	if failure := c.plays(f.GetPlayed(), "played"); failure != nil {
		return failure
	}
	if given != nil && !sameArms(given, f.Played) {
		return failf(Unknown, "reported other arms as played than those that it was given")
	}
	if len(given.GetActions()) > 0 && !slices.Equal(given.Actions, f.Played.Actions) {
		return failf(Unknown, "reported other actions as played than those that it was given")
	}

	asSent := slices.Clone(f.GetObserved().GetArms())
	if failure := c.sets(f.GetObserved(), "observed"); failure != nil {
		return failure
	}
	if len(f.Outcomes) != len(asSent) || !slices.Equal(asSent, f.Observed.Arms) {
		return failf(Unknown, "gave %d outcomes for %d observed arms, which must be in rising order",
			len(f.Outcomes), len(asSent))
	}

	if failure := c.outcomes(f); failure != nil {
		return failure
	}
	return c.states(f, knowledge)
}

// outcomes checks that each is finite, in range, and of an arm that a policy may see.
func (c *checker) outcomes(f *pb.Feedback) *Failure {
	playedRest, observedRest, outcomesRest := f.Played.Arms, f.Observed.Arms, f.Outcomes
	for run, size := range f.Observed.Sizes {
		played := wire.Cut(&playedRest, f.Played.Sizes[run])
		outcomes := wire.Cut(&outcomesRest, size)
		for i, arm := range wire.Cut(&observedRest, size) {
			if notFinite(outcomes[i]) {
				return failf(run, "gave %v as the outcome of arm %d", outcomes[i], arm)
			}
			if r := c.outcomeRange; r != nil && (outcomes[i] < r.Minimum || outcomes[i] > r.Maximum) {
				return failf(run, "gave %v as the outcome of arm %d, outside its outcome_range of %v to %v",
					outcomes[i], arm, r.Minimum, r.Maximum)
			}
			if c.fullFeedback {
				continue
			}
			if _, wasPlayed := slices.BinarySearch(played, arm); !wasPlayed {
				return failf(run, "showed the outcome of arm %d, which was not played, without full feedback", arm)
			}
		}
	}
	return nil
}
