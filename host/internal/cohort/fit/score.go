package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"cobrah/internal/indicator"
	"cobrah/internal/stats"
)

// Score is the mean log-loss of three predictors on some outcomes.
type Score struct {
	Outcomes            int
	Arms, Pooled, Rates float64
	// Gain is, for each person, the fall in total log-loss from their shrunk rate to their arm.
	Gain stats.Sample
}

// score predicts the outcomes of all, or only those after seen, having learnt from seen.
func score(model predictor, seen, all []person, onlyLater bool) *Score {
	outcomes, successes := tally(seen)
	pooled := (successes + 0.5) / (outcomes + 1)
	counts := make([]count, len(seen))
	for i, p := range seen {
		counts[i].outcomes, counts[i].successes = p.tally()
		counts[i].prior = pooled
	}
	weight := shrinkage(counts)
	s := &Score{}
	for i, p := range all {
		after := len(seen[i]) * indicator.Int(onlyLater)
		n, k := p[after:].tally()
		if n == 0 {
			continue
		}
		loss := func(rate float64) float64 { return -k*math.Log(rate) - (n-k)*math.Log(1-rate) }
		ofArm, ofRate := model.loss(i, p, after), loss(counts[i].shrunk(weight))
		s.Outcomes, s.Arms, s.Pooled, s.Rates = s.Outcomes+int(n), s.Arms+ofArm, s.Pooled+loss(pooled), s.Rates+ofRate
		s.Gain.Add(ofRate - ofArm)
	}
	n := float64(s.Outcomes)
	s.Arms, s.Pooled, s.Rates = s.Arms/n, s.Pooled/n, s.Rates/n
	return s
}

// count is a person's outcomes of some kind, and the rate to expect before any.
type count struct{ outcomes, successes, prior float64 }

func (c count) shrunk(weight float64) float64 {
	return (c.successes + weight*c.prior) / (c.outcomes + weight)
}

// shrinkage returns how many outcomes at the prior rate to add to each person's:
// the number that makes the counts likeliest under a beta-binomial.
func shrinkage(counts []count) (best float64) {
	highest := math.Inf(-1)
	for weight := 0.25; weight < 1e4; weight *= 1.2 {
		evidence := 0.0
		for _, c := range counts {
			a, b := weight*c.prior, weight*(1-c.prior)
			evidence += mathext.Lbeta(a+c.successes, b+c.outcomes-c.successes) - mathext.Lbeta(a, b)
		}
		if evidence > highest {
			highest, best = evidence, weight
		}
	}
	return best
}
