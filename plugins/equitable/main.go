// Equitable shares the budget among groups of Markov arms by the objectives of Killian, Jain, Jia, Amar, Huang and
// Tambe (2023), and plays the highest Whittle indices within each group. Let vᵍ(b) be the mean reward a round of group
// g's arms if the group gets b plays a round, by the Lagrangian relaxation. In round t of T, the group can expect
//
//	uᵍ(b) = [its mean rewards so far + (T − t + 1)·vᵍ(b)] / T
//
// The budget is poured out in small steps, which the paper calls water filling. Under the welfare maximin each goes to
// the group with the least u, and under nash to the one whose ln u it raises most.
//
// It departs from the paper in four ways:
//   - The paper's u counts only the rounds to come. With the past in it, luck and the relaxation's error are made good.
//   - The paper pours whole plays. Here the steps are fractions, and each group's share is rounded at random.
//   - The paper's maximin goes on pouring into the worst group even if plays do nothing for it.
//     Here the next gets them.
//   - Under nash all groups count alike, as in the paper's MNW. Its correction for groups of unequal size is left out.
package main

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

const (
	// discount is that of the indices and the relaxation. It looks about a hundred rounds ahead.
	discount = 0.99
	// mostPrices bounds those at which the relaxation is solved. Each gives one point of every group's v.
	mostPrices = 64
	// stepsPerGroup is how many steps the budget is poured in, for each group.
	stepsPerGroup = 40
)

type equitable struct {
	*sdk.Run
	groups  []group
	groupOf []int // by arm

	cohort  *markov.Cohort
	indices func() []float64    // of each arm's state now
	rewards [2]func() []float64 // the same, by action
	relaxed []relaxation        // by falling price

	available []int // the arms of which the groups' curves were last drawn
}

// relaxation is each arm's discounted reward and number of plays, under its best policy at one price.
type relaxation struct{ rewards, plays []float64 }

func newEquitable(run *sdk.Run) sdk.Policy {
	p := &equitable{Run: run, cohort: restless.NewCohort(run)}
	p.groupOf = groupsOf(run)
	p.groups = make([]group, slices.Max(p.groupOf)+1)

	positiveIndices := map[float64]bool{}
	var err error
	p.indices, err = p.cohort.Scorer(func(arm *markov.Arm) ([]float64, error) {
		indices, err := arm.Indices(discount)
		for _, index := range indices {
			if index > 0 {
				positiveIndices[index] = true
			}
		}
		return indices, err
	})
	if err != nil {
		run.Fail("equitable has no index for %v", err)
	}
	for action := range p.rewards {
		p.rewards[action], _ = p.cohort.Scorer(func(arm *markov.Arm) ([]float64, error) { return arm.Rewards[action], nil })
	}

	lagrangian := p.cohort.Lagrangian(run.Budget, discount)
	for _, price := range pricesBetween(slices.Sorted(maps.Keys(positiveIndices))) {
		rewards, plays := lagrangian.Values(price)
		p.relaxed = append(p.relaxed, relaxation{rewards: rewards, plays: plays})
	}
	return p
}

// pricesBetween returns falling prices, from one at which no arm is played to one at which all that gain are.
// An arm's best policy changes only at an index, so they lie midway between the rising indices.
func pricesBetween(indices []float64) []float64 {
	if len(indices) == 0 {
		return []float64{1}
	}
	prices := []float64{2 * indices[len(indices)-1]}
	stride := 1 + len(indices)/mostPrices
	for i := len(indices) - 1; i > 0; i -= stride {
		prices = append(prices, (indices[i]+indices[i-1])/2)
	}
	return append(prices, indices[0]/2)
}

// drawCurves finds each group's v, over its arms that are available.
func (p *equitable) drawCurves() {
	for g := range p.groups {
		p.groups[g].size = 0
		p.groups[g].curve = make([]point, len(p.relaxed))
	}
	for _, arm := range p.available {
		p.groups[p.groupOf[arm]].size++
	}
	for _, arm := range p.available {
		g := &p.groups[p.groupOf[arm]]
		for k, relaxed := range p.relaxed {
			g.curve[k].plays += (1 - discount) * relaxed.plays[arm]
			g.curve[k].reward += (1 - discount) * relaxed.rewards[arm] / float64(g.size)
		}
	}
}

