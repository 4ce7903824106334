package main

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"cobrah/sdk"
)

// A text helps the young, and a call the old. Most tests here draw amounts, of which a short log says enough.
var (
	text = contactType{cost: 1, share: 0.5, lift: 0.3, byAge: -0.35, spread: 0.2, tires: 1}
	call = contactType{cost: 4, share: 0.5, lift: 1, byAge: 0.5, spread: 0.3, tires: 1}
)

func TestFeaturesTellWhichKindHelpsWhom(t *testing.T) {
	forYoung := contactType{cost: 1, share: 0.5, byAge: -1, tires: 1}
	forOld := contactType{cost: 3, share: 0.5, lift: 0.5, byAge: 1.5, tires: 1}
	p := programme{people: 400, newcomers: 50, periods: 4, features: true, contacts: []contactType{forYoung, forOld}}
	l := p.recommend(1, 1)
	for action := 1; action <= 2; action++ {
		r := stat.Correlation(l.scores[action][p.people:], l.effects[action][p.people:], nil)
		if !(r > 0.7) {
			t.Errorf("the newcomers' scores and effects of action %d correlate by %v", action, r)
		}
	}
	if l.spent(1) < 0.15 || l.spent(2) < 0.15 || l.worth() < 0.6 {
		t.Errorf("the list spends %v on the one and %v on the other, and is worth %v", l.spent(1), l.spent(2), l.worth())
	}
}

func TestACheapKindThatDoesNoGoodGetsLittle(t *testing.T) {
	for lift, most := range map[float64]float64{0: 0.15, -0.5: 0.03} {
		cheap := contactType{cost: 1, share: 0.5, lift: lift, tires: 1}
		l := programme{people: 150, periods: 15, amount: skewed, contacts: []contactType{cheap, call}}.recommend(2, 1)
		if l.spent(1) > most || l.spent(2) < 0.8 {
			t.Errorf("with a lift of %v it gets %v of the budget, and calls %v", lift, l.spent(1), l.spent(2))
		}
	}
}

func TestOfTwoEqualKindsTheOneThatTiresLessIsChosen(t *testing.T) {
	tiring := contactType{cost: 1, share: 0.5, lift: 2, tires: 3}
	gentle := contactType{cost: 1, share: 0.5, lift: 2}
	for action, kinds := range map[int][]contactType{1: {gentle, tiring}, 2: {tiring, gentle}} {
		l := programme{people: 100, periods: 20, amount: skewed, contacts: kinds}.recommend(3, 1)
		if l.spent(action) < 0.8 {
			t.Errorf("as action %d, the gentle kind gets %v of the budget", action, l.spent(action))
		}
	}
}

func TestTheBestOfFourKindsForItsCostGetsMost(t *testing.T) {
	kinds := []contactType{
		{cost: 1, share: 0.25, lift: -0.2, tires: 1},
		{cost: 2, share: 0.25, lift: 0.2, tires: 1},
		{cost: 3, share: 0.25, lift: 1.5, tires: 1},
		{cost: 9, share: 0.25, lift: 2, tires: 1},
	}
	l := programme{people: 80, periods: 12, amount: skewed, contacts: kinds}.recommend(4, 1)
	if l.spent(3) < 0.7 {
		t.Errorf("it gets %v of the budget", l.spent(3))
	}
}

func TestAKindThatTheLogLacksGetsATrialAndNoMore(t *testing.T) {
	untried := contactType{cost: 2}
	p := programme{people: 150, periods: 12, amount: skewed, contacts: []contactType{text, call, untried}}
	if spent := p.recommend(5, 1).spent(3); spent < 0.05 || spent > 0.15 {
		t.Errorf("it gets %v of the budget", spent)
	}
	if spent := p.recommend(5, 0).spent(3); spent > 0 {
		t.Errorf("without optimism it gets %v of the budget", spent)
	}
}

func TestARareKindThatHelpsMuchIsUsed(t *testing.T) {
	common := contactType{cost: 1, share: 0.96, lift: 0.3, tires: 1}
	rare := contactType{cost: 2, share: 0.04, lift: 2, tires: 1}
	l := programme{people: 150, periods: 15, period: season, amount: skewed, contacts: []contactType{common, rare}}.recommend(6, 1)
	if l.spent(2) < 0.7 {
		t.Errorf("it gets %v of the budget", l.spent(2))
	}
}

func TestADearKindIsFoundOnlineThoughACheapOneHelpsToo(t *testing.T) {
	kinds := []contactType{{cost: 1, lift: 0.15, tires: 1}, {cost: 5, lift: 3, tires: 1}}
	lists := programme{people: 100, periods: 30, contacts: kinds}.online(7)
	late := lists[len(lists)/2:]
	spent := 0.0
	for _, l := range late {
		spent += l.spent(2) / float64(len(late))
	}
	if spent < 0.6 {
		t.Errorf("in the second half it gets %v of the budget", spent)
	}
}

func TestAKindThatHarmsGetsNoTrials(t *testing.T) {
	common := contactType{cost: 1, share: 0.99, lift: 1, tires: 1}
	harmful := contactType{cost: 1, share: 0.01, lift: -6, tires: 1}
	l := programme{people: 200, periods: 20, amount: skewed, contacts: []contactType{common, harmful}}.recommend(8, 1)
	if l.spent(2) > 0 {
		t.Errorf("it gets %v of the budget", l.spent(2))
	}
}

func TestThePriceIsTheRateOfTheLastUpgradeThatTheBudgetBuys(t *testing.T) {
	actions := []sdk.Action{sdk.Rest(), {Cost: 1}, {Cost: 4}}
	// The upgrades are: arm 0 to action 1 at 5, arm 1 straight to action 2 at 3, and arm 0 on to action 2 at 1.
	gains := [][]float64{nil, {5, 2, -1, math.Inf(-1)}, {8, 12, -1, math.Inf(-1)}}
	for budget, want := range []float64{0, 5, 3, 3, 3, 3, 1, 1, 1, 0} {
		m := linearRelaxation{actions: actions, budget: budget}
		run := sdk.Run{Setting: sdk.Setting{Arms: 4}, Actions: actions, Budget: budget}
		if got := m.price(gains, run.Best(gains)); got != want {
			t.Errorf("with a budget of %d the price is %v, want %v", budget, got, want)
		}
	}
}
