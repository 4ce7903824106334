package evaluate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/numeric"
	"cobrah/internal/stats"
)

type kindOfOutcome struct {
	name       string
	none, some outcome
}

type kindOfDesign struct {
	name string
	world
}

// These are crossed with each other. Each kind of outcome comes without an effect and with one.
var (
	outcomes = []kindOfOutcome{
		{"ordinary", successes(0.3, 0.3), successes(0.3, 0.45)},
		{"rare", successes(0.015, 0.015), successes(0.01, 0.03)},
		{"near-certain", successes(0.985, 0.985), successes(0.96, 0.995)},
		{"rare, then certain", successes(0.003, 0.003), successes(0.02, 0.97)},
		{"steps", amounts(1, 0.5, 1), amounts(1, 0.5, 1.2)},
		{"skewed", amounts(1, 1.5, 1), amounts(1, 1.5, 1.5)},
		{"very skewed", amounts(1, 2, 1), amounts(1, 2, 2)},
		{"spending", amounts(0.05, 1, 1), amounts(0.05, 1, 2)},
	}

	sixEqual   = slices.Repeat([]int{20}, 6)
	sixUnequal = []int{4, 6, 10, 15, 25, 60}
	twenty     = slices.Repeat([]int{2, 4, 6, 12}, 5)

	designs = []kindOfDesign{
		{"130 people", world{people: 130, rounds: 12, propensity: even(0.5)}},
		{"few contacts", world{people: 130, rounds: 12, propensity: even(0.1)}},
		{"few without", world{people: 130, rounds: 12, propensity: even(0.9)}},
		{"12 people", world{people: 12, rounds: 12, propensity: even(0.3)}},
		{"one period", world{people: 400, rounds: 1, propensity: even(0.2)}},
		{"targeted", world{people: 60, rounds: 12, propensity: targeted}},
		{"chances by period", world{people: 60, rounds: 12, propensity: rising}},
		{"unavailable", world{people: 130, rounds: 12, propensity: even(0.4), unavailable: 0.3}},
		{"six villages", world{villages: sixEqual, rounds: 12, propensity: even(0.5)}},
		{"six unequal", world{villages: sixUnequal, rounds: 12, propensity: even(0.3)}},
		{"six, all mixed", world{villages: sixUnequal, rounds: 12, propensity: rising, unavailable: 0.3}},
		{"six, once for all", world{villages: sixEqual, rounds: 12, propensity: even(0.5), holdsFor: 12}},
		{"six unequal, once for all", world{villages: sixUnequal, rounds: 12, propensity: even(0.5), holdsFor: 12}},
		{"twenty, once for all", world{villages: twenty, rounds: 12, propensity: even(0.3), holdsFor: 12}},
		{"twenty, by season", world{villages: twenty, rounds: 12, propensity: even(0.5), holdsFor: 4}},
	}

	designsWithKinds = []kindOfDesign{
		{"two kinds", world{people: 130, rounds: 12, propensity: even(0.5), callShare: 0.4}},
		{"rare calls", world{people: 130, rounds: 12, propensity: even(0.4), callShare: 0.125}},
		{"two kinds, targeted", world{people: 60, rounds: 12, propensity: targeted, callShare: 0.4}},
		{"two kinds, twenty villages", world{villages: twenty, rounds: 12, propensity: even(0.5), callShare: 0.4}},
	}
)

// listShare is the share of people on a policy's list.
const listShare = 0.25

// coverage sums up the intervals of one kind of list.
type coverage struct {
	printed, covered   int
	errors, halfWidths stats.Sample
}

func (c *coverage) add(e Interval, truth float64) {
	if math.IsNaN(e.HalfWidth) {
		return
	}
	c.printed++
	c.covered += numeric.IndicatorInt(math.Abs(e.Difference-truth) <= e.HalfWidth)
	c.errors.Add(e.Difference - truth)
	c.halfWidths.Add(e.HalfWidth)
}

func (c *coverage) share() float64 { return float64(c.covered) / float64(c.printed) }

