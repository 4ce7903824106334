package recommend

import (
	"math"
	"math/rand/v2"
	"strconv"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/fault"
	"cobrah/internal/splitmix"
	"cobrah/internal/wording"
)

// randFor returns the random numbers for one purpose. The log's content is in their seed, so the same log gives
// the same list, and each period's log a new draw. The period's name would not do: an export may reuse it.
func randFor(r replay.Replay, purpose string) *rand.Rand {
	return splitmix.Rand(splitmix.Seed(r.Seed, purpose+" "+r.Log.Digest(), 1))
}

// checkDrawnBudget refuses a share of a budget that is too small to give every kind of contact a chance.
// whose continues "the budget".
func checkDrawnBudget(kinds history.Kinds, drawnBudget, budget int, whose string) error {
	needed := costOfOneEach(kinds)
	if drawnBudget >= needed {
		return nil
	}
	return fault.Inputf("--explore leaves %d of the budget of %d%s to chance, and one contact of each kind costs %d. "+
		"Every kind must be possible, so raise --explore or --budget", drawnBudget, budget, whose, needed)
}

// draw gives a share of the list's budget away at random. It returns the new list, and each person's probabilities.
func draw(r replay.Replay, plays replay.Plays, share float64) (replay.Plays, probabilities, error) {
	if r.Budget < r.LeastCost() {
		r.Log.Warnf(r.Log.File(), "those who are due take the whole budget, so nothing is left to chance, "+
			"and this period cannot be evaluated")
		return plays, newProbabilities(r), nil
	}
	drawnBudget := shareOf(r.Budget, share)
	if err := checkDrawnBudget(r.Log.Kinds, drawnBudget, r.Budget, ""); err != nil {
		return nil, nil, err
	}
	lost := func(chosen int) int { return shareOf(chosen, share) }
	l := newLottery(r.Log.Kinds, plays, otherCandidates(r, everyone(r), plays), drawnBudget, r.Budget, lost)

	probabilities := newProbabilities(r)
	if l.listsEveryone() {
		r.Log.Warnf(r.Log.File(), "the budget covers everyone who can be listed, so nothing is left to chance, "+
			"and this period cannot be evaluated")
	} else {
		l.addProbabilities(probabilities, 1)
	}
	if l.onlySwapsKinds() {
		return plays, probabilities, nil
	}
	return l.hold(randFor(r, "explore")), probabilities, nil
}

// draw holds a lottery in each group, and replaces its list. It returns each person's probabilities.
//
// A group's budget is small, and a fifth of 2 places, rounded to one, would be half. So the drawn budget
// is itself drawn, from the two whole numbers around the share, such that its mean is the share.
func (g *grouping) draw(r replay.Replay, lists []replay.Plays, share float64) (probabilities, error) {
	kinds := r.Log.Kinds
	probabilities := newProbabilities(r)
	rng := randFor(r, "explore")
	var certain, allDue []string
	for number, one := range g.groups {
		plays := lists[number]
		if one.budget < r.LeastCost() {
			allDue = append(allDue, one.name)
			continue
		}
		others := otherCandidates(r, one.members, plays)
		if len(others) == 0 {
			if len(plays) > 0 {
				certain = append(certain, one.name)
			}
			continue
		}

		drawnBudget := share * float64(one.budget)
		err := checkDrawnBudget(kinds, int(math.Ceil(drawnBudget)), one.budget, " for "+strconv.Quote(one.name))
		if err != nil {
			return nil, err
		}
		whole, fraction := math.Modf(drawnBudget)
		fewer := lotteryOf(kinds, plays, others, int(whole), one.budget)
		more := lotteryOf(kinds, plays, others, min(int(whole)+1, one.budget), one.budget)
		held := fewer
		if rng.Float64() < fraction {
			held = more
		}
		if !fewer.onlySwapsKinds() {
			lists[number] = held.hold(rng)
		}
		if fewer.listsEveryone() {
			certain = append(certain, one.name)
			continue
		}
		fewer.addProbabilities(probabilities, 1-fraction)
		more.addProbabilities(probabilities, fraction)
		probabilities.clearCertain(plays.People())
	}

	if allDue != nil {
		r.Log.Warnf(r.Log.File(), "no place is left to chance for %s, so those rows cannot be evaluated",
			wording.Quoted(allDue))
	}
	if certain != nil {
		r.Log.Warnf(r.Log.File(), "the budget covers everyone who can be listed for %s, so nothing is left to "+
			"chance there, and those rows cannot be evaluated", wording.Quoted(certain))
	}
	return probabilities, nil
}

// lotteryOf draws so much of a group's budget. The chosen lose the same share of their places, rounded up.
func lotteryOf(kinds history.Kinds, plays replay.Plays, others []int, drawnBudget, budget int) lottery {
	lost := func(chosen int) int { return (chosen*drawnBudget + budget - 1) / budget }
	return newLottery(kinds, plays, others, drawnBudget, budget, lost)
}

// clearCertain takes the probabilities from anyone who is listed whatever is drawn, as they had no part in the draw.
func (c probabilities) clearCertain(people []int) {
	const nearlyOne = 1 - 1e-9 // a list prints ten digits
	for _, person := range people {
		if c.ofAny(person) <= nearlyOne {
			continue
		}
		for _, ofKind := range c[1:] {
			ofKind[person] = 0
		}
	}
}

// shareOf rounds a share of n places, to at least one if there is any.
func shareOf(n int, share float64) int {
	places := int(math.Round(share * float64(n)))
	return min(max(places, 1), n)
}

// otherCandidates returns those of some people who are not chosen, and for whom a contact could do something.
func otherCandidates(r replay.Replay, people []int, plays replay.Plays) (others []int) {
	for _, i := range people {
		p := r.People[i]
		last, _ := p.Row(r.From - 1)
		enrolled := r.Feedback == history.Enrollment && last.Success
		if !plays.Has(i) && !enrolled && r.Eligible(p, r.From) {
			others = append(others, i)
		}
	}
	return others
}
