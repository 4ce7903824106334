package recommend

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/splitmix"
)

// draw gives a share of the list's places away at random, and returns the new list and each person's chance of being on it.
// Who loses their place is drawn too, and they join the draw for it. So nobody's chance is 1, which no evaluation could use.
func draw(r replay.Replay, chosen []int, share float64) (list []int, chances []float64) {
	// The period is part of the seed, or the same people would be drawn every time.
	rng := splitmix.Rand(splitmix.Seed(r.Seed, "explore "+r.Log.Spell(r.From), 1))
	part := func(n int) int { return min(n, max(1, int(math.Round(share*float64(n))))) }
	kept, pool := len(chosen)-part(len(chosen)), slices.Clone(chosen)
	for i, p := range r.People {
		last, _ := p.Row(r.From - 1)
		if _, listed := slices.BinarySearch(chosen, i); !listed && r.Eligible(p, r.From) && (r.Feedback != history.Enrollment || !last.Success) {
			pool = append(pool, i)
		}
	}
	chances, drawn := make([]float64, len(r.People)), part(r.Budget)
	if kept+drawn >= len(pool) {
		r.Log.Warnf(r.Log.At(history.Event{}), "the budget covers everyone who can be listed, so nothing is left to chance, and this period cannot be evaluated")
		return slices.Sorted(slices.Values(pool)), chances
	}
	for place, i := range pool {
		if chances[i] = float64(drawn) / float64(len(pool)-kept); place < len(chosen) {
			chances[i] += (1 - chances[i]) * float64(kept) / float64(len(chosen))
		}
	}
	for _, among := range [][]int{pool[:len(chosen)], pool[kept:]} {
		rng.Shuffle(len(among), func(i, j int) { among[i], among[j] = among[j], among[i] })
	}
	return slices.Sorted(slices.Values(pool[:kept+drawn])), chances
}
