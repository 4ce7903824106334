package recommend

import (
	"cmp"
	"fmt"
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
type askAgain func(replay.Replay) (replay.Choice, error)

// quietly makes an askAgain of a way to run a replay.
func quietly(run func(replay.Replay) (replay.Choice, error)) askAgain {
	return func(r replay.Replay) (replay.Choice, error) {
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
	if whole.Scores == nil {
		return g.askForEach(r, ask)
	}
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
			case r.Eligible(r.People[i], r.From) && worthAPlace(i, whole, unlimited):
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

// askForEach is for a policy that gives no scores. It is asked once for each group, with all others unavailable.
func (g *grouping) askForEach(r replay.Replay, ask askAgain) ([]replay.Plays, error) {
	lists := make([]replay.Plays, len(g.groups))
	for number := range g.groups {
		own := g.narrow(r, number)
		own.Seed = int64(splitmix.Seed(r.Seed, "group "+g.groups[number].name, 1))
		choice, err := ask(own)
		if err != nil {
			return nil, err
		}
		lists[number] = choice.Plays
	}
	return lists, nil
}

// narrow returns a replay in which only one group can be listed, under its own budget.
func (g *grouping) narrow(r replay.Replay, number int) replay.Replay {
	eligible := r.Eligible
	r.Budget = g.groups[number].budget
	r.Eligible = func(p *history.Person, round int) bool { return g.placeOf(p) == number && eligible(p, round) }
	return r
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
