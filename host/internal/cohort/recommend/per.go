package recommend

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/knapsack"
	"cobrah/internal/splitmix"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// askAgain runs a replay once more, and drops its remarks, which the first run has made.
// It returns one choice, or one for each of the replay's variants.
type askAgain func(replay.Replay) ([]replay.Choice, error)

// quietly makes an askAgain of a way to run a replay.
func quietly(run func(replay.Replay) ([]replay.Choice, error)) askAgain {
	return func(r replay.Replay) ([]replay.Choice, error) {
		remarks := r.Log.Remarks
		r.Log.Remarks = table.Remarks{}
		defer func() { r.Log.Remarks = remarks }()
		return run(r)
	}
}

// shareOut returns each group's list, given the policy's choice under the sum of their budgets. So a policy that
// puts a price on a contact has the whole programme's, and scores can be compared across groups.
//
// A group gets nobody whom the policy would leave out even with room to spare.
func (g *grouping) shareOut(r replay.Replay, whole replay.Choice, ask askAgain) ([]replay.Plays, error) {
	roomy := r
	roomy.Budget = r.Log.Kinds.CostOfAll(len(r.People))
	unlimited, err := ask(roomy)
	if err != nil {
		return nil, err
	}

	lists := make([]replay.Plays, len(g.groups))
	rng := randFor(r, "ties")
	for number, one := range g.groups {
		var chosen, others []int
		for _, i := range one.members {
			switch {
			case whole.Plays.Has(i):
				chosen = append(chosen, i)
			case r.Eligible(r.People[i], r.From) && worthAPlace(i, whole, unlimited[0]):
				others = append(others, i)
			}
		}
		if offered := r.Offered(); len(offered) == 1 {
			places := one.budget / r.LeastCost()
			lists[number] = byRank(chosen, others, whole.Scores, offered[0], places, rng)
		} else {
			lists[number] = byGain(slices.Concat(chosen, others), whole.Scores, r.Log.Kinds, one.budget, rng)
		}
	}
	return lists, nil
}

// byRank fills a group's places where there is one kind of contact, and a score need be no more than a rank.
// It takes those whom the policy chose and then the others, each by falling score.
func byRank(chosen, others []int, scores replay.Scores, action, places int, rng *rand.Rand) replay.Plays {
	score := scores[action]
	for _, people := range [][]int{chosen, others} {
		rng.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
		slices.SortStableFunc(people, func(a, b int) int { return cmp.Compare(score[b], score[a]) })
	}

	plays := replay.Plays{}
	ranked := slices.Concat(chosen, others)
	for _, person := range ranked[:min(len(ranked), places)] {
		plays[person] = action
	}
	return plays
}

// byGain spends a group's budget where there are several kinds, and a score is what a contact gains.
func byGain(people []int, scores replay.Scores, kinds history.Kinds, budget int, rng *rand.Rand) replay.Plays {
	gains := make([][]float64, len(scores))
	for _, action := range kinds.Actions() {
		for _, person := range people {
			gains[action] = append(gains[action], scores[action][person])
		}
	}

	plays := replay.Plays{}
	for i, action := range knapsack.Best(gains, kinds.Costs(), budget, rng) {
		if action != history.Rest {
			plays[people[i]] = action
		}
	}
	return plays
}

// worthAPlace reports whether the policy would list someone if there were room, as its choice with no limit shows.
// But there a contact has no price. Where the price turns a gain into a loss, or back, the real score decides.
func worthAPlace(person int, whole, unlimited replay.Choice) bool {
	score := whole.Scores.Highest(person)
	if math.IsInf(score, -1) {
		return false
	}
	if unlimited.Scores != nil && (score < 0) != (unlimited.Scores.Highest(person) < 0) {
		return score > 0
	}
	return unlimited.Plays.Has(person)
}

// armsInABatch bounds the people of all runs that one process plays together. It is chosen: a process then takes
// longer to play than to start, and a round's message has a few megabytes.
const armsInABatch = 1 << 18

// askForEach is for a policy that gives no scores. It has a run for each group, with all others unavailable.
// If it reads rosters, all runs have the same arms, and so those with one budget can share a batch.
func (g *grouping) askForEach(r replay.Replay, ask askAgain, readsRosters bool) ([]replay.Plays, error) {
	byBudget := map[int][]int{}
	for number, one := range g.groups {
		byBudget[one.budget] = append(byBudget[one.budget], number)
	}
	runsInABatch := 1
	if readsRosters {
		runsInABatch = max(1, armsInABatch/len(r.People))
	}

	lists := make([]replay.Plays, len(g.groups))
	for _, budget := range slices.Sorted(maps.Keys(byBudget)) {
		for numbers := range slices.Chunk(byBudget[budget], runsInABatch) {
			batch := r
			batch.Budget = budget
			if readsRosters {
				for _, number := range numbers {
					batch.Variants = append(batch.Variants, g.variant(r, number))
				}
			} else {
				only := g.variant(r, numbers[0])
				batch.Seed, batch.Eligible = only.Seed, only.Eligible
			}
			choices, err := ask(batch)
			if err != nil {
				return nil, err
			}
			for i, number := range numbers {
				lists[number] = choices[i].Plays
			}
		}
	}
	return lists, nil
}

// variant returns the run in which only one group can be listed.
func (g *grouping) variant(r replay.Replay, number int) replay.Variant {
	return replay.Variant{
		Seed:     int64(splitmix.Seed(r.Seed, "group "+g.groups[number].name, 1)),
		Eligible: func(p *history.Person, round int) bool { return g.placeOf(p) == number && r.Eligible(p, round) },
	}
}

// noteShortLists says which groups leave enough of their budget for another contact, and why.
func (g *grouping) noteShortLists(r replay.Replay, lists []replay.Plays) {
	var tooFew, noGain []string
	for number, one := range g.groups {
		spent := lists[number].Cost(r.Log.Kinds)
		if one.budget-spent < r.LeastCost() {
			continue
		}
		phrase := fmt.Sprintf("%q (%d of %d)", one.name, spent, one.budget)
		if len(lists[number]) == len(one.eligible(r)) {
			tooFew = append(tooFew, phrase)
		} else {
			noGain = append(noGain, phrase)
		}
	}

	if tooFew != nil {
		r.Log.Notef("the list is shorter than the budget for %s, as no more can be listed", wording.List(tooFew))
	}
	if noGain != nil {
		r.Log.Notef("the list is shorter than the budget for %s, as the policy sees no gain in playing more",
			wording.List(noGain))
	}
}

// eligible returns the members who can be listed.
func (g group) eligible(r replay.Replay) (people []int) {
	for _, i := range g.members {
		if r.Eligible(r.People[i], r.From) {
			people = append(people, i)
		}
	}
	return people
}
