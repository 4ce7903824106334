package recommend

import (
	"math/rand/v2"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/numeric"
)

// lottery gives some of a list's places away at random.
//
// Who loses their place is drawn too, and they join the draw for it. So nobody's chance is 1, which no
// evaluation could use. Say that k of the c people chosen for a kind of contact keep it, and that d places of a kind
// are drawn among the m candidates who have kept none. Then someone not chosen gets that kind with the probability
// p = d / m. Someone chosen gets it with the probability p + (s − p) k / c, where s is 1 if it is their own kind,
// and else 0.
type lottery struct {
	kinds  history.Kinds
	others []int // the candidates who were not chosen
	// These are by action.
	chosen      [][]int
	kept, drawn []int
}

// probabilities has each person's probability of each kind of contact, by action and then by person.
// They are all 0 for someone who had no part in a draw.
type probabilities [][]float64

func newProbabilities(r replay.Replay) probabilities {
	c := make(probabilities, 1+r.Log.Kinds.Count())
	for _, action := range r.Log.Kinds.Actions() {
		c[action] = make([]float64, len(r.People))
	}
	return c
}

// ofAny returns a person's probability of a contact.
func (c probabilities) ofAny(person int) (chance float64) {
	for _, ofKind := range c[1:] {
		chance += ofKind[person]
	}
	return chance
}

// newLottery leaves a part of the budget, drawnBudget, to chance. Of the c people chosen for a kind, lost(c) lose
// their place, and more do if the draw needs it. If that frees more than drawnBudget, all that is freed is drawn.
//
// The drawn budget buys equally many places of each kind, and with what is left more of the cheapest.
func newLottery(
	kinds history.Kinds, plays replay.Plays, others []int, drawnBudget, budget int, lost func(int) int,
) lottery {
	actions := 1 + kinds.Count()
	l := lottery{
		kinds:  kinds,
		others: others,
		chosen: make([][]int, actions),
		kept:   make([]int, actions),
		drawn:  make([]int, actions),
	}
	for _, person := range plays.People() {
		l.chosen[plays[person]] = append(l.chosen[plays[person]], person)
	}
	for _, action := range kinds.Actions() {
		l.kept[action] = len(l.chosen[action]) - lost(len(l.chosen[action]))
	}
	for l.keptCost()+drawnBudget > budget {
		commonest := slices.Index(l.kept, slices.Max(l.kept))
		l.kept[commonest]--
	}

	drawnBudget = max(drawnBudget, plays.Cost(kinds)-l.keptCost())
	for _, action := range kinds.Actions() {
		l.drawn[action] = drawnBudget / costOfOneEach(kinds)
	}
	cheapest := kinds.Cheapest()
	l.drawn[cheapest] += drawnBudget % costOfOneEach(kinds) / kinds.Cost(cheapest)
	return l
}

func costOfOneEach(kinds history.Kinds) int { return sum(kinds.Costs()) }

func sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}

func (l lottery) keptCost() (cost int) {
	for _, action := range l.kinds.Actions() {
		cost += l.kept[action] * l.kinds.Cost(action)
	}
	return cost
}

// entrants counts the candidates who have kept no place.
func (l lottery) entrants() int {
	entrants := len(l.others) - sum(l.kept)
	for _, people := range l.chosen {
		entrants += len(people)
	}
	return entrants
}

func (l lottery) listsEveryone() bool { return sum(l.drawn) >= l.entrants() }

// onlySwapsKinds reports whether the draw would leave nobody at rest, and so could not be evaluated,
// and yet give people other kinds of contact than the policy chose. The policy's list is then the better.
func (l lottery) onlySwapsKinds() bool { return l.listsEveryone() && l.kinds.Count() > 1 }

// filled returns how many of a kind's drawn places find someone. The first kinds are filled first.
func (l lottery) filled(action int) int {
	left := max(0, l.entrants()-sum(l.drawn[:action]))
	return min(l.drawn[action], left)
}

// addProbabilities adds each candidate's probabilities, times the probability that this lottery is held.
func (l lottery) addProbabilities(to probabilities, held float64) {
	for _, action := range l.kinds.Actions() {
		p := float64(l.filled(action)) / float64(max(1, l.entrants()))
		for _, person := range l.others {
			to[action][person] += held * p
		}
		for own, people := range l.chosen {
			s := numeric.Indicator(own == action)
			for _, person := range people {
				to[action][person] += held * (p + (s-p)*float64(l.kept[own])/float64(len(people)))
			}
		}
	}
}

// hold returns the new list.
func (l lottery) hold(rng *rand.Rand) replay.Plays {
	shuffled := func(people []int) []int {
		people = slices.Clone(people)
		rng.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
		return people
	}

	plays := replay.Plays{}
	var losers []int
	for _, action := range l.kinds.Actions() {
		people := shuffled(l.chosen[action])
		for _, person := range people[:l.kept[action]] {
			plays[person] = action
		}
		losers = append(losers, people[l.kept[action]:]...)
	}

	entrants := shuffled(slices.Concat(losers, l.others))
	for _, action := range l.kinds.Actions() {
		winners := entrants[:l.filled(action)]
		entrants = entrants[len(winners):]
		for _, person := range winners {
			plays[person] = action
		}
	}
	return plays
}
