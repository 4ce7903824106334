package contrast

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// estimateOf makes a unit of each outcome.
func estimateOf(amounts bool, chance float64, with, without []float64) Estimate {
	t := NewTally(len(with)+len(without), amounts)
	for i, outcome := range with {
		t.Add(Row{Unit: i, Played: true, Chance: chance, Outcome: outcome})
	}
	for i, outcome := range without {
		t.Add(Row{Unit: len(with) + i, Chance: 1 - chance, Outcome: outcome})
	}
	return t.Estimate()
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
	if want := 1.96 * math.Sqrt(2*0.25/1000); !scalar.EqualWithinRel(e.Half, want, 0.002) {
		t.Errorf("got %v, want %v", e.Half, want)
	}
}

func TestASideWithNoSuccessFollowsTheRuleOfThree(t *testing.T) {
	for _, k := range []int{0, 1} {
		e := estimateOf(false, 0.001, ones(0, 100), ones(k, 100_000))
		if !scalar.EqualWithinRel(e.Half, 0.03, 0.01) {
			t.Errorf("with %d successes on the other side, got %v", k, e.Half)
		}
	}
}

func TestFailuresAreTreatedAsSuccessesAre(t *testing.T) {
	rare := estimateOf(false, 0.1, ones(1, 120), ones(22, 1100))
	common := estimateOf(false, 0.1, ones(119, 120), ones(1078, 1100))
	if !scalar.EqualWithinRel(rare.Added, -common.Added, 1e-9) || !scalar.EqualWithinRel(rare.Half, common.Half, 1e-9) {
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
	if !scalar.EqualWithinRel(-1000*plain.Added, other.Added, 1e-9) ||
		!scalar.EqualWithinRel(1000*plain.Half, other.Half, 1e-9) {
		t.Errorf("got %+v and %+v", plain, other)
	}
	if !math.IsNaN(other.Ratio) {
		t.Errorf("negative means have the ratio %v", other.Ratio)
	}
}

func TestThreeUnitsAgainstThreeHaveFourDegreesOfFreedom(t *testing.T) {
	tally := NewTally(6, false)
	for i := range 60 {
		tally.Add(Row{Unit: i % 6, Played: i%6 < 3, Chance: 0.5})
	}
	if got := tally.freedom(); !scalar.EqualWithinRel(got, 4, 1e-9) {
		t.Errorf("got %v", got)
	}
}

func TestTooFewRowsGetNoInterval(t *testing.T) {
	for want, e := range map[Lack]Estimate{
		BothSides: estimateOf(false, 0.5, nil, ones(5, 10)),
		Units:     estimateOf(false, 0.5, ones(1, 1), ones(5, 10)),
		Precision: estimateOf(false, 0.5, ones(1, 2), ones(1, 2)),
		Amounts:   estimateOf(true, 0.5, ones(96, 100), ones(95, 100)),
	} {
		if e.Lack != want || !math.IsNaN(e.Half) {
			t.Errorf("got %+v, want the lack %v", e, want)
		}
	}
}
