package analysis

import (
	"errors"
	"math"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
	pb "cobrah/proto/cobrah/v1"
)

// smallRun has five rounds on four arms. Arm 0 is played in rounds 1 and 5, arm 1 in round 2, arm 2 in rounds 4 and 5,
// and arm 3 never. Arm 0 is a group of its own, and one group has no arm.
func smallRun(t *testing.T, outcomeTotals ...float64) *Run {
	nan := math.NaN()
	record := &results.Record{
		ExpectedRewards: []float64{1, 2, 3, 4, 0},
		Rewards:         []float64{0, 0, 0, 0, 10},
		Curves:          []*results.Curve{{Name: "policy.price", Values: []float64{nan, 8, nan, -4, nan}}},
		OutcomeTotals:   outcomeTotals,
		Groupings: results.Groupings(map[string]*pb.Column{
			"group=a": {Values: []float64{1, 0, 0, 0}},
			"group=b": {Values: []float64{0, 0, 0, 0}},
			"group=c": {Values: []float64{0, 1, 1, 1}},
		}),
	}
	for _, arms := range [][]uint32{{0}, {1}, {}, {2}, {0, 2}} {
		record.Choices = results.AppendChoice(record.Choices, arms)
	}
	environment := &results.Environment{Arms: 4, Horizon: 5}
	run := newRun(&Problem{Problem: results.Problem{Environment: environment}}, results.Series{}, 1, record, references{})
	if err := run.decodeChoices(results.Series{Environment: environment}, nil); err != nil {
		t.Fatal(err)
	}
	return run
}

func TestMeasuresOfASmallRun(t *testing.T) {
	type d = measure.Definition
	run := smallRun(t, 5, 0, 10, 50)
	for definition, want := range map[d]float64{
		{Of: "reward"}:                                         2,
		{Of: "reward", Over: "last"}:                           0,
		{Of: "realised_reward", Over: "max"}:                   10,
		{Of: "reward", Discount: 0.5}:                          1 + 1 + 0.75 + 0.5,
		{Of: "policy.price"}:                                   2,
		{Of: "policy.price", Over: "sum"}:                      4,
		{Of: "policy.price", Over: "min"}:                      -4,
		{Of: "policy.price", Over: "last"}:                     -4,
		{Of: "policy.price", Discount: 0.5}:                    4 - 0.5,
		{Of: "wait"}:                                           (3 + 3 + 3 + 5) / 4.0,
		{Of: "wait", Across: "max"}:                            5,
		{Of: "plays", Across: "range"}:                         0.4,
		{Of: "outcome", Across: "min"}:                         0,
		{Of: "outcome", Across: "gini"}:                        2 * (5 + 10 + 50 + 5 + 45 + 40) / (2 * 16 * 16.25),
		{Of: "outcome", By: "group"}:                           (1 + 4) / 2.0,
		{Of: "outcome", Across: "geometric_mean"}:              0,
		{Of: "outcome", By: "group", Across: "geometric_mean"}: 2,
		{Of: "outcome", By: "group", Across: "gini"}:           2 * 3 / (2 * 4 * 2.5),
	} {
		if got, err := define(definition).Of(run); err != nil || !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%v is %v (%v), want %v", definition, got, err, want)
		}
	}
}

func TestAMeasureThatARunCannotHaveSaysWhy(t *testing.T) {
	type d = measure.Definition
	for _, c := range []struct {
		d
		outcomeTotals []float64
		want          string
	}{
		{d{Of: "environment.price"}, nil, "no round in which environment.price was reported"},
		{d{Of: "outcome"}, nil, "earlier release"},
		{d{Of: "plays", By: "group"}, nil, "earlier release"},
		{d{Of: "plays", By: "grop"}, []float64{1, 1, 1, 1}, `did you mean "group"`},
		{d{Of: "outcome", Across: "gini"}, []float64{-1, 2, 3, 4}, "not negative"},
		{d{Of: "outcome", Across: "gini"}, []float64{0, 0, 0, 0}, "not all 0"},
		{d{Of: "outcome", Across: "geometric_mean"}, []float64{-1, -2, 3, 4}, "no geometric mean"},
		{d{Of: "outcome"}, []float64{1e308, 1e308, 0, 0}, "too large"},
	} {
		value, err := define(c.d).Of(smallRun(t, c.outcomeTotals...))
		if !math.IsNaN(value) || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v is %v (%v), want an error with %q", c.d, value, err, c.want)
		}
	}

	run := smallRun(t)
	run.Record.UnseenOutcomes = true
	if _, err := define(d{Of: "outcome"}).Of(run); !errors.Is(err, results.ErrUnseenOutcomes) {
		t.Error(err)
	}
}
