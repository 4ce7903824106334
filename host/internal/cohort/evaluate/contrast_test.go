package evaluate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// estimateOf makes a unit of each outcome.
func estimateOf(amounts bool, propensity float64, with, without []float64) Estimate {
	c := newContrast(len(with)+len(without), amounts)
	for i, outcome := range with {
		c.add(observation{unit: i, played: true, propensity: propensity, outcome: outcome})
	}
	for i, outcome := range without {
		c.add(observation{unit: len(with) + i, propensity: 1 - propensity, outcome: outcome})
	}
	return c.estimate()
}

// ones returns n outcomes, of which k are 1.
func ones(k, n int) []float64 {
	outcomes := make([]float64, n)
	for i := range k {
		outcomes[i] = 1
	}
	return outcomes
}

func TestWithoutSkewTheIntervalIsTheUsualOne(t *testing.T) {
	e := estimateOf(false, 0.5, ones(500, 1000), ones(500, 1000))
	if want := 1.96 * math.Sqrt(2*0.25/1000); !scalar.EqualWithinRel(e.HalfWidth, want, 0.002) {
		t.Errorf("got %v, want %v", e.HalfWidth, want)
	}
}

func TestASideWithNoSuccessFollowsTheRuleOfThree(t *testing.T) {
	for _, k := range []int{0, 1} {
		e := estimateOf(false, 0.001, ones(0, 100), ones(k, 100_000))
		if !scalar.EqualWithinRel(e.HalfWidth, 0.03, 0.01) {
			t.Errorf("with %d successes on the other side, got %v", k, e.HalfWidth)
		}
	}
}

func TestFailuresAreTreatedAsSuccessesAre(t *testing.T) {
	rare := estimateOf(false, 0.1, ones(1, 120), ones(22, 1100))
	common := estimateOf(false, 0.1, ones(119, 120), ones(1078, 1100))
	if !scalar.EqualWithinRel(rare.Difference, -common.Difference, 1e-9) || !scalar.EqualWithinRel(rare.HalfWidth, common.HalfWidth, 1e-9) {
		t.Errorf("got %+v and %+v", rare, common)
	}
}

func TestTheUnitOfAnAmountDoesNotMatter(t *testing.T) {
	inUnit := func(scale, origin float64) Estimate {
		var with, without []float64
		for i := range 30 {
			with = append(with, origin+scale*math.Exp(float64(i)/8))
			without = append(without, origin+scale*math.Exp(float64(i)/10))
		}
		return estimateOf(true, 0.5, with, without)
	}
	plain := inUnit(1, 0)
	other := inUnit(-1000, 50)
	if !scalar.EqualWithinRel(-1000*plain.Difference, other.Difference, 1e-9) ||
		!scalar.EqualWithinRel(1000*plain.HalfWidth, other.HalfWidth, 1e-9) {
		t.Errorf("got %+v and %+v", plain, other)
	}
	if !math.IsNaN(other.Ratio) {
		t.Errorf("negative means have the ratio %v", other.Ratio)
	}
}

func TestThreeUnitsAgainstThreeHaveFourDegreesOfFreedom(t *testing.T) {
	c := newContrast(6, false)
	for i := range 60 {
		c.add(observation{unit: i % 6, played: i%6 < 3, propensity: 0.5})
	}
	if got := c.degreesOfFreedom(); !scalar.EqualWithinRel(got, 4, 1e-9) {
		t.Errorf("got %v", got)
	}
}

func TestTooFewRowsGetNoInterval(t *testing.T) {
	for want, e := range map[missing]Estimate{
		missingSide:      estimateOf(false, 0.5, nil, ones(5, 10)),
		missingUnits:     estimateOf(false, 0.5, ones(1, 1), ones(5, 10)),
		missingPrecision: estimateOf(false, 0.5, ones(1, 2), ones(1, 2)),
		missingAmounts:   estimateOf(true, 0.5, ones(96, 100), ones(95, 100)),
	} {
		if e.missing != want || !math.IsNaN(e.HalfWidth) {
			t.Errorf("got %+v, want missing to be %v", e, want)
		}
	}
}

// In a poor period, 1 of 10 people is contacted, and nobody succeeds. In a good period, 8 of 10 are contacted, and
// everyone succeeds. A contact does nothing, though 8 of the 9 contacts and only 2 of the 11 rests end in a success.
func TestInversePropensityWeightsUndoAConfoundedDraw(t *testing.T) {
	c := newContrast(20, false)
	for period, contacts := range []int{1, 8} {
		for person := range 10 {
			row := observation{unit: 10*period + person, played: person < contacts, outcome: float64(period)}
			row.propensity = float64(contacts) / 10
			if !row.played {
				row.propensity = 1 - row.propensity
			}
			c.add(row)
		}
	}

	// The treated weigh 10, and 1.25 eight times, so Kish's size is 20² / (10² + 8 × 1.25²).
	e := c.estimate()
	got := []float64{e.Difference, e.Ratio, e.effectiveUnits}
	if want := []float64{0, 1, 400 / 112.5}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the difference, the ratio and the effective units are %v, want %v", got, want)
	}
}

func TestAControlIsTakenOffTheDifferenceButNotOffTheRatio(t *testing.T) {
	c := newContrast(2, true)
	c.add(observation{unit: 0, played: true, propensity: 0.5, outcome: 12, control: 7})
	c.add(observation{unit: 1, propensity: 0.5, outcome: 4, control: 1})
	if e := c.estimate(); e.Difference != 2 || e.Ratio != 3 {
		t.Errorf("got %+v", e)
	}
}
