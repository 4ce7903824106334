//go:build unix

package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// actionReferences are by environment and budget, over 100 rounds. The rewards are good to ±0.08: see
// testdata/cases/README.md.
var actionReferences = map[string]struct{ none, myopic, priced, programme float64 }{
	"two-process 12":    {9.64, 32.14, 32.14, 32.2875},
	"two-process 48":    {9.64, 41.67, 41.72, 41.6940},
	"four-action-40 20": {19.21, 24.23, 24.52, 24.6068},
}

// matchActionReferences runs an environment, in which lp-update and hawkins must be level with the priced policy.
func (s *space) matchActionReferences(environment string, replications int) {
	const experiment = "horizon: 100\nreplications: %d\nenvironments: [%s]\npolicies: [none, myopic, lp-update, hawkins]"
	s.run(0, "out", fmt.Sprintf(experiment, replications, environment))
	for _, r := range s.summary("out") {
		known := actionReferences[r["environment"]+" "+r["budget"]]
		wants := map[string]float64{
			"none": known.none, "myopic": known.myopic, "lp-update": known.priced, "hawkins": known.priced,
		}
		if want := wants[r["policy"]]; math.Abs(r.number("mean_reward")-want) > 0.08+r.number("mean_reward_ci") {
			s.Errorf("want a reward of %v: %v", want, r)
		}
		if excess := r.number("bound")/known.programme - 1; excess < -2e-6 || excess > 0.002 {
			s.Errorf("want a bound just above %v: %v", known.programme, r)
		}
	}
}

func TestTwoProcessMatchesTheReferences(t *testing.T) {
	const environment = "{use: markov, name: two-process, budget: [12, 48], with: {problem: two-process}}"
	newSpace(t).matchActionReferences(environment, 10)
}

// shares returns how far each policy gets from none to the bound.
func (s *space) shares(out string) map[string]float64 {
	shares := map[string]float64{}
	for _, r := range s.summary(out) {
		shares[r["policy"]] = r.number("share_of_gain")
	}
	return shares
}

func TestPlannersChooseActionsOnEveryKindOfMarkovProblem(t *testing.T) {
	for name, options := range map[string]string{
		"epidemic":         "problem: epidemic, arms: 12",
		"random-actions":   "problem: random-actions, arms: 12",
		"seen when played": "problem: two-process, arms: 12, observe: played",
		"one play":         "problem: maternal, arms: 30",
		"one play, unseen": "problem: collapsing, arms: 12",
	} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			s.run(0, "out", "horizon: 20\nreplications: 3\nbudget: 6\nenvironments: [{use: markov, with: {"+options+"}}]\n"+
				"policies: [lp-update, hawkins, random]")
			shares := s.shares("out")
			if min(shares["lp-update"], shares["hawkins"]) < max(0.75, shares["random"]) {
				t.Errorf("the shares are %v", shares)
			}
		})
	}
}

func TestLPQLLearnsHiddenDynamics(t *testing.T) {
	s := newSpace(t)
	for _, problem := range []string{"two-process", "two-state"} {
		s.run(0, problem, "horizon: 1500\nburn_in: 1000\nreplications: 2\nbudget: 4\nbound: false\npolicies: [lpql, random]\n"+
			"environments: [{use: markov, with: {problem: "+problem+", arms: 16, dynamics: hidden}}]")
		rows := map[string]row{}
		for _, r := range s.summary(problem) {
			rows[r["policy"]] = r
		}
		chance := rows["random"].number("mean_reward_after_burn_in")
		gain := rows["lpql"].number("mean_reward_after_burn_in") - chance
		if room := rows["lpql"].number("oracle_reward") - chance; gain < 0.5*room {
			t.Errorf("on %s lpql gains %v over random, and the oracle %v", problem, gain, room)
		}
	}
}

// harmfulPlays has five arms to which a play of cost 2 does a little harm, and one of cost 3 more.
const harmfulPlays = "id,count,played,state,reward,to_0,cost\na,5,0,0,10,1,0\na,,1,0,9,1,2\na,,2,0,0,1,3\n"

func TestSpendAllSpendsOnHarmfulPlaysAndElseNothingIsSpent(t *testing.T) {
	s := newSpace(t)
	s.write("harm.csv", harmfulPlays)
	s.run(0, "out", onTable("harm.csv", 7, "myopic, hawkins, lp-update, {use: myopic, name: all, with: {spend_all: true}}"))
	for _, r := range s.summary("out") {
		want := 50.0
		if r["policy"] == "all" {
			want = 50 - 1 - 1 - 10 // only 2 + 2 + 3 makes 7
		}
		near(t, r["policy"], r.number("mean_reward"), want)
	}
}

func TestTheBudgetBuysFewerOfADearSinglePlay(t *testing.T) {
	s := newSpace(t)
	s.write("dear.csv", "id,count,played,state,reward,to_0,cost\na,9,0,0,0,1,0\na,,1,0,1,1,3\n")
	s.run(0, "out", onTable("dear.csv", 8, "random, myopic, lp-update, hawkins, whittle"))
	for _, r := range s.summary("out") {
		near(t, r["policy"], r.number("mean_reward"), 2)
		near(t, "the oracle", r.number("oracle_reward"), 2)
	}
}

func TestRandomDrawsEachKindAlikeAndSpendsTheBudget(t *testing.T) {
	s := newSpace(t)
	// A reward's hundreds count the plays of cost 2, and its units those of cost 1.
	s.write("arms.csv", "id,count,played,state,reward,to_0,cost\na,99,0,0,0,1,0\na,,1,0,1,1,1\na,,2,0,100,1,2\n")
	s.run(0, "out", onTable("arms.csv", 60, "random"))
	dear := 0.0
	rounds := s.export("out")
	for _, r := range rounds {
		reward := int(r.number("reward"))
		dear += float64(reward/100) / float64(len(rounds))
		if reward%100+2*(reward/100) != 60 {
			t.Fatalf("the budget is not spent: %v", r)
		}
	}
	if math.Abs(dear-20) > 0.8 { // four standard errors
		t.Errorf("a round has %v dear plays on average, want 20", dear)
	}
}

func TestTheLearnersOfOnePlaySeeItsChainsAlone(t *testing.T) {
	newSpace(t).sameAsWithThatPlayAlone("ps-whittle", "ucwhittle", "myopic", "hawkins", "lpql", "random")
}

func TestAnAddedPolicyThatKnowsOnePlayGetsTheFirst(t *testing.T) {
	s := newSpace(t)
	s.write("both.csv", tableOfActions([]int{0, 1, 3}, 0, 1, 2))
	s.run(0, "out", onTable("both.csv", 9, "{use: whittle, action: 1}, myopic"), "--add", "a=whittle", "--add", "b=myopic")
	rewards := map[string]string{}
	for _, r := range s.summary("out") {
		rewards[r["policy"]] = r["mean_reward"]
	}
	if rewards["a"] != rewards["whittle"] || rewards["b"] != rewards["myopic"] || rewards["a"] == rewards["b"] {
		t.Errorf("the rewards are %v", rewards)
	}
}

func TestATableWithActionsIsRefusedWithItsLine(t *testing.T) {
	s := newSpace(t)
	s.write("harm.csv", harmfulPlays)
	_, said := s.exits(2, "cobrah", "indices", "harm.csv")
	s.contains(said, "harm.csv:4: the table has 2 kinds of play")

	s.write("harm.csv", strings.Replace(harmfulPlays, "1,3", "1,3.5", 1))
	s.contains(s.run(2, "out", onTable("harm.csv", 7, "myopic")), `harm.csv:4: cost is "3.5"`)
}
