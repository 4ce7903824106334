package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

func TestTheOverviewsHeadlineClaimsOnlyWhatTheIntervalsShow(t *testing.T) {
	onBoth := func(name string, score, halfWidth float64) *analysis.Overall {
		o := &analysis.Overall{Policy: &results.Plugin{Name: name}, Scores: []float64{score, score}, Problems: 2}
		o.Estimate = analysis.Estimate{Score: score, Low: score - halfWidth, High: score + halfWidth}
		if math.IsNaN(halfWidth) {
			o.Omitted = analysis.TooFewRuns
		}
		return o
	}
	specialist := onBoth("specialist", 0.9, 0)
	specialist.Scores[1], specialist.Problems, specialist.Group = math.NaN(), 1, 1

	a := onBoth("a", 0.6, 0.05)
	for want, overall := range map[string][]*analysis.Overall{
		"a has the highest overall score, 60.0, and its interval lies above":                {a, onBoth("b", 0.5, 0.04)},
		"60.0, but the intervals do not set it apart from c.":                               {a, onBoth("b", 0.5, 0), onBoth("c", 0.4, 0.2)},
		"do not set it apart from b.":                                                       {a, onBoth("b", 0.1, math.NaN())},
		"a and b share the highest overall score, 60.0.":                                    {a, onBoth("b", 0.6, 0)},
		"but without an interval that lead may be luck":                                     {onBoth("b", 0.7, math.NaN()), a},
		"a has an overall score of 60.0, and no other policy has scores on all 2 problems.": {specialist, a},
	} {
		r := &report{problems: make([]*analysis.Problem, 2), overall: overall}
		r.criteria = &analysis.Criteria{RankBy: analysis.MeanReward}
		contains(t, r.overviewHeadline(), want)
	}
}

func TestTheOverviewNamesWhoOutscoresItsLeaderOnFewerProblems(t *testing.T) {
	policy := func(name string, group int, scores ...float64) *analysis.Overall {
		o := &analysis.Overall{Policy: &results.Plugin{Name: name}, Group: group, Scores: scores}
		o.Problems = len(slices.DeleteFunc(slices.Clone(scores), math.IsNaN))
		return o
	}
	none := math.NaN()
	leader := policy("leader", 0, -9, 0.5, 0.5, 0.5, 0.5)
	wide := policy("wide", 1, 0, 0.6, 0.6, 0.5, none)
	narrow := policy("narrow", 2, none, none, none, none, 0.9)
	luckyOnce := policy("lucky once", 3, 0, 0.4, none, none, none) // its mean is higher, by one wild score

	for want, overall := range map[string][]*analysis.Overall{
		"": {leader, luckyOnce},
		"However, narrow, in another block, scores higher than leader on the one problem that both ran.": {narrow, leader},
		"However, wide, in another block, scores higher than leader on 3 of the 4 problems that both ran. " +
			"On most of their own problems, these score higher too: narrow.": {narrow, luckyOnce, wide, leader},
	} {
		if got := (&report{overall: overall}).aboutSpecialists(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestATieThatSkipsARankIsExplainedByItsOwnPairs(t *testing.T) {
	first, second, third := &analysis.Result{Rank: 1}, &analysis.Result{Rank: 2}, &analysis.Result{Rank: 3}
	problem := &analysis.Problem{Criteria: &analysis.Criteria{RankBy: analysis.MeanReward}}
	problem.Listed = []*analysis.Result{first, second, third}
	first.Problem = problem
	explain := func(withSecond, withThird analysis.Verdict) string {
		problem.Comparisons = map[*analysis.Measure][]analysis.Comparison{analysis.MeanReward: {
			{Measure: analysis.MeanReward, A: first, B: second, Verdict: withSecond, HolmP: 0.01},
			{Measure: analysis.MeanReward, A: first, B: third, Verdict: withThird, HolmP: 0.3},
			{Measure: analysis.MeanReward, A: second, B: third, Verdict: analysis.Tie},
		}}
		return strings.Join(aboutTies(problem), " ")
	}
	contains(t, explain(analysis.Better, analysis.Tie), "ranks 1 and 3 are tied, while the nearer ranks 1 and 2 are not",
		"Holm p 0.01), and miss")
	if text := explain(analysis.Tie, analysis.Better); text != "" {
		t.Errorf("no rank is skipped, but: %s", text)
	}
}
