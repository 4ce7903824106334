package main

import (
	"math"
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
