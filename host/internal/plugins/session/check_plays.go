package session

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// sets checks that there is a set of distinct arms for each run, and puts each in rising order.
// The verb says in a failure what the plugin did with the arms.
func (c *checker) sets(sets *pb.ArmSets, verb string) *Failure {
	if failure := c.sizes(sets, verb); failure != nil {
		return failure
	}
	sets.Actions = nil
	rest := sets.Arms
	for run, size := range sets.Sizes {
		set := wire.Cut(&rest, size)
		if failure := c.mark(set, run, verb); failure != nil {
			return failure
		}
		c.marks.sortAndClear(set)
	}
	return nil
}

// plays checks and sorts sets of played arms as sets does, and also holds their actions to the budget.
// Afterwards the sets carry actions if, and only if, the problem has several actions beside rest.
func (c *checker) plays(sets *pb.ArmSets, verb string) *Failure {
	if failure := c.sizes(sets, verb); failure != nil {
		return failure
	}
	if len(sets.Actions) != 0 && len(sets.Actions) != len(sets.Arms) {
		return failf(Unknown, "%s %d actions for %d arms", verb, len(sets.Actions), len(sets.Arms))
	}
	if c.actionOf != nil && len(sets.Actions) == 0 {
		sets.Actions = slices.Repeat([]uint32{1}, len(sets.Arms))
	}

	armsRest, actionsRest := sets.Arms, sets.Actions
	for run, size := range sets.Sizes {
		set := wire.Cut(&armsRest, size)
		actions := wire.CutActions(&actionsRest, size)
		if failure := c.withinBudget(set, actions, run, verb); failure != nil {
			return failure
		}
		if failure := c.mark(set, run, verb); failure != nil {
			return failure
		}
		c.sortPlays(set, actions)
	}
	if c.actionOf == nil {
		sets.Actions = nil
	}
	return nil
}

// sizes checks that there is a size for each run, and that the sizes add up to the number of arms.
func (c *checker) sizes(sets *pb.ArmSets, verb string) *Failure {
	total := 0
	for _, size := range sets.GetSizes() {
		total += int(size)
	}
	if len(sets.GetSizes()) != c.runs || total != len(sets.GetArms()) {
		return failf(Unknown, "%s %d sets for %d runs, with sizes that add up to %d for %d arms",
			verb, len(sets.GetSizes()), c.runs, total, len(sets.GetArms()))
	}
	return nil
}

// withinBudget checks that one run's actions exist, and cost no more than the budget. It is the host's one check
// of a budget: the plays of a policy, of a Gymnasium agent and of a plugin's oracle all come through it.
func (c *checker) withinBudget(set, actions []uint32, run int, verb string) *Failure {
	cost := 0
	if len(actions) == 0 {
		cost = len(set) * int(c.actions[1].Cost)
	}
	for i, action := range actions {
		if action < 1 || int(action) >= len(c.actions) {
			return failf(run, "%s the action %d for arm %d: plays are numbered 1 to %d, and an arm that rests is left out",
				verb, action, set[i], len(c.actions)-1)
		}
		cost += int(c.actions[action].Cost)
	}
	switch {
	case cost <= c.budget:
		return nil
	case c.actionOf == nil && cost == len(set):
		return failf(run, "%s %d arms, but the budget is %d", verb, len(set), c.budget)
	}
	return failf(run, "%s plays that cost %d (%s), but the budget is %d",
		verb, cost, c.itemizeCosts(set, actions), c.budget)
}

// itemizeCosts spells out what one run's plays cost.
func (c *checker) itemizeCosts(set, actions []uint32) string {
	counts := make([]int, len(c.actions))
	for i := range set {
		counts[wire.ActionAt(actions, i)]++
	}
	var items []string
	for number, action := range c.actions {
		if counts[number] > 0 {
			items = append(items, fmt.Sprintf("%d of action %s at %d", counts[number], action.Name, action.Cost))
		}
	}
	return strings.Join(items, ", ")
}

// mark marks the arms of a set, if they exist and are distinct.
func (c *checker) mark(set []uint32, run int, verb string) *Failure {
	for _, arm := range set {
		if int(arm) >= c.arms {
			clear(c.marks)
			return failf(run, "%s arm %d, which is out of range: arms are numbered 0 to %d", verb, arm, c.arms-1)
		}
		if c.marks.has(arm) {
			clear(c.marks)
			return failf(run, "%s arm %d twice: a set must hold no duplicate", verb, arm)
		}
		c.marks.add(arm)
	}
	return nil
}

