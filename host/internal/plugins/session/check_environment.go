package session

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"google.golang.org/protobuf/proto"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// start checks an environment's answer to a start.
func (c *checker) start(response *pb.SimulateResponse) *Failure {
	if failure := c.knowledge(response.Knowledge); failure != nil {
		return failure
	}
	if failure := c.noteSideInformation(response); failure != nil {
		return failure
	}
	for run, known := range response.Knowledge {
		if failure := c.featuresOf(known, run); failure != nil {
			return failure
		}
	}
	if failure := c.hiddenFeatures(response.HiddenFeatures); failure != nil {
		return failure
	}
	return c.comingRound(response)
}

// hiddenFeatures checks the features that an environment tells the host alone.
func (c *checker) hiddenFeatures(hidden []*pb.HiddenFeatures) *Failure {
	if len(hidden) != 0 && len(hidden) != c.runs {
		return failf(Unknown, "gave hidden features for %d runs of %d", len(hidden), c.runs)
	}
	for run, features := range hidden {
		for _, name := range namesOf(features.GetColumns()) {
			if !isName(name) || slices.Contains(c.features, name) {
				return failf(run, "gave a hidden feature the name %.120q; "+
					"a name is one line of at most %d bytes, and not that of a feature", name, nameBytes)
			}
			if !c.isOneForEachArm(features.Columns[name]) {
				return failf(run, "gave a hidden feature %q that is not one finite value for each of the %d arms",
					name, c.arms)
			}
		}
	}
	return nil
}

// outcomeTotals checks the sums of outcomes that an environment has promised for the last round.
func (c *checker) outcomeTotals(totals []*pb.Column) *Failure {
	if len(totals) != c.runs {
		return failf(Unknown, "gave outcome totals for %d runs of %d", len(totals), c.runs)
	}
	for run, column := range totals {
		if !c.isOneForEachArm(column) {
			return failf(run, "gave outcome totals that are not one finite value for each of the %d arms", c.arms)
		}
	}
	return nil
}

