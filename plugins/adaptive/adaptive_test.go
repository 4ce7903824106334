package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestATrendIsNotTakenForAnEffect(t *testing.T) {
	l := programme{people: 300, periods: 40, period: ramp, noEffect: true}.recommend(1, 0)
	if mean := stat.Mean(l.scores[1], nil); math.Abs(mean) > 0.03 {
		t.Errorf("a contact does nothing, but the mean score is %v", mean)
	}
}

func TestASeasonHidesNoEffect(t *testing.T) {
	l := programme{people: 300, periods: 25, period: season}.recommend(2, 1)
	if len(l.chosen.Arms) < l.Budget || l.worth() < 0.3 {
		t.Errorf("the list has %d of %d, and is worth %v", len(l.chosen.Arms), l.Budget, l.worth())
	}
}

func TestFeaturesTellWhichNewcomersAContactHelps(t *testing.T) {
	p := programme{people: 600, newcomers: 100, periods: 6, features: true, telling: true}
	l := p.recommend(3, 1)
	if r := stat.Correlation(l.scores[1][p.people:], l.effects[1][p.people:], nil); !(r > 0.8) {
		t.Errorf("the newcomers' scores and effects correlate by %v", r)
	}
}

func TestScoresOfAmountsAreInTheirUnit(t *testing.T) {
	for name, p := range map[string]programme{
		"skewed":     {people: 150, periods: 20, amount: skewed},
		"often zero": {people: 150, periods: 20, amount: oftenZero},
		"signed":     {people: 150, periods: 20, amount: signed},
	} {
		l := p.recommend(4, 0)
		ratio := stat.Mean(l.scores[1], nil) / stat.Mean(l.effects[1], nil)
		if !(ratio > 0.5 && ratio < 1.5 && l.worth() > 0.4) {
			t.Errorf("%s: scores are %v times the effects, and the list is worth %v", name, ratio, l.worth())
		}
	}
}

// Either aim would move the mean score by 0.4 or more, if it were taken for an effect or mended like the other aim.
func TestAimedContactsMakeUpNoEffect(t *testing.T) {
	for name, aim := range map[string]func(person) float64{"at need": atNeed, "after a failure": afterFailure} {
		p := programme{people: 400, periods: 20, aim: aim, noEffect: true}
		if mean := stat.Mean(p.recommend(5, 0).scores[1], nil); math.Abs(mean) > 0.1 {
			t.Errorf("%s: a contact does nothing, but the mean score is %v", name, mean)
		}
		p.noEffect = false
		if l := p.recommend(5, 1); len(l.chosen.Arms) < l.Budget || l.worth() < 0.3 {
			t.Errorf("%s: the list has %d of %d, and is worth %v", name, len(l.chosen.Arms), l.Budget, l.worth())
		}
	}
}

func TestAimedContactsFillTheListWherePeopleJoinOverTime(t *testing.T) {
	p := programme{people: 400, periods: 20, aim: atNeed, staggered: true}
	for seed := range uint64(3) {
		if l := p.recommend(seed, 1); len(l.chosen.Arms) < l.Budget || l.worth() < 0.15 {
			t.Errorf("seed %d: the list has %d of %d, and is worth %v", seed, len(l.chosen.Arms), l.Budget, l.worth())
		}
	}
}

func TestThePolicysOwnPlaysGiveNoArmAnAim(t *testing.T) {
	p := programme{people: 50, periods: 10}
	rng := rand.New(rand.NewPCG(6, 1))
	people, _ := p.drawPeople(rng)
	adaptive := newPolicy(p.newRun(nil, 6, 1))
	playRounds := func(from int, choose func(chosen []int, arm int) bool) (largest float32) {
		for t := from; t < from+p.periods; t++ {
			chosen := slices.Clone(adaptive.Choose(t).Arms)
			p.play(adaptive, people, 0, rng, func(arm int) int {
				if choose(chosen, arm) {
					return 1
				}
				return 0
			})
		}
		for i := range people {
			largest = max(largest, adaptive.learner.arms[i].aim)
		}
		return largest
	}
	if aim := playRounds(1, slices.Contains); aim != 0 {
		t.Errorf("after its own plays an arm has the aim %v", aim)
	}
	// As in `cobrah evaluate`, the policy is asked, and then shown what others did.
	if aim := playRounds(1+p.periods, func(_ []int, arm int) bool { return arm < 10 }); aim < 1 {
		t.Errorf("after others have favoured some arms, the largest aim is %v", aim)
	}
}

func TestTellingFeaturesAreFoundAmongManyIdleOnes(t *testing.T) {
	p := programme{people: 1500, newcomers: 100, periods: 6, features: true, telling: true, idleFeatures: 40}
	l := p.recommend(7, 1)
	if r := stat.Correlation(l.scores[1][p.people:], l.effects[1][p.people:], nil); !(r > 0.6) {
		t.Errorf("the newcomers' scores and effects correlate by %v", r)
	}
}

func TestATellingColumnIsFoundInAWideContext(t *testing.T) {
	p := programme{people: 400, periods: 15, contexts: maxContextWeights}
	if worth := p.recommend(8, 1).worth(); worth < 0.6 {
		t.Errorf("the list is worth %v", worth)
	}
}
