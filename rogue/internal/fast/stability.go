package fast

import "math"

// stability is how firmly an arm's outcomes hold θ̂ against new ones with the score S. Should the estimate move to
// another dip of the loss, the old outcomes' score changes by the jump J ≤ min(mostJump, gapJump + jumpPerScore·|S|).
type stability struct {
	information                     float64 // I, of the outcomes that are free of the first state
	mostJump, gapJump, jumpPerScore float64
}

func (r *region) stability() stability {
	switch {
	case !r.bernoulli():
		return r.gaussianStability()
	case r.cells() == 1: // there is no other dip
		return stability{information: r.laterInformation}
	case r.longMemory():
		return r.bernoulliStability()
	default:
		return stability{information: r.laterInformation, mostJump: r.firstStateEffect, gapJump: r.firstStateEffect}
	}
}

// bernoulliStability bounds J, which is the change in Σ g over the early outcomes, as the score is Σ r − Σ g.
//
// Let E be the most information that those can have, and G the most by which the loss's tangent plane at the estimate
// falls anywhere, which only kinks allow. A move with the jump J raises the early loss over that plane by at least
// J²/2E, and it must do no worse than a move of θ alone. With the later loss taken as quadratic, that needs
//
//	J ≤ √(2·G·E) + |S|·E/(I + E).
func (r *region) bernoulliStability() stability {
	earlyInformation := maxSlope * float64(r.early)
	return stability{
		information:  r.laterInformation,
		mostJump:     r.firstStateEffect,
		gapJump:      math.Sqrt(2 * r.gap * earlyInformation),
		jumpPerScore: earlyInformation / (r.laterInformation + earlyInformation),
	}
}

// gaussianStability allows for residuals. An outcome's score is 4v(r − g), and its derivative in the logit is
//
//	−4v² − 4v(1 − 2g)(g − r).
//
// The first part is the information. The second lowers the curvature where it has the other sign.
func (r *region) gaussianStability() stability {
	const (
		maxInformation = 0.25 // of 4v²
		maxPerResidual = 0.4  // of |4v(1 − 2g)|: 2/√27, rounded up
	)
	var fromResiduals, jump float64
	for i := range r.terms {
		t := &r.terms[i]
		residual := t.weight*t.mean - t.total
		v := t.mean * (1 - t.mean)
		fromResiduals += 4 * v * residual * (1 - 2*t.mean)

		logits := r.steepness * t.spread()
		if logits > 0 {
			largestResidual := math.Abs(residual) + logits*maxSlope
			jump += logits * (maxInformation + maxPerResidual*largestResidual)
		}
	}
	return stability{information: r.laterInformation + min(fromResiduals, 0), mostJump: jump, gapJump: jump}
}