// fillWater returns each group's share of the budget in round t.
func (p *equitable) fillWater(t int) []float64 {
	steps := stepsPerGroup * len(p.groups)
	step := float64(p.Budget) / float64(steps)
	roundsLeft := float64(p.Horizon - t + 1)
	nash := p.Options.Text("welfare") == "nash"

	// claim is how strong a claim a group has to the next step, if it has so many plays.
	claim := func(g *group, plays float64) float64 {
		now := g.earned + roundsLeft*g.value(plays)
		then := g.earned + roundsLeft*g.value(plays+step)
		switch {
		case then <= now:
			return math.Inf(-1)
		case !nash:
			return -now
		case now <= 0:
			return math.Inf(1)
		}
		return math.Log(then / now)
	}

	shares := make([]float64, len(p.groups))
	claims := make([]float64, len(p.groups))
	for g := range claims {
		claims[g] = claim(&p.groups[g], 0)
	}
	for range steps {
		g := slices.Index(claims, slices.Max(claims))
		if math.IsInf(claims[g], -1) {
			break
		}
		shares[g] += step
		claims[g] = claim(&p.groups[g], shares[g])
	}
	return shares
}

// Scores returns the Whittle indices, by which arms are ranked within their group.
func (p *equitable) Scores(int) []float64 { return p.indices() }

// Select gives each group's plays to its highest indices, and any that a group cannot use to the highest left.
func (p *equitable) Select(t int) (chosen []int) {
	if available := restless.AvailableArms(p.Run); !slices.Equal(available, p.available) {
		p.available = available
		p.drawCurves()
	}
	quotas := restless.RoundAtRandom(p.fillWater(t), p.Rand)

	indices := p.indices()
	ranked := slices.DeleteFunc(slices.Clone(p.available), func(arm int) bool { return indices[arm] < 0 })
	if p.Options.Text("ties") == "random" {
		p.Rand.Shuffle(len(ranked), func(i, j int) { ranked[i], ranked[j] = ranked[j], ranked[i] })
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(indices[b], indices[a]) })

	var passedOver []int
	for _, arm := range ranked {
		if quota := &quotas[p.groupOf[arm]]; *quota > 0 {
			*quota--
			chosen = append(chosen, arm)
		} else {
			passedOver = append(passedOver, arm)
		}
	}
	chosen = append(chosen, passedOver...)
	return chosen[:min(len(chosen), p.Budget)]
}

// Observe credits each group with its arms' mean reward, which for an arm that is not seen is the expected one.
func (p *equitable) Observe(round sdk.Round) {
	rewards := slices.Clone(p.rewards[markov.Rest]())
	ofPlay := p.rewards[markov.Play]()
	for _, arm := range round.Played {
		rewards[arm] = ofPlay[arm]
	}

	sums := make([]float64, len(p.groups))
	sizes := make([]float64, len(p.groups))
	for _, arm := range restless.AvailableArms(p.Run) {
		sums[p.groupOf[arm]] += rewards[arm]
		sizes[p.groupOf[arm]]++
	}
	for g := range p.groups {
		p.groups[g].earned += sums[g] / max(1, sizes[g])
	}
	p.cohort.Observe(round.Played, p.States)
}

var plugin = sdk.PolicyPlugin{
	Name:    "equitable",
	Version: sdk.Version,
	Help:    "shares the budget among groups of Markov arms for the worst group's sake, or by Nash's welfare",
	Options: []sdk.Option{
		{
			Name: "welfare", Default: "maximin", Choices: []string{"maximin", "nash"},
			Help: "what to raise: the worst group's mean outcome, or the product of all groups'",
		},
		{Name: "by", Default: defaultCategory, Help: "the feature or category whose values are the groups"},
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Roster:     true,
	New:        newEquitable,
}

func main() { plugin.Serve() }