func (c *checker) isOneForEachArm(column *pb.Column) bool {
	return len(column.GetValues()) == c.arms && !slices.ContainsFunc(column.GetValues(), notFinite)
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
		if !c.isOneForEachArm(column) {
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

// refusals checks the arms that an environment has refused, which may be nil, and returns the plays that are left of
// those that it was given. Both are nil if its oracle chose.
func (c *checker) refusals(refused, given *pb.ArmSets) (*pb.ArmSets, *Failure) {
	if refused == nil {
		return given, nil
	}
	if failure := c.sets(refused, "refused"); failure != nil || given == nil {
		return nil, failure
	}
	left := proto.CloneOf(given)
	Strike(left, refused)
	for run, size := range given.Sizes {
		if left.Sizes[run]+refused.Sizes[run] != size {
			return nil, failf(run, "refused an arm that was not chosen")
		}
	}
	return left, nil
}

// feedback checks what an environment would have a policy see of a round. The arms
// that it was given to play, less any that it refused, are nil if its oracle chose.
func (c *checker) feedback(f *pb.Feedback, given *pb.ArmSets, knowledge []*pb.Knowledge) *Failure {
	if f != nil && f.Observed == nil {
		f.Observed = proto.CloneOf(f.Played) // before the played arms are put in order
	}
	if failure := c.plays(f.GetPlayed(), "played"); failure != nil {
		return failure
	}
	if given != nil && !sameArms(given, f.Played) {
		return failf(Unknown, "reported other arms as played than those that it was given and did not refuse")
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

// outcomes checks that each outcome is finite, in range, and of an arm that a policy may see.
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

func namesOf(columns map[string]*pb.Column) []string { return slices.Sorted(maps.Keys(columns)) }

func hasNames(columns map[string]*pb.Column, names []string) bool {
	lacks := func(name string) bool { return columns[name] == nil }
	return len(columns) == len(names) && !slices.ContainsFunc(names, lacks)
}

// noteSideInformation notes from the answer to a start the names of the features and the context, and whether
// arms can be unavailable. All later answers must agree with that.
func (c *checker) noteSideInformation(response *pb.SimulateResponse) *Failure {
	c.absences = response.Unavailable != nil
	c.features = namesOf(response.Knowledge[0].GetFeatures())
	if len(response.Contexts) > 0 {
		c.context = namesOf(response.Contexts[0].GetColumns())
	}
	seen := map[string]bool{}
	for _, name := range slices.Concat(c.features, c.context) {
		if !isName(name) {
			return failf(0, "gave a feature or context the name %.120q; a name is one line of at most %d bytes",
				name, nameBytes)
		}
		if seen[name] {
			return failf(0, "gave the name %q to both a feature and a column of context", name)
		}
		seen[name] = true
	}
	return nil
}

// featuresOf checks the features of one run. If runs disagree on the names, none of them is to blame.
func (c *checker) featuresOf(known *pb.Knowledge, run int) *Failure {
	features := known.GetFeatures()
	if !hasNames(features, c.features) {
		return failf(Unknown, "gave one run the features %q and another %q; all must have the same names",
			c.features, namesOf(features))
	}
	for _, name := range c.features {
		values := features[name].Values
		if len(values) != c.arms {
			return failf(run, "gave the feature %q %d values for %d arms", name, len(values), c.arms)
		}
		if arm := slices.IndexFunc(values, notFinite); arm >= 0 {
			return failf(run, "gave %v as the feature %q of arm %d", values[arm], name, arm)
		}
	}
	return nil
}

// comingRound checks what a response says of the next round, and puts the unavailable arms in rising order.
func (c *checker) comingRound(response *pb.SimulateResponse) *Failure {
	if response.Unavailable != nil {
		if !c.absences {
			return failf(Unknown, "set unavailable after a step, but not after the start; empty sets will do there")
		}
		if failure := c.sets(response.Unavailable, "made unavailable"); failure != nil {
			return failure
		}
	}
	contexts := response.Contexts
	if len(contexts) == 0 && len(c.context) == 0 {
		return nil
	}
	if len(contexts) != c.runs {
		return failf(Unknown, "gave a context for %d runs of %d; every round must have the columns %q",
			len(contexts), c.runs, c.context)
	}
	for run, context := range contexts {
		if failure := c.contextOf(context.GetColumns(), run); failure != nil {
			return failure
		}
	}
	return nil
}

func (c *checker) contextOf(columns map[string]*pb.Column, run int) *Failure {
	if !hasNames(columns, c.context) {
		return failf(Unknown, "gave the context %q, and before it %q; every round and run must have the same names",
			namesOf(columns), c.context)
	}
	for _, name := range c.context {
		values := columns[name].Values
		if len(values) != 1 && len(values) != c.arms {
			return failf(run, "gave the context %q %d values; it must have one for each of the %d arms, or one for all",
				name, len(values), c.arms)
		}
		if i := slices.IndexFunc(values, notFinite); i >= 0 {
			return failf(run, "gave %v in the context %q", values[i], name)
		}
	}
	return nil
}

// singlePrecision is the relative error that passes a sum which was taken in single precision.
const singlePrecision = 1e-6

// chains checks the chains of one run.
func (c *checker) chains(chains *pb.Chains, run int) *Failure {
	actions := len(c.actions)
	var rewards, transitions int
	for _, size := range chains.Sizes {
		if size < 1 || size > limit.States {
			return failf(run, "gave a chain of %d states; it must have from 1 to %d", size, limit.States)
		}
		rewards += actions * int(size)
		transitions += actions * int(size*size)
	}
	hidden := len(chains.Transitions) == 0
	soundRewards := len(chains.Rewards) == rewards && !slices.ContainsFunc(chains.Rewards, notFinite)
	if !soundRewards || !hidden && len(chains.Transitions) != transitions {
		return failf(run, "gave chains with %d rewards and %d probabilities; "+
			"their sizes need %d finite rewards, and %d probabilities or none",
			len(chains.Rewards), len(chains.Transitions), rewards, transitions)
	}
	if !hidden {
		if failure := checkTransitions(chains, actions, run); failure != nil {
			return failure
		}
	}

	oneForEachArm := len(chains.ChainOf) == c.arms && len(chains.FirstStates) == c.arms
	if !oneForEachArm || int(slices.Max(chains.ChainOf)) >= len(chains.Sizes) {
		return failf(run, "did not give each of the %d arms one of its chains and a first state", c.arms)
	}
	for arm, state := range chains.FirstStates {
		if failure := checkState(chains, run, arm, state); failure != nil {
			return failure
		}
	}
	return nil
}

func checkTransitions(chains *pb.Chains, actions, run int) *Failure {
	rest := chains.Transitions
	for chain, size := range chains.Sizes {
		for range actions * int(size) {
			row := wire.Cut(&rest, size)
			sum := floats.Sum(row)
			if math.IsNaN(sum) || math.Abs(sum-1) >= singlePrecision || floats.Min(row) < 0 {
				return failf(run, "gave chain %d a row of probabilities that are negative or sum to %v", chain, sum)
			}
		}
	}
	return nil
}

func checkState(chains *pb.Chains, run, arm int, state uint32) *Failure {
	if size := chains.Sizes[chains.ChainOf[arm]]; state >= size {
		return failf(run, "put arm %d in state %d, but its states are numbered 0 to %d", arm, state, size-1)
	}
	return nil
}

// states checks that a feedback shows just the states that a policy may see.
func (c *checker) states(f *pb.Feedback, knowledge []*pb.Knowledge) *Failure {
	statesRest, playedRest := f.States, f.Played.Arms
	for run, known := range knowledge {
		played := wire.Cut(&playedRest, f.Played.Sizes[run])
		if known.GetChains() == nil {
			continue
		}
		count := len(played)
		if c.fullFeedback {
			count = c.arms
		}
		if count > len(statesRest) {
			return failf(Unknown, "gave too few states: "+
				"one for each arm with full feedback, and else one for each played arm")
		}
		for i, state := range wire.Cut(&statesRest, uint32(count)) {
			arm := i
			if !c.fullFeedback {
				arm = int(played[i])
			}
			if failure := checkState(known.Chains, run, arm, state); failure != nil {
				return failure
			}
		}
	}
	if len(statesRest) > 0 {
		return failf(Unknown, "gave %d states more than a policy may see", len(statesRest))
	}
	return nil
}