// sortPlays puts a marked set in rising order, and each action with its arm.
func (c *checker) sortPlays(set, actions []uint32) {
	if c.actionOf == nil {
		c.marks.sortAndClear(set)
		return
	}
	for i, arm := range set {
		c.actionOf[arm] = uint8(actions[i])
	}
	c.marks.sortAndClear(set)
	for i, arm := range set {
		actions[i] = uint32(c.actionOf[arm])
	}
}

// sameArms reports whether two batches of sets have the same arms, whatever their actions.
func sameArms(a, b *pb.ArmSets) bool {
	return slices.Equal(a.GetSizes(), b.GetSizes()) && slices.Equal(a.GetArms(), b.GetArms())
}

// choice checks a policy's answer to a turn in which some arms were unavailable, or none.
func (c *checker) choice(response *pb.PlayResponse, unavailable *pb.ArmSets) *Failure {
	if failure := c.plays(response.Chosen, "chose"); failure != nil {
		return failure
	}
	if failure := c.scores(response.Scores); failure != nil {
		return failure
	}
	if run, arm, found := firstUnavailable(response.Chosen, unavailable); found {
		return failf(run, "chose arm %d, which is unavailable, though it says that it heeds a roster", arm)
	}
	return c.metrics(response.Metrics)
}

// scores checks that there is either no score, or one for each run, arm and action other than rest.
func (c *checker) scores(scores []float64) *Failure {
	perRun := c.arms * (len(c.actions) - 1)
	if len(scores) != 0 && len(scores) != c.runs*perRun {
		return failf(Unknown, "gave %d scores for %d runs of %d arms; each run needs %d",
			len(scores), c.runs, c.arms, perRun)
	}
	if i := slices.IndexFunc(scores, math.IsNaN); i >= 0 {
		return failf(i/perRun, "gave NaN as the score of arm %d", i%c.arms)
	}
	return nil
}

// firstUnavailable finds an arm that a run has chosen though it is unavailable. The unavailable sets are in rising
// order, or nil.
func firstUnavailable(chosen, unavailable *pb.ArmSets) (run int, arm uint32, found bool) {
	chosenRest, unavailableRest := chosen.Arms, unavailable.GetArms()
	for run, size := range unavailable.GetSizes() {
		ownUnavailable := wire.Cut(&unavailableRest, size)
		for _, arm := range wire.Cut(&chosenRest, chosen.Sizes[run]) {
			if _, found := slices.BinarySearch(ownUnavailable, arm); found {
				return run, arm, true
			}
		}
	}
	return 0, 0, false
}

// Strike takes the unavailable arms, which may be nil, out of sets that have been checked. It returns the runs
// that lose any.
func Strike(chosen, unavailable *pb.ArmSets) (runs []int) {
	if unavailable == nil {
		return nil
	}
	awayRest := unavailable.Arms
	read, kept := 0, 0
	for run, size := range chosen.Sizes {
		away := wire.Cut(&awayRest, unavailable.Sizes[run])
		for range size {
			if _, isAway := slices.BinarySearch(away, chosen.Arms[read]); isAway {
				chosen.Sizes[run]--
			} else {
				movePlay(chosen, read, kept)
				kept++
			}
			read++
		}
		if chosen.Sizes[run] < size {
			runs = append(runs, run)
		}
	}
	chosen.Arms = chosen.Arms[:kept]
	chosen.Actions = chosen.Actions[:min(kept, len(chosen.Actions))]
	return runs
}

func movePlay(sets *pb.ArmSets, from, to int) {
	sets.Arms[to] = sets.Arms[from]
	if len(sets.Actions) > 0 {
		sets.Actions[to] = sets.Actions[from]
	}
}

// armMarks has a bit for each arm. It finds duplicates in a set and sorts it, both in linear time.
type armMarks []uint64

const wordBits = 64

func newArmMarks(arms int) armMarks { return make(armMarks, (arms+wordBits-1)/wordBits) }

func (m armMarks) has(arm uint32) bool { return m[arm/wordBits]&(1<<(arm%wordBits)) != 0 }

func (m armMarks) add(arm uint32) { m[arm/wordBits] |= 1 << (arm % wordBits) }

// wordsPerArm is about what an arm costs in a comparison sort, counted in words scanned. It affects only speed.
const wordsPerArm = 16

// sortAndClear puts the set of marked arms in rising order, and clears the marks.
func (m armMarks) sortAndClear(set []uint32) {
	if len(m) > wordsPerArm*len(set) {
		for _, arm := range set {
			m[arm/wordBits] = 0
		}
		slices.Sort(set)
		return
	}
	sorted := set[:0]
	for i, word := range m {
		for word != 0 {
			sorted = append(sorted, uint32(wordBits*i+bits.TrailingZeros64(word)))
			word &= word - 1 // drops the lowest bit
		}
	}
	clear(m)
}
