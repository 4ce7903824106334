// Package maxwait keeps the promise of the option max_wait: every arm is played at least once in any W rounds in a row.
//
// An arm's slack is how many more rounds it may go without a play: W − 1 less the rounds in which it was available
// since its last play. So the promise's clock stands still while an arm is away. If the budget buys C plays a round,
// all promises can be kept as long as
//
//	#{arms with slack ≤ k} ≤ C·(k + 1)    for every k
//
// For that to hold in the next round too, this round must play at least
//
//	need(k) = #{available arms with slack ≤ k} + #{arms away with slack < k} − C·k
//
// of the available arms with slack ≤ k. These sets are nested, so taking the best of each in turn meets every need.
// An arm is thus made due as late as all deadlines allow, and the policy keeps every other place.
package maxwait

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The option's name and help. The host knows the option by both, as a plugin may have another of that name.
const (
	Option = "max_wait"
	Help   = "play every arm at least once in any so many rounds in a row; 0 is no limit"
)

// Check refuses a limit that a budget of so many plays a round cannot meet.
func Check(limit, arms, places int) error {
	if limit == 0 || arms <= limit*places {
		return nil
	}
	remedy := "raise the budget"
	if places > 0 {
		remedy += fmt.Sprintf(", or %s to at least %d", Option, (arms+places-1)/places)
	}
	return fmt.Errorf("%s is %d, and in so many rounds the budget reaches at most %d of the %d arms; %s",
		Option, limit, limit*places, arms, remedy)
}

// Wait is how long an arm has gone without a play.
type Wait struct {
	Rounds     int // since its last play, or since it joined
	RoundsAway int // of those
	Absence    int // the rounds for which it has been away without a break
}

// Pass ends a round in which the arm was in the programme.
func (w *Wait) Pass(played, available bool) {
	switch {
	case played:
		*w = Wait{}
	case available:
		w.Rounds++
		w.Absence = 0
	default:
		w.Rounds++
		w.RoundsAway++
		w.Absence++
	}
}

// Slack returns how many more rounds the arm may go without a play. It is negative if its promise is broken already.
func (w Wait) Slack(limit int) int { return limit - 1 - (w.Rounds - w.RoundsAway) }

// Arm is an arm as a policy's choice leaves it.
type Arm struct {
	Wait
	Available bool
	Action    int  // 0 for rest
	Due       bool // set by [Round.Enforce] if the arm must be played now
}

// Round is what a round's choice is held to.
type Round struct {
	Limit, Budget int
	Costs         []int // by action
	// Score returns the policy's score of a play. It is called only if the policy's choice must change.
	Score func(arm, action int) float64
}

// cheapestAction returns the first of the plays that cost least.
func (r Round) cheapestAction() int { return slices.Index(r.Costs, slices.Min(r.Costs[1:])) }

// Places returns how many arms the budget can reach in a round.
func (r Round) Places() int { return r.Budget / r.Costs[r.cheapestAction()] }

// Enforce gives the cheapest play to each arm that is due and not chosen. To pay for those it takes back the
// policy's plays that score least for their cost. It returns how many promises cannot be kept, as where
// a log begins with more people overdue than the budget can reach; the longest waits then go first.
func (r Round) Enforce(arms []Arm) (unkept int) {
	unkept = r.markDue(arms)

	cheapest := r.cheapestAction()
	spent := 0
	var chosen []int // by the policy
	for i := range arms {
		if arms[i].Action > 0 {
			chosen = append(chosen, i)
		} else if arms[i].Due {
			arms[i].Action = cheapest
		}
		spent += r.Costs[arms[i].Action]
	}
	if spent <= r.Budget {
		return unkept
	}

	worth := func(arm int) float64 { return r.Score(arm, arms[arm].Action) / float64(r.Costs[arms[arm].Action]) }
	slices.SortStableFunc(chosen, func(a, b int) int { return cmp.Compare(worth(a), worth(b)) })
	for _, arm := range chosen {
		if spent <= r.Budget {
			break
		}
		lesser := 0
		if arms[arm].Due {
			lesser = cheapest
		}
		spent -= r.Costs[arms[arm].Action] - r.Costs[lesser]
		arms[arm].Action = lesser
	}
	return unkept
}

// markDue marks the arms that must be played now, and returns how many promises cannot be kept.
func (r Round) markDue(arms []Arm) (unkept int) {
	// An arm that has been away for a whole limit may have left for good, so no place is kept for it.
	var awaited []int
	for i, arm := range arms {
		arms[i].Due = false
		if arm.Available || arm.Absence < r.Limit {
			awaited = append(awaited, i)
		}
	}
	// countsFrom is the least k for which an arm counts in need(k).
	countsFrom := func(arm int) int {
		if arms[arm].Available {
			return max(0, arms[arm].Slack(r.Limit))
		}
		return max(0, arms[arm].Slack(r.Limit)) + 1
	}
	slices.SortStableFunc(awaited, func(a, b int) int { return countsFrom(a) - countsFrom(b) })

	places := r.Places()
	marked := 0
	var candidates []int // the available arms that count so far, and are not marked
	for i, arm := range awaited {
		if arms[arm].Available {
			candidates = append(candidates, arm)
		}
		k := countsFrom(arm)
		isLastOfItsSlack := i+1 == len(awaited) || countsFrom(awaited[i+1]) > k
		if !isLastOfItsSlack {
			continue
		}
		need := min(i+1-places*k, marked+len(candidates))
		unkept = max(unkept, need-places)
		if more := min(need, places) - marked; more > 0 {
			r.sortByClaim(arms, candidates, more, need > places)
			for _, arm := range candidates[:more] {
				arms[arm].Due = true
			}
			candidates = candidates[more:]
			marked += more
		}
	}
	r.markReturned(arms, candidates, places-marked)
	return unkept
}

// sortByClaim brings to the front the so many candidates who are to be played: those whom the policy has chosen
// anyway, and then those with the highest scores. If not all promises can be kept, the longest waits go before both.
func (r Round) sortByClaim(arms []Arm, candidates []int, wanted int, overloaded bool) {
	chosenFirst := func(a, b int) int { return min(arms[b].Action, 1) - min(arms[a].Action, 1) }
	slices.SortStableFunc(candidates, chosenFirst)
	if !overloaded && (wanted == len(candidates) || arms[candidates[wanted-1]].Action > 0) {
		return
	}

	cheapest := r.cheapestAction()
	slices.SortStableFunc(candidates, func(a, b int) int {
		longerWait := 0
		if overloaded {
			longerWait = arms[a].Slack(r.Limit) - arms[b].Slack(r.Limit)
		}
		return cmp.Or(longerWait, chosenFirst(a, b), cmp.Compare(r.Score(b, cheapest), r.Score(a, cheapest)))
	})
}

// markReturned gives the places that are left to arms whose wait reaches the limit only with the rounds
// in which they were away. No promise covers them, but they have waited as long.
func (r Round) markReturned(arms []Arm, candidates []int, places int) {
	returned := slices.DeleteFunc(candidates, func(arm int) bool { return arms[arm].Rounds < r.Limit-1 })
	slices.SortStableFunc(returned, func(a, b int) int { return arms[b].Rounds - arms[a].Rounds })
	for _, arm := range returned[:min(len(returned), places)] {
		arms[arm].Due = true
	}
}

// Longest is a chosen bound on the limit, which keeps its product with a budget within an int.
const Longest = math.MaxInt32
