package contrast

import "cobrah/internal/stats"

// jackknifeVariance leaves out each of the n units in turn. It is (n − 1) / n times the sum of the squared distances
// of those estimates from their mean. Unlike the plain sandwich, it is not too small where units are few or unequal
// (MacKinnon, Nielsen and Webb, 2023).
func (t *Tally) jackknifeVariance() float64 {
	var estimates stats.Sample
	for _, u := range t.units {
		if u.weight != [2]float64{} {
			estimates.Add(t.meanWithout(u, played) - t.meanWithout(u, rested))
		}
	}
	standardError := float64(estimates.N-1) * estimates.StandardError()
	return standardError * standardError
}

// meanWithout is a side's mean residual without one unit.
func (t *Tally) meanWithout(u unit, s int) float64 {
	all := &t.sides[s]
	return (all.w[1] - u.residual[s]) / (all.weight() - u.weight[s])
}

// support is Kish's effective number of units, (Σ w)² / Σ w², on the given sides together.
func (t *Tally) support(sides ...int) float64 {
	var sum, squares float64
	for _, u := range t.units {
		weight := 0.0
		for _, s := range sides {
			weight += u.weight[s]
		}
		sum += weight
		squares += weight * weight
	}
	return sum * sum / squares
}

// freedom is the jackknife's degrees of freedom. They are Welch's for two samples of equal variance, whose
// sizes k₀ and k₁ are the sides' supports:
//
//	(1/k₀ + 1/k₁)² / (1 / (k₀² (k₀ − 1)) + 1 / (k₁² (k₁ − 1)))
//
// Like Bell and McCaffrey's (2002), they rest on the design and not on the outcomes. A unit may be on
// both sides, so they are at most the support of both together, less one.
func (t *Tally) freedom() float64 {
	var variance, squares float64
	for s := range t.sides {
		k := t.support(s)
		variance += 1 / k
		squares += 1 / (k * k * (k - 1))
	}
	welch := variance * variance / squares
	return max(1, min(welch, t.support(rested, played)-1))
}
