package check

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
)

func ending(sentence string, outcome error, vital bool) check {
	return check{sentence: sentence, mend: "try again.", run: func() error { return outcome }, vital: vital}
}

func TestOnlyAVitalFailureSkipsTheRestOfItsList(t *testing.T) {
	var out strings.Builder
	s := &Suite{ctx: t.Context(), Out: &out}
	vitalPassed, err := s.perform([]check{
		ending("A", errors.New("one\ntwo"), false),
		ending("B", nil, true),
		ending("C", errSkipped, true),
		ending("D", errors.New("three"), true),
		ending("E", nil, false),
	})
	const want = `FAIL  A
      one
      two
      To mend it: try again.
ok    B
-     C
FAIL  D
      three
      To mend it: try again.
-     E
`
	if vitalPassed || err != nil || out.String() != want || s.passed != 1 || s.failed != 2 || s.skipped != 2 {
		t.Errorf("%v, %v, %+v:\n%s", vitalPassed, err, s, &out)
	}
}

func TestWrongInputIsNoFailureOfThePlugin(t *testing.T) {
	s := &Suite{ctx: t.Context(), Out: &strings.Builder{}}
	_, err := s.perform([]check{ending("A", fault.Inputf("no such option"), false)})
	if !fault.IsInput(err) || s.failed != 0 {
		t.Errorf("%v, with %d failed", err, s.failed)
	}
}

func TestOnlyAClearBiasFails(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		chance, claimed float64
		fails           bool
	}{
		{0.5, 0.5, false}, {0.05, 0.05, false}, {0.001, 0.001, false}, {1, 1 - 1e-12, false},
		{0.5, 0.75, true}, {0, 0.5, true},
	} {
		for range 200 {
			var run transcript
			for range len(sampleBatch) * environmentHorizon {
				reward := 0.0
				if rng.Float64() < c.chance {
					reward = 1
				}
				run.rewards = append(run.rewards, reward)
				run.expected = append(run.expected, c.claimed)
			}
			if err := judgeExpectations([]transcript{run}); (err != nil) != c.fails {
				t.Fatalf("%+v: %v", c, err)
			}
		}
	}
}

func TestOnlyAClearExcessFailsTheBound(t *testing.T) {
	records := func(values ...float64) (all []*results.Record) {
		for _, value := range values {
			all = append(all, &results.Record{Bound: value, ExpectedRewards: []float64{value}})
		}
		return all
	}
	bounds := records(5, 5, 5, 5)
	for name, c := range map[string]struct {
		err   error
		fails bool
	}{
		"below":           {judgeBounds(bounds, records(4, 4, 4, 4), true), false},
		"above by luck":   {judgeBounds(bounds, records(6, 4.5, 5.5, 5), true), false},
		"by rounding":     {judgeBounds(bounds, records(5+1e-12, 5+1e-12, 5+1e-12, 5+1e-12), true), false},
		"always above":    {judgeBounds(bounds, records(6, 6.01, 6, 5.99), true), true},
		"seeded":          {judgeBounds(records(5, 6), records(4, 4), false), false},
		"secretly seeded": {judgeBounds(records(5, 6), records(4, 4), true), true},
	} {
		if (c.err != nil) != c.fails {
			t.Errorf("%s: %v", name, c.err)
		}
	}
}

func TestSomeModelsAreALastResort(t *testing.T) {
	planned := func(model string, suited bool) results.Problem {
		c := results.Problem{Environment: &results.Environment{Model: model}}
		if suited {
			c.Policies = []results.Series{{}}
		}
		return c
	}
	all := []results.Problem{planned("rogue", true), planned("rogue-gaussian", true), planned("markov", true)}
	onlyMarkov := []results.Problem{planned("rogue", false), planned("markov", true)}
	for _, c := range []struct {
		kept []results.Problem
		want string
	}{
		{withoutLastResorts(all, nil, false), "rogue"},
		{withoutLastResorts(all, []string{"markov"}, false), "rogue markov"},
		{withoutLastResorts(all, nil, true), "rogue markov"},
		{withoutLastResorts(onlyMarkov, nil, false), "rogue markov"},
	} {
		var models []string
		for _, kept := range c.kept {
			models = append(models, kept.Environment.Model)
		}
		if !slices.Equal(models, strings.Fields(c.want)) {
			t.Errorf("%v, want %s", models, c.want)
		}
	}
}