// excess is the mean half-width, over what it would be if the errors were normal and their spread were known.
func (c *coverage) excess() float64 {
	spread := c.errors.StandardError() * math.Sqrt(float64(c.errors.N))
	return c.halfWidths.Mean() / (1.96 * spread)
}

func (c *coverage) String() string {
	if c.printed == 0 {
		return "no interval"
	}
	return fmt.Sprintf("%.3f of %4d, width %.2f", c.share(), c.printed, c.excess())
}

// firstSeed is past those on which the method was chosen, all but the slope factor of amounts.
const firstSeed = 2_000_000

// measure judges so many logs. One whose draws all fell to one side has nothing to judge.
func (w world) measure(t *testing.T, logs int) (everyone, listed *coverage) {
	everyone, listed = &coverage{}, &coverage{}
	faulted := 0
	for seed := range uint64(logs) {
		s := w.simulate(firstSeed + seed)
		trial, err := Open(s.log, s.design)
		if err != nil && strings.Contains(err.Error(), "an effect needs the outcomes") {
			continue
		}
		if err != nil || s.log.Warnings != nil {
			faulted++
			continue
		}

		everyone.add(s.judge(trial, 1))
		if trial.CanJudgeLists() {
			listed.add(s.judge(trial, listShare))
		}
	}
	if faulted > 1+logs/500 {
		t.Errorf("%d of %d honest logs were refused or warned of", faulted, logs)
	}
	return everyone, listed
}

const (
	leastCoverage = 0.93
	// fewestIntervals is too few to tell their coverage. They may miss no more often than that many could.
	fewestIntervals = 100
)

// check requires a world's intervals to cover, and returns those of everyone.
func (w world) check(t *testing.T, logs int) *coverage {
	everyone, listed := w.measure(t, logs)
	t.Logf("everyone: %v; lists: %v", everyone, listed)
	everyone.require(t)
	listed.require(t)
	return everyone
}

func (c *coverage) require(t *testing.T) {
	if float64(c.printed-c.covered) > (1-leastCoverage)*float64(max(c.printed, fewestIntervals)) {
		t.Errorf("the intervals cover too seldom: %v", c)
	}
}

func worldOf(design, outcome string, withEffect bool) world {
	all := slices.Concat(designs, designsWithKinds)
	w := all[slices.IndexFunc(all, func(d kindOfDesign) bool { return d.name == design })].world
	kind := outcomes[slices.IndexFunc(outcomes, func(o kindOfOutcome) bool { return o.name == outcome })]
	w.outcome = kind.none
	if withEffect {
		w.outcome = kind.some
	}
	return w
}

// TestLongIntervalsCover has every mixture.
func TestIntervalsCover(t *testing.T) {
	const logs = 200
	for _, c := range []struct {
		design, outcome string
		withEffect      bool
	}{
		{"few contacts", "rare", false},
		{"few without", "near-certain", true},
		{"few contacts", "skewed", true},
		{"12 people", "ordinary", true},
		{"six, all mixed", "ordinary", false},
		{"six, once for all", "ordinary", true},
	} {
		t.Run(c.design+"/"+c.outcome, func(t *testing.T) {
			t.Parallel()
			everyone := worldOf(c.design, c.outcome, c.withEffect).check(t, logs)
			if everyone.printed < logs*2/3 {
				t.Errorf("only %d of %d logs got an interval", everyone.printed, logs)
			}
		})
	}
}

func TestOrdinaryLogsGetTheRightMeanAndNarrowIntervals(t *testing.T) {
	worlds := map[string]world{
		"once": {people: 150, rounds: 8, propensity: rising, outcome: successes(0.08, 0.2), once: true},
	}
	for _, design := range []string{"targeted", "chances by period", "unavailable", "two kinds"} {
		worlds[design] = worldOf(design, "ordinary", true)
	}
	for name, w := range worlds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := w.check(t, 400)
			if math.Abs(c.errors.Mean()) > 3*c.errors.StandardError() || c.excess() > 1.15 {
				t.Errorf("the mean error is %.4f, and %v", c.errors.Mean(), c)
			}
		})
	}
}
