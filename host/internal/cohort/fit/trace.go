package fit

import (
	"math"
	"slices"
)

// trace is a person's outcomes under some dynamics. Its memory is reused.
type trace struct {
	outcomes            []traced
	successes, failures float64
	atFailures          float64 // Σ (b − a) over the failures
}

type traced struct {
	outcome float64
	against float64    // e^(a − b)
	mean    float64    // set by the trace's user, before expand
	b, a    [3]float64 // the factors' derivatives by their parameters
}

func (t *trace) follow(p *parameters, steps person) {
	*t = trace{outcomes: slices.Grow(t.outcomes[:0], len(steps))}
	p.walk(steps, func(s *step, b, a *factor) {
		t.outcomes = t.outcomes[:len(t.outcomes)+1]
		o := &t.outcomes[len(t.outcomes)-1]
		o.outcome, o.against = s.outcome, expUnit(a.value-b.value)
		for j := range 3 { // a copy of the whole array would stall on the stores that have just made it
			o.b[j], o.a[j] = b.slope[j], a.slope[j]
		}
		t.successes, t.atFailures = t.successes+s.outcome, t.atFailures+(1-s.outcome)*(b.value-a.value)
	})
	t.failures = float64(len(t.outcomes)) - t.successes
}

// loss is the outcomes' log-loss at a θ, given e^−θ too. It takes one logarithm for many terms.
func (t *trace) loss(theta, scale float64) float64 {
	sum, product := t.failures*theta+t.atFailures, 1.0
	for i := range t.outcomes {
		if product *= 1 + scale*t.outcomes[i].against; product > 1e200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// at sets q to the log-loss at a θ.
func (t *trace) at(theta float64, q *quadratic) {
	scale := math.Exp(-theta)
	for i := range t.outcomes {
		t.outcomes[i].mean = 1 / (1 + scale*t.outcomes[i].against)
	}
	t.expand(q)
	q.value = t.loss(theta, scale)
}

// expand sets q to the derivatives of the log-loss at the outcomes' means. A clipped factor has none.
func (t *trace) expand(q *quadratic) {
	*q = quadratic{}
	add := func(to []float64, weight float64, slope *[3]float64) {
		to[2], to[1], to[0] = to[2]+weight*slope[2], to[1]+weight*slope[1], to[0]+weight*slope[0]
	}
	for i := range t.outcomes {
		o := &t.outcomes[i]
		miss, weight := o.mean-o.outcome, o.mean*(1-o.mean)
		q.gradient[theta] += miss
		q.matrix[theta][theta] += weight
		freeB, freeA := o.b[atRest]+o.b[whenPlayed] > 0, o.a[atRest]+o.a[whenPlayed] > 0
		if freeB {
			add(q.gradient[forB:], miss, &o.b)
			add(q.matrix[theta][forB:], weight, &o.b)
			for j := range o.b {
				add(q.matrix[forB+j][forB:], weight*o.b[j], &o.b)
			}
		}
		if freeA {
			add(q.gradient[forA:], -miss, &o.a)
			add(q.matrix[theta][forA:], -weight, &o.a)
			for j := range o.a {
				add(q.matrix[forA+j][forA:], weight*o.a[j], &o.a)
			}
		}
		for j := 0; freeB && freeA && j < 3; j++ {
			add(q.matrix[forB+j][forA:], -weight*o.b[j], &o.a)
		}
	}
}

const expSteps = 256

var expTable = func() (table [2*expSteps + 1]float64) {
	for i := range table {
		table[i] = math.Exp(float64(i)/expSteps - 1)
	}
	return table
}()

// expUnit is eˣ on [−1, 1] to twelve digits. math.Exp would be a third of a fit's time.
func expUnit(x float64) float64 {
	i := int(x*expSteps + (expSteps + 0.5))
	d := x + 1 - float64(i)/expSteps
	return expTable[i] * (1 + d*(1+d*(0.5+d*(1./6))))
}
