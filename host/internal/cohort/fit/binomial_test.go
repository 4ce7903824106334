package fit

import (
	"math"
	"testing"
)

func TestLogLossDoesNotOverflow(t *testing.T) {
	for _, c := range []struct{ logit, outcome, want float64 }{{0, 1, math.Ln2}, {1000, 0, 1000}, {-1000, 0, 0}} {
		if got := logLoss(c.logit, c.outcome); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%+v: the loss is %v", c, got)
		}
	}
}

func TestPeopleArePooledOnlyIfTheyAreAlike(t *testing.T) {
	alike := shrinkageWeight([]binomial{{20, 10, 0.5}, {20, 9, 0.5}, {20, 11, 0.5}})
	unlike := shrinkageWeight([]binomial{{20, 0, 0.5}, {20, 20, 0.5}, {20, 1, 0.5}})
	if alike < 1000 || unlike > 1 {
		t.Errorf("the weights are %v for people who are alike, and %v for those who are not", alike, unlike)
	}
}

func TestAnAdjustedCountKeepsItsOutcomesScore(t *testing.T) {
	const probability, average = 0.1, 0.6
	for _, outcome := range []float64{0, 1} {
		var c binomial
		c.addAdjusted(outcome, probability, average)
		if score, _ := c.score(logitOf(average)); math.Abs(score-(outcome-probability)) > 1e-12 {
			t.Errorf("the score is %v, want %v", score, outcome-probability)
		}
	}
}
