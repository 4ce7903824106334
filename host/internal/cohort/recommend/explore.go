package recommend

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/splitmix"
)

// draw gives a share of the list's places away at random. It returns the new list, and each person's
// chance of being on it.
//
// Who loses their place is drawn too, and they join the draw for it. So nobody's chance is 1, which no
// evaluation could use. If k of the c chosen keep their place, and d places are drawn among the other n − k
// of the n candidates, then someone not chosen has the chance p = d / (n − k), and someone chosen p + (1 − p) k / c.
func draw(r replay.Replay, chosen []int, share float64) (list []int, chances []float64) {
	candidates := slices.Concat(chosen, otherCandidates(r, chosen))
	kept := len(chosen) - shareOf(len(chosen), share)
	drawn := shareOf(r.Budget, share)
	chances = make([]float64, len(r.People))
	if kept+drawn >= len(candidates) {
		r.Log.Warnf(r.Log.File(), "the budget covers everyone who can be listed, so nothing is left to chance, "+
			"and this period cannot be evaluated")
		slices.Sort(candidates)
		return candidates, chances
	}

	p := float64(drawn) / float64(len(candidates)-kept)
	for _, person := range candidates {
		chances[person] = p
	}
	for _, person := range chosen {
		chances[person] += (1 - p) * float64(kept) / float64(len(chosen))
	}

	// The period is part of the seed, or the same people would be drawn every time.
	rng := splitmix.Rand(splitmix.Seed(r.Seed, "explore "+r.Log.Spell(r.From), 1))
	shuffle := func(people []int) {
		rng.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
	}
	shuffle(candidates[:len(chosen)]) // the first of these keep their place
	shuffle(candidates[kept:])        // and the first of these win one
	list = candidates[:kept+drawn]
	slices.Sort(list)
	return list, chances
}

// shareOf rounds a share of n places, to at least one if there is any.
func shareOf(n int, share float64) int {
	places := int(math.Round(share * float64(n)))
	return min(max(places, 1), n)
}

// otherCandidates returns those who are not chosen, and for whom a contact could do something.
func otherCandidates(r replay.Replay, chosen []int) (others []int) {
	for i, p := range r.People {
		_, isChosen := slices.BinarySearch(chosen, i)
		last, _ := p.Row(r.From - 1)
		enrolled := r.Feedback == history.Enrollment && last.Success
		if !isChosen && !enrolled && r.Eligible(p, r.From) {
			others = append(others, i)
		}
	}
	return others
}
