package analysis

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
)

func TestAScoreIsTheRatioLinearisedAboutThatOfTheMeans(t *testing.T) {
	// The gains 1, 2 and 6 of the rooms 2, 6 and 10 have the ratio 1/2, the residuals 0, −1 and 1, and the mean room 6.
	result := resultWith(&Problem{}, map[*Measure][]float64{
		RestReward: {1, 2, 3},
		Bound:      {3, 8, 13},
		MeanReward: {2, 4, 9},
	})
	var scores []float64
	for _, run := range result.scoreRuns(0) {
		scores = append(scores, run.score)
	}
	if want := []float64{0.5, 0.5 - 1.0/6, 0.5 + 1.0/6}; !floats.EqualApprox(scores, want, 1e-12) {
		t.Errorf("%v, want %v", scores, want)
	}
}

func TestOnlyPoliciesWithScoresOnTheSameProblemsAreRankedTogether(t *testing.T) {
	problems := []*Problem{{}, {}}
	add := func(problem *Problem, name string, score float64) {
		result := resultWith(problem, map[*Measure][]float64{MeanReward: {score}, Bound: {1}})
		result.Policy = &results.Plugin{Name: name}
		problem.Results = append(problem.Results, result)
	}
	add(problems[0], "low", 0.1)
	add(problems[0], "high", 0.7)
	add(problems[1], "between", 0.5)
	add(problems[0], "both", 0.9)
	add(problems[1], "both", 0.9)

	got := ""
	for _, policy := range Overview(problems) {
		got += fmt.Sprintf("%s:%d ", policy.Policy.Name, policy.Group)
	}
	if want := "both:1 high:0 low:0 between:2 "; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestAPolicyBesideAnotherIsScoredOnTheProblemsThatTheyShare(t *testing.T) {
	problems := []*Problem{{}, {}, {}}
	for name, scores := range map[string]map[int]float64{"a": {0: 0.9, 1: 0.3}, "b": {1: 0.5, 2: 0.1}, "c": {2: 0.2}} {
		for i, score := range scores {
			result := resultWith(problems[i], map[*Measure][]float64{MeanReward: {score}, Bound: {1}})
			result.Policy = &results.Plugin{Name: name}
			problems[i].Results = append(problems[i].Results, result)
		}
	}
	overall := Overview(problems)
	a, b, c := overall[0], overall[1], overall[2]
	if got := fmt.Sprintf("%.2f %.2f %.2f", a.Beside(b).Score, b.Beside(a).Score, a.Score); got != "0.30 0.50 0.60" {
		t.Errorf("a beside b, b beside a, and a alone score %s", got)
	}
	if a.Beside(b).Problems != 1 || a.Beside(c) != nil {
		t.Errorf("a shares one problem with b and none with c, but got %+v and %+v", a.Beside(b), a.Beside(c))
	}
}

func TestWithoutBoundOrOracleTheScaleEndsAtTheTopEarnerWhicheverMeasureRanks(t *testing.T) {
	problem := &Problem{Problem: results.Problem{Rest: &results.Series{}}, NoOracle: true}
	fairest := resultWith(problem, map[*Measure][]float64{MeanReward: {3}, RestReward: {1}})
	richest := resultWith(problem, map[*Measure][]float64{MeanReward: {9}, RestReward: {1}})
	problem.Ranking = []*Result{fairest, richest}
	if score := fairest.scoreRuns(0)[0].score; score != 0.25 {
		t.Errorf("the score is %v, want 0.25", score)
	}
}
