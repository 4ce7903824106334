package main

// This file chooses how outcomes are modelled, from a summary of those seen so far: their unit, the link from the
// linear predictor η to the mean μ, and the variance function V(μ). Outcomes that are not 0 or 1 are called amounts.

import "math"

// link says how an outcome's mean μ follows from its linear predictor η, and its variance V from μ.
type link int

const (
	logit     link = iota // μ = 1/(1 + e^−η) and V = μ(1 − μ): successes, and outcomes with known limits
	logarithm             // μ = e^η and V = μ(1 + μ): skewed amounts, which a play multiplies
	logNormal             // ln y is normal around η, with V = 1: such amounts if they are never near 0
	identity              // μ = η and V = 1: other amounts
)

const (
	// maxPredictor keeps e^η finite, and V above 0.
	maxPredictor = 20
	// maxScore limits the pull of one amount, so that a mistyped one does not decide the fit.
	maxScore = 30
	// maxRegressor limits a standardised feature or context, for the same reason.
	maxRegressor = 4
	// Amounts are skewed if their standard deviation is at least minVariation of their mean, below which
	// a logarithm is all but straight, and at most the share maxNegativeShare of their total size is below 0.
	minVariation, maxNegativeShare = 0.25, 0.05
	// Amounts are taken for log-normal if there are minLogNormalCount or more, all are above 0, and their logarithms
	// have a standard deviation of at most maxLogDeviation. Amounts that come near 0, such as exponential ones, have
	// logarithms that say little.
	minLogNormalCount, maxLogDeviation = 1000, 1
)

// unit standardises a number, to (number − origin)/size.
type unit struct{ origin, size float64 }

func (u unit) standardise(value float64) float64 { return value/u.size - u.origin/u.size }

// standardiseRegressor standardises a value of a feature or of the context, within ±maxRegressor. A column that has
// never varied gives 0.
func (u unit) standardiseRegressor(value float64) float64 {
	if u.size == 0 {
		return 0
	}
	return clamp(u.standardise(value), maxRegressor)
}

// near reports whether two units differ, in origin and in size, by at most some share of the smaller size.
func (u unit) near(other unit, share float64) bool {
	slack := share * min(u.size, other.size)
	return math.Abs(u.origin-other.origin) <= slack && math.Abs(u.size-other.size) <= slack
}

// clamp limits x to the range from −limit to limit.
func clamp(x, limit float64) float64 {
	if x > limit {
		return limit
	}
	if x < -limit {
		return -limit
	}
	return x
}

// outcomeScale is how outcomes are modelled: their unit and their link.
type outcomeScale struct {
	unit
	link   link
	binary bool // whether all outcomes are 0 or 1, so that the dispersion φ is 1
}

// clampedSigmoid is the logistic function 1/(1 + e⁻ˣ), with x kept within ±maxPredictor. So it is never 0 or 1, and the
// odds and the variance that come from it stay finite and positive.
func clampedSigmoid(x float64) float64 { return 1 / (1 + math.Exp(-clamp(x, maxPredictor))) }

// mean returns the mean μ at the linear predictor η, and μ squashed to the scale from 0 to 1 on which [armPast] keeps
// the last outcome. For logNormal, μ is the median.
func (s *outcomeScale) mean(eta float64) (mean, squashed float64) {
	squashed = clampedSigmoid(eta)
	switch s.link {
	case logit:
		return squashed, squashed
	case logarithm, logNormal:
		return squashed / (1 - squashed), squashed
	default:
		return eta, squashed
	}
}

// standardise returns an outcome in the scale's unit, within the limits of the link.
func (s *outcomeScale) standardise(outcome float64) float64 {
	const largest = 1e8 // about e^maxPredictor
	y := clamp(s.unit.standardise(outcome), largest)
	switch s.link {
	case logit:
		return min(max(y, 0), 1)
	case logarithm, logNormal:
		return max(y, 0)
	default:
		return y
	}
}

