package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"cobrah/internal/armsfile"
	"cobrah/internal/stats"
	"cobrah/internal/top"
)

// Score is the mean log-loss of three predictors on some outcomes.
type Score struct {
	Outcomes            int
	Arms, Pooled, Rates float64
	// Gain is, for each person, the fall in total log-loss from their shrunk rate to their arm.
	Gain stats.Sample
}

// score predicts the outcomes of all, or only those after seen, having learnt from seen.
func score(arms []armsfile.Arm, seen, all []person, onlyLater bool) *Score {
	outcomes, successes := tally(seen)
	pooled := (successes + 0.5) / (outcomes + 1)
	weight := shrinkage(seen, pooled)
	s := &Score{}
	for i, p := range all {
		after := len(seen[i]) * top.Count(onlyLater)
		n, k := p[after:].tally()
		if n == 0 {
			continue
		}
		loss := func(rate float64) float64 { return -k*math.Log(rate) - (n-k)*math.Log(1-rate) }
		ownOutcomes, ownSuccesses := seen[i].tally()
		model := parametersOf(&arms[i])
		ofArm, ofRate := model.loss(p, after), loss((ownSuccesses+weight*pooled)/(ownOutcomes+weight))
		s.Outcomes, s.Arms, s.Pooled, s.Rates = s.Outcomes+int(n), s.Arms+ofArm, s.Pooled+loss(pooled), s.Rates+ofRate
		s.Gain.Add(ofRate - ofArm)
	}
	n := float64(s.Outcomes)
	s.Arms, s.Pooled, s.Rates = s.Arms/n, s.Pooled/n, s.Rates/n
	return s
}

// shrinkage returns how many outcomes at the pooled rate to add to each person's:
// the number that makes the counts likeliest under a beta-binomial.
func shrinkage(all []person, pooled float64) (best float64) {
	counts := make([][2]float64, len(all))
	for i, p := range all {
		counts[i][0], counts[i][1] = p.tally()
	}
	highest := math.Inf(-1)
	for weight := 0.25; weight < 1e4; weight *= 1.2 {
		a, b, evidence := weight*pooled, weight*(1-pooled), 0.0
		for _, c := range counts {
			evidence += mathext.Lbeta(a+c[1], b+c[0]-c[1]) - mathext.Lbeta(a, b)
		}
		if evidence > highest {
			highest, best = evidence, weight
		}
	}
	return best
}
