package recommend

import (
	"math"
	"math/rand/v2"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/cohort/wording"
	"cobrah/internal/splitmix"
)

// lottery gives some of a list's places away at random.
//
// Who loses their place is drawn too, and they join the draw for it. So nobody's chance is 1, which no
// evaluation could use. If k of the c chosen keep their place, and d places are drawn among the other n − k
// of the n candidates, then someone not chosen has the chance p = d / (n − k), and someone chosen p + (1 − p) k / c.
type lottery struct {
	chosen, others []int // the candidates
	kept, drawn    int
}

func (l lottery) candidates() int { return len(l.chosen) + len(l.others) }

func (l lottery) listsEveryone() bool { return l.kept+l.drawn >= l.candidates() }

// addChances adds each candidate's chance of being listed, times the chance that this lottery is held.
func (l lottery) addChances(chances []float64, held float64) {
	p := 1.0
	if !l.listsEveryone() {
		p = float64(l.drawn) / float64(l.candidates()-l.kept)
	}
	for _, person := range l.others {
		chances[person] += held * p
	}
	for _, person := range l.chosen {
		chances[person] += held * (p + (1-p)*float64(l.kept)/float64(len(l.chosen)))
	}
}

// hold returns the new list.
func (l lottery) hold(rng *rand.Rand) []int {
	shuffle := func(people []int) {
		rng.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
	}
	candidates := slices.Concat(l.chosen, l.others)
	shuffle(candidates[:len(l.chosen)]) // the first of these keep their place
	shuffle(candidates[l.kept:])        // and the first of these win one
	list := candidates[:min(l.kept+l.drawn, len(candidates))]
	slices.Sort(list)
	return list
}

// exploreRand has the period in its seed, or the same people would be drawn every time.
func exploreRand(r replay.Replay) *rand.Rand {
	return splitmix.Rand(splitmix.Seed(r.Seed, "explore "+r.Log.Spell(r.From), 1))
}

// draw gives a share of the list's places away at random. It returns the new list, and each person's
// chance of being on it, which is 0 for those who had no part in the draw.
func draw(r replay.Replay, chosen []int, share float64) (list []int, chances []float64) {
	everyone := make([]int, len(r.People))
	for i := range everyone {
		everyone[i] = i
	}
	l := lottery{
		chosen: chosen,
		others: otherCandidates(r, everyone, chosen),
		kept:   len(chosen) - shareOf(len(chosen), share),
		drawn:  shareOf(r.Budget, share),
	}

	chances = make([]float64, len(r.People))
	if l.listsEveryone() {
		r.Log.Warnf(r.Log.File(), "the budget covers everyone who can be listed, so nothing is left to chance, "+
			"and this period cannot be evaluated")
	} else {
		l.addChances(chances, 1)
	}
	return l.hold(exploreRand(r)), chances
}

// draw holds a lottery in each group, and replaces its list. It returns each person's chance.
//
// A group's budget is small, and a fifth of 2 places, rounded to one, would be half. So the number of places
// is itself drawn, from the two whole numbers around the share, such that its mean is the share.
func (g *grouping) draw(r replay.Replay, lists [][]int, share float64) []float64 {
	chances := make([]float64, len(r.People))
	rng := exploreRand(r)
	var certain []string
	for number, one := range g.groups {
		chosen := lists[number]
		others := otherCandidates(r, one.members, chosen)
		if len(others) == 0 {
			if len(chosen) > 0 {
				certain = append(certain, one.name)
			}
			continue
		}

		whole, fraction := math.Modf(share * float64(one.budget))
		fewer := lotteryOf(chosen, others, int(whole), one.budget)
		more := lotteryOf(chosen, others, min(int(whole)+1, one.budget), one.budget)
		held := fewer
		if rng.Float64() < fraction {
			held = more
		}
		lists[number] = held.hold(rng)
		if fewer.listsEveryone() {
			certain = append(certain, one.name)
			continue
		}
		fewer.addChances(chances, 1-fraction)
		more.addChances(chances, fraction)
		clearCertain(chances, chosen)
	}

	if certain != nil {
		r.Log.Warnf(r.Log.File(), "the budget covers everyone who can be listed for %s, so nothing is left to "+
			"chance there, and those rows cannot be evaluated", wording.Quoted(certain))
	}
	return chances
}

// lotteryOf draws so many of a budget's places. The chosen lose the same share of theirs, rounded up.
func lotteryOf(chosen, others []int, drawn, budget int) lottery {
	lost := (len(chosen)*drawn + budget - 1) / budget
	return lottery{chosen: chosen, others: others, kept: len(chosen) - lost, drawn: drawn}
}

// clearCertain takes the chance from anyone who is listed whatever is drawn, as they had no part in the draw.
func clearCertain(chances []float64, people []int) {
	const nearlyOne = 1 - 1e-9 // a list prints ten digits
	for _, person := range people {
		if chances[person] > nearlyOne {
			chances[person] = 0
		}
	}
}

// shareOf rounds a share of n places, to at least one if there is any.
func shareOf(n int, share float64) int {
	places := int(math.Round(share * float64(n)))
	return min(max(places, 1), n)
}

// otherCandidates returns those of some people who are not chosen, and for whom a contact could do something.
func otherCandidates(r replay.Replay, people, chosen []int) (others []int) {
	for _, i := range people {
		p := r.People[i]
		last, _ := p.Row(r.From - 1)
		enrolled := r.Feedback == history.Enrollment && last.Success
		if !isIn(chosen, i) && !enrolled && r.Eligible(p, r.From) {
			others = append(others, i)
		}
	}
	return others
}