// squash takes a standardised outcome to the scale from 0 to 1.
func (s *outcomeScale) squash(y float64) float64 {
	switch s.link {
	case logit:
		return y
	case logarithm, logNormal:
		return y / (1 + y)
	default:
		return clampedSigmoid(y)
	}
}

// moderate allows for the uncertainty of η, which brings the mean probability nearer to ½. It returns η/√(1 +
// π·variance/8) for the logit link (MacKay, 1992), and η for the others.
func (s *outcomeScale) moderate(eta, variance float64) float64 {
	if s.link != logit {
		return eta
	}
	return eta / math.Sqrt(1+math.Pi/8*variance)
}

// derivatives returns the score and the information of a standardised outcome y, from its quasi-likelihood. Both are
// for a dispersion of 1.
func (s *outcomeScale) derivatives(y, eta float64) (score, information float64) {
	mean, _ := s.mean(eta)
	switch s.link {
	case logit:
		return y - mean, mean * (1 - mean)
	case logarithm:
		score = min((y-mean)/(1+mean), maxScore)
		return score, (1 + score) * mean / (1 + mean)
	case logNormal:
		return clamp(math.Log(y)-eta, math.Log(maxScore)), 1
	default:
		return clamp(y-mean, maxScore), 1
	}
}

// moments is a running mean and variance, by Welford's method.
type moments struct{ count, mean, squares float64 }

func (m *moments) add(value float64) {
	m.count++
	before := value - m.mean
	m.mean += before / m.count
	m.squares += before * (value - m.mean)
}

func (m *moments) unit() unit {
	return unit{origin: m.mean, size: math.Sqrt(m.squares / max(m.count, 1))}
}

// finite32 returns the nearest float32 that is finite. Sums of the squares of these cannot overflow.
func finite32(x float64) float32 { return float32(clamp(x, math.MaxFloat32)) }

// outcomeSummary is what the choice of a scale needs to know of the outcomes.
type outcomeSummary struct {
	all                moments
	logs               moments // of the logarithms of the positive outcomes
	least, greatest    float64
	positive, negative float64 // the total sizes of the positive and the negative outcomes
	fractional         bool    // whether any outcome is neither 0 nor 1
}

func (s *outcomeSummary) add(outcome float64) {
	if s.all.count == 0 {
		s.least, s.greatest = outcome, outcome
	}
	s.all.add(outcome)
	s.least = min(s.least, outcome)
	s.greatest = max(s.greatest, outcome)
	s.fractional = s.fractional || outcome != 0 && outcome != 1
	if outcome > 0 {
		s.logs.add(math.Log(outcome))
		s.positive += outcome
	} else {
		s.negative -= outcome
	}
}

// chooseScale chooses the scale. bounded says that the outcomes are known to have limits.
func (s *outcomeSummary) chooseScale(bounded bool) outcomeScale {
	if !s.fractional {
		return outcomeScale{unit: unit{size: 1}, link: logit, binary: true}
	}
	if s.least == s.greatest {
		return outcomeScale{unit: unit{origin: s.least, size: math.Abs(s.least)}, link: identity}
	}
	if bounded {
		return outcomeScale{unit: unit{origin: s.least, size: s.greatest - s.least}, link: logit}
	}
	overall := s.all.unit()
	if s.negative <= maxNegativeShare*s.positive && overall.size >= minVariation*overall.origin {
		skewed := outcomeScale{unit: unit{size: math.Exp(s.logs.mean)}, link: logarithm}
		if s.least > 0 && s.all.count >= minLogNormalCount && s.logs.unit().size <= maxLogDeviation {
			skewed.link = logNormal
		}
		return skewed
	}
	return outcomeScale{unit: overall, link: identity}
}

// isAdequate reports whether a scale is near enough to a better one to be kept.
func (s *outcomeScale) isAdequate(better outcomeScale) bool {
	share := 1.0 // the priors are wide enough for a unit that is off by a factor of 2
	if s.link == logit {
		share = 0.05 // but outcomes beyond these limits are cut off
	}
	return s.link == better.link && s.binary == better.binary && s.near(better.unit, share)
}
