package roguefit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// trace is a person's outcomes under some dynamics, from which the loss at any θ
// is quick to find. An outcome's chance is 1 / (1 + e^−θ·e^(a − b − u)),
// where u is its period's term. Its memory is reused.
type trace struct {
	terms               periods.Terms
	outcomes            []tracedOutcome
	successes, failures float64
	stateAtFailures     float64 // Σ (b − a + u) over the failures
	lastOddsAgainst     float64 // e^(a − b) at the last outcome
}

type tracedOutcome struct {
	period      int32
	outcome     float64
	oddsAgainst float64            // e^(a − b − u)
	mean        float64            // set by the trace's user, before derivatives
	b, a        [perFactor]float64 // the factors' derivatives by their parameters
}

// follow traces a person under p's dynamics.
func (t *trace) follow(p *parameters, steps series.Person) {
	*t = trace{
		terms:           t.terms,
		outcomes:        slices.Grow(t.outcomes[:0], len(steps)),
		lastOddsAgainst: 1,
	}
	p.walk(steps, func(s *series.Step, b, a *factor) {
		t.outcomes = t.outcomes[:len(t.outcomes)+1]
		o := &t.outcomes[len(t.outcomes)-1]
		o.outcome = s.Outcome
		o.period = s.Period
		t.lastOddsAgainst = expUnit(a.value - b.value)
		o.oddsAgainst = t.lastOddsAgainst / t.terms.Odds(s.Period)
		for j := range perFactor { // a copy of the whole array would stall on the stores that have just made it
			o.b[j] = b.slope[j]
			o.a[j] = a.slope[j]
		}
		t.successes += s.Outcome
		t.stateAtFailures += (1 - s.Outcome) * (b.value - a.value + t.terms.Logit(s.Period))
	})
	t.failures = float64(len(t.outcomes)) - t.successes
}

// loss is the outcomes' log-loss at a θ, given e^−θ too. With the logit z, it is Σ ln(1 + e^−z) + Σ z over failures.
func (t *trace) loss(theta, expMinusTheta float64) float64 {
	sum := t.failures*theta + t.stateAtFailures
	product := 1.0
	for i := range t.outcomes {
		product *= 1 + expMinusTheta*t.outcomes[i].oddsAgainst
		if product > largeProduct {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}

// expand sets q to the log-loss at a θ, with its derivatives.
func (t *trace) expand(theta float64, q *quadratic) {
	expMinusTheta := math.Exp(-theta)
	for i := range t.outcomes {
		t.outcomes[i].mean = 1 / (1 + expMinusTheta*t.outcomes[i].oddsAgainst)
	}
	t.derivatives(q)
	q.value = t.loss(theta, expMinusTheta)
}

// derivatives sets q to the gradient Σ (g − r)·∇z and the Gauss–Newton matrix Σ g(1 − g)·∇z·∇zᵀ,
// at the outcomes' means g. The logit's gradient is ∇z = (1, ∇b, −∇a), and a clipped factor has none.
func (t *trace) derivatives(q *quadratic) {
	*q = quadratic{}
	for i := range t.outcomes {
		o := &t.outcomes[i]
		residual := o.mean - o.outcome
		weight := o.mean * (1 - o.mean)
		q.gradient[theta] += residual
		q.matrix[theta][theta] += weight

		freeB := o.b[atRest]+o.b[whenPlayed] > 0
		freeA := o.a[atRest]+o.a[whenPlayed] > 0
		if freeB {
			addScaled(q.gradient.factor(forB), residual, &o.b)
			addScaled(q.matrix[theta].factor(forB), weight, &o.b)
			for j := range o.b {
				addScaled(q.matrix[forB+j].factor(forB), weight*o.b[j], &o.b)
			}
		}
		if freeA {
			addScaled(q.gradient.factor(forA), -residual, &o.a)
			addScaled(q.matrix[theta].factor(forA), -weight, &o.a)
			for j := range o.a {
				addScaled(q.matrix[forA+j].factor(forA), weight*o.a[j], &o.a)
			}
		}
		if freeB && freeA {
			for j := range o.b {
				addScaled(q.matrix[forB+j].factor(forA), -weight*o.b[j], &o.a)
			}
		}
	}
}

func addScaled(to *[perFactor]float64, scale float64, v *[perFactor]float64) {
	to[0] += scale * v[0]
	to[1] += scale * v[1]
	to[2] += scale * v[2]
}
