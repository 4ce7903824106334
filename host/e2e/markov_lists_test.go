//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/numeric"
	"cobrah/markov"
)

// kindsOfPeople are chances of a success, by action and last outcome.
var kindsOfPeople = [][2][2]float64{
	{{0.1, 0.8}, {0.7, 0.85}}, // a contact brings them back, and they stay
	{{0.2, 0.3}, {0.2, 0.9}},  // a contact keeps them
	{{0.5, 0.6}, {0.5, 0.6}},  // a contact does nothing
}

// drawChains writes log.csv, and returns each person's true Whittle index in the period after it.
// If delayed, a contact acts on the next period's outcome.
func (s *space) drawChains(people, periods int, delayed bool) map[string]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	indices := map[string]float64{}
	var log strings.Builder
	log.WriteString("id,period,played,outcome\n")
	for person := range people {
		id := fmt.Sprintf("p%02d", person)
		chances := kindsOfPeople[person%len(kindsOfPeople)]
		outcome, played := 0, 0
		for period := range periods {
			cause := played
			played = rng.IntN(2)
			if !delayed {
				cause = played
			}
			outcome = numeric.IndicatorInt(rng.Float64() < chances[cause][outcome])
			fmt.Fprintf(&log, "%s,%d,%d,%d\n", id, period+1, played, outcome)
		}
		indices[id] = s.trueIndex(chances, delayed, outcome, played)
	}
	s.write("log.csv", log.String())
	return indices
}

func (s *space) trueIndex(chances [2][2]float64, delayed bool, outcome, played int) float64 {
	// The states are the last outcome and, for a delayed arm, the last action. Each pays that outcome.
	arm := markov.NewArm(4)
	for state := range 4 {
		for action := range 2 {
			cause := action
			if delayed {
				cause = state / 2
			}
			chance := chances[cause][state%2]
			arm.Rewards[action][state] = float64(state % 2)
			arm.Transitions[action][state][2*action] = 1 - chance
			arm.Transitions[action][state][2*action+1] = chance
		}
	}
	indices, err := arm.Indices(1)
	s.must(err)
	return indices[2*played+outcome]
}

func TestFittedMarkovArmsGiveWhittlesListOnTheTrueOnes(t *testing.T) {
	t.Run("at once", func(t *testing.T) { newSpace(t).compareWithTrueIndices(false) })
	t.Run("delayed", func(t *testing.T) { newSpace(t).compareWithTrueIndices(true) })
}

func (s *space) compareWithTrueIndices(delayed bool) {
	const people, budget = 30, 6
	truth := s.drawChains(people, 600, delayed)
	s.exits(0, "cobrah", "fit", "log.csv", "--model", "markov", "--out", "arms.csv")
	rows, said := s.listed("--arms", "arms.csv", "--budget", fmt.Sprint(budget), "--all")
	if strings.Contains(said, "warning") || strings.Contains(said, "acts on the next") != delayed {
		s.Errorf("it said %s", said)
	}

	// Indices that are closer than this are within the error of the fit.
	const closeIndices = 0.25
	var indices []float64
	for _, r := range rows {
		indices = append(indices, truth[r["id"]])
	}
	for place, index := range indices {
		if best := slices.Max(indices[place:]); best > index+closeIndices {
			s.Errorf("%v has the true index %.2f, and is above one of %.2f", rows[place], index, best)
		}
	}
	s.Logf("the true indices, in the list's order, are %.2f", indices)
}

func TestEveryMarkovPolicyHeedsARosterAndCanBeJudged(t *testing.T) {
	s := newSpace(t)
	s.drawChains(30, 60, false)
	s.exits(0, "cobrah", "fit", "log.csv", "--model", "markov", "--out", "arms.csv")
	s.write("roster.csv", "id,joined,left,available\np00,,,\np03,,,no\np06,,61,\nnew,,,\nlater,70,,\n")
	judge := strings.Fields("cobrah evaluate log.csv --probability 0.5 --budget 6 --after 30")
	for _, policy := range strings.Fields("whittle myopic lp-update ps-whittle ucwhittle wiql hawkins lpql") {
		rows, said := s.listed("--arms", "arms.csv", "--roster", "roster.csv", "--budget", "3", "--policy", policy, "--all")
		if ids(rows) != "new p00" || strings.Contains(said, "could not be told") {
			t.Errorf("%s has %v, and said %s", policy, rows, said)
		}
		judge = append(judge, "--policy", policy)
	}

	printed, said := s.exits(0, judge...)
	s.contains(said, "Markov arms are told those fitted up to period 30")
	t.Log(printed, said)
	rows := s.rows(printed)
	for _, told := range rows[1:4] {
		if told.number("effect")-told.number("effect_ci") < rows[0].number("effect") {
			t.Errorf("%v does not beat %v", told, rows[0])
		}
	}
}
