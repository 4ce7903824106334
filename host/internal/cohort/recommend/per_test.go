package recommend

import (
	"math"
	"reflect"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/spec"
)

// caseloads has one group for each size, all with the same budget.
func caseloads(t *testing.T, budget int, sizes ...int) (replay.Replay, *grouping) {
	r := replay.Replay{Log: oneRow(t), From: 2, Eligible: func(p *history.Person, _ int) bool { return !p.Away }}
	g := &grouping{of: map[*history.Person]int{}}
	for number, size := range sizes {
		one := group{budget: min(budget, size)}
		for range size {
			p := &history.Person{}
			g.of[p] = number
			one.members = append(one.members, len(r.People))
			r.People = append(r.People, p)
		}
		g.groups = append(g.groups, one)
	}
	return r, g
}

// playsOf gives some people the first kind of contact.
func playsOf(people ...int) replay.Plays {
	plays := replay.Plays{}
	for _, person := range people {
		plays[person] = 1
	}
	return plays
}

func TestAGroupTakesItsBestButNobodyWhomThePolicyRefuses(t *testing.T) {
	r, g := caseloads(t, 2, 4, 4, 3)
	r.People[4].Away = true
	whole := replay.Choice{
		Plays:  playsOf(0, 1, 2, 3),
		Scores: replay.Scores{1: {7, 9, 8, 6, 5, 4, 1, 2, -1, math.Inf(-1), 0.1}},
	}
	// With no limit it still passes over 5. A contact with no price would help 8, and harm 10.
	unlimited := replay.Choice{
		Plays:  playsOf(0, 1, 2, 3, 6, 7, 8),
		Scores: replay.Scores{1: {7, 9, 8, 6, 5, 4, 1, 2, 1, math.Inf(-1), -0.1}},
	}
	lists, err := g.shareOut(r, whole, func(replay.Replay) ([]replay.Choice, error) {
		return []replay.Choice{unlimited}, nil
	})
	want := []replay.Plays{playsOf(1, 2), playsOf(6, 7), playsOf(10)}
	if err != nil || !reflect.DeepEqual(lists, want) {
		t.Errorf("got %v and %v, want %v", lists, err, want)
	}
}

func TestEachGroupSpendsItsOwnBudgetOnWhatGainsMost(t *testing.T) {
	r, g := caseloads(t, 5, 5, 5)
	r.Log.Kinds = history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}}
	r.People[9].Away = true
	whole := replay.Choice{
		Plays: replay.Plays{0: 2, 1: 2, 2: 1, 3: 1},
		Scores: replay.Scores{
			1: {1, 1, 3, 2, 1, 0.5, 0.4, 0.3, -1, 9},
			2: {9, 8, 3, 2, 1, 0.6, 0.6, 0.6, -1, 9},
		},
	}
	unlimited := replay.Choice{Plays: playsOf(0, 1, 2, 3, 4, 5, 6, 7), Scores: whole.Scores}
	lists, err := g.shareOut(r, whole, func(replay.Replay) ([]replay.Choice, error) {
		return []replay.Choice{unlimited}, nil
	})
	want := []replay.Plays{{0: 2, 2: 1}, {5: 1, 6: 1, 7: 1}}
	if err != nil || !reflect.DeepEqual(lists, want) {
		t.Errorf("got %v and %v, want %v", lists, err, want)
	}
}

func TestEachGroupsPrintedChancesAreTheTrueOnes(t *testing.T) {
	const draws = 4000
	r, g := caseloads(t, 3, 8, 6, 5, 3, 2)
	for _, share := range []float64{0.1, 0.5, 1} {
		var probabilities []float64
		seen := make([]float64, len(r.People))
		for r.Seed = range draws {
			lists := []replay.Plays{playsOf(0, 2, 4), playsOf(9), {}, playsOf(19, 20), playsOf(22, 23)}
			drawn, err := g.draw(r, lists, share)
			if err != nil {
				t.Fatal(err)
			}
			probabilities = drawn[1]
			for number, list := range lists {
				if len(list) > g.groups[number].budget {
					t.Fatalf("group %d has the list %v", number, list)
				}
				for i := range list {
					seen[i] += 1.0 / draws
				}
			}
		}

		for i, p := range probabilities {
			if p == 0 && i >= 19 { // a budget that covers the group may leave nothing to chance
				p = 1
			} else if p <= 0 || p >= 1 {
				t.Errorf("share %v: person %d has the chance %v", share, i, p)
			}
			if math.Abs(seen[i]-p) > 4*math.Sqrt(p*(1-p)/draws)+1e-9 {
				t.Errorf("share %v: person %d is listed with the chance %.3f, and %.3f is printed", share, i, seen[i], p)
			}
		}
		// Of the first group's 3 places the share is drawn, and those who lose theirs may win it back.
		if toOthers := 5 * probabilities[1]; toOthers > 3*share || toOthers < 3*share/2 {
			t.Errorf("share %v: %.2f places go to people who were not chosen", share, toOthers)
		}
	}
}

func TestNobodyIsListedWhoIsAwayGoneOrYetToJoin(t *testing.T) {
	eligible := eligibility(replay.Replay{Log: oneRow(t)})
	for _, p := range []history.Person{{ID: "there", Joined: 2, Left: 3}, {ID: "away", Away: true}, {ID: "gone", Left: 2}, {ID: "soon", Joined: 3}} {
		if got := eligible(&p, 2); got != (p.ID == "there") {
			t.Errorf("%s: got %v", p.ID, got)
		}
	}
}

func TestPeopleAreGroupedByTheirPresentValue(t *testing.T) {
	people := []*history.Person{
		{ID: "stays", Events: []history.Event{{Round: 1, Line: 1}}},
		{ID: "moves", Events: []history.Event{{Round: 1, Line: 2}}, NextLine: 3},
		{ID: "unassigned", Events: []history.Event{{Round: 1, Line: 4}}, NextLine: 5},
	}
	worker := &history.Column{
		InLog: true, Texts: []string{"", "Ann", "Bob", "TBD"}, Placeholders: map[history.Value]bool{3: true},
		OfLog: history.ByLine[history.Value]{1: 1, 2: 1, 3: 2, 4: 1, 5: 3},
	}
	r := replay.Replay{Cohort: replay.Cohort{People: people}, Log: oneRow(t), From: 2}
	r.Eligible = eligibility(r)
	budget, _ := spec.Scalar{Text: "1"}.Budget()
	g, err := groupBy(r, worker, budget)
	want := []group{{name: "Ann", members: []int{0}, budget: 1}, {name: "Bob", members: []int{1}, budget: 1}}
	if err != nil || !reflect.DeepEqual(g.groups, want) {
		t.Errorf("got %+v, %v", g, err)
	}
}
