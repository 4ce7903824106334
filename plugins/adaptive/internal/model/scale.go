package model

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
	// widestPredictor keeps e^η finite, and V above 0.
	widestPredictor = 20
	// widestScore limits the pull of one amount, so that a mistyped one does not decide the fit.
	widestScore = 30
	// widestContext limits a standardised feature or context, for the same reason.
	widestContext = 4
	// Amounts are skewed if their standard deviation is at least leastVariation of their mean, below which
	// a logarithm is all but straight, and at most the share mostNegative of their total size is below 0.
	leastVariation, mostNegative = 0.25, 0.05
	// They are never near 0 if leastPositive or more are all above it, and their logarithms have a standard deviation
	// of at most widestLogs. Amounts that come near 0, such as exponential ones, have logarithms that say little.
	leastPositive, widestLogs = 1000, 1
)

// Unit standardises a number, to (number − Origin)/Size.
type Unit struct{ Origin, Size float64 }

func (u Unit) standard(value float64) float64 { return value/u.Size - u.Origin/u.Size }

// limited is standard for a feature or a context. One that has never varied is 0.
func (u Unit) limited(value float64) float64 {
	if u.Size == 0 {
		return 0
	}
	return clamp(u.standard(value), widestContext)
}

// near reports whether two units differ by at most some share of the smaller.
func (u Unit) near(other Unit, share float64) bool {
	slack := share * min(u.Size, other.Size)
	return math.Abs(u.Origin-other.Origin) <= slack && math.Abs(u.Size-other.Size) <= slack
}

func clamp(x, limit float64) float64 {
	if x > limit {
		return limit
	}
	if x < -limit {
		return -limit
	}
	return x
}

// Scale is how outcomes are modelled.
type Scale struct {
	Unit
	link   link
	binary bool // all are 0 or 1, so that their variance is V itself
}

// Sigmoid is the logistic function.
func Sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-clamp(x, widestPredictor))) }

// mean returns μ at η, and the same on the scale from 0 to 1 that Past keeps. For logNormal it is the median.
func (s *Scale) mean(eta float64) (mean, squashed float64) {
	squashed = Sigmoid(eta)
	switch s.link {
	case logit:
		return squashed, squashed
	case logarithm, logNormal:
		return squashed / (1 - squashed), squashed
	default:
		return eta, squashed
	}
}

// standard returns an outcome in the scale's unit, within the limits of the link.
func (s *Scale) standard(outcome float64) float64 {
	const largest = 1e8 // about e^widestPredictor
	y := clamp(s.Unit.standard(outcome), largest)
	switch s.link {
	case logit:
		return min(max(y, 0), 1)
	case logarithm, logNormal:
		return max(y, 0)
	default:
		return y
	}
}

// squash takes a standard outcome to the scale from 0 to 1.
func (s *Scale) squash(y float64) float64 {
	switch s.link {
	case logit:
		return y
	case logarithm, logNormal:
		return y / (1 + y)
	default:
		return Sigmoid(y)
	}
}

// moderate allows for the variance of η: a chance is then nearer to ½ (MacKay 1992).
func (s *Scale) moderate(eta, variance float64) float64 {
	if s.link != logit {
		return eta
	}
	return eta / math.Sqrt(1+math.Pi/8*variance)
}

// derivatives returns the slope by η of a standard outcome's quasi-likelihood, and minus its curvature.
// Both are for a dispersion of 1.
func (s *Scale) derivatives(y, eta float64) (score, information float64) {
	mean, _ := s.mean(eta)
	switch s.link {
	case logit:
		return y - mean, mean * (1 - mean)
	case logarithm:
		score = min((y-mean)/(1+mean), widestScore)
		return score, (1 + score) * mean / (1 + mean)
	case logNormal:
		return clamp(math.Log(y)-eta, math.Log(widestScore)), 1
	default:
		return clamp(y-mean, widestScore), 1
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

func (m *moments) unit() Unit {
	return Unit{Origin: m.mean, Size: math.Sqrt(m.squares / max(m.count, 1))}
}

// finite32 returns the nearest float32 that is finite. Sums of the squares of these cannot overflow.
func finite32(x float64) float32 { return float32(clamp(x, math.MaxFloat32)) }

// survey is what the choice of a scale needs to know of the outcomes.
type survey struct {
	all                moments
	logs               moments // of the positive ones
	least, greatest    float64
	positive, negative float64 // total sizes
	fractional         bool    // whether any is neither 0 nor 1
}

func (s *survey) add(outcome float64) {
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

// scale chooses the scale. bounded says that the outcomes are known to have limits.
func (s *survey) scale(bounded bool) Scale {
	if !s.fractional {
		return Scale{Unit: Unit{Size: 1}, link: logit, binary: true}
	}
	if s.least == s.greatest {
		return Scale{Unit: Unit{Origin: s.least, Size: math.Abs(s.least)}, link: identity}
	}
	if bounded {
		return Scale{Unit: Unit{Origin: s.least, Size: s.greatest - s.least}, link: logit}
	}
	unit := s.all.unit()
	if s.negative <= mostNegative*s.positive && unit.Size >= leastVariation*unit.Origin {
		skewed := Scale{Unit: Unit{Size: math.Exp(s.logs.mean)}, link: logarithm}
		if s.least > 0 && s.all.count >= leastPositive && s.logs.unit().Size <= widestLogs {
			skewed.link = logNormal
		}
		return skewed
	}
	return Scale{Unit: unit, link: identity}
}

// serves reports whether a scale is near enough to a better one to be kept.
func (s *Scale) serves(better Scale) bool {
	share := 1.0 // the priors are wide enough for a unit that is off by a factor of 2
	if s.link == logit {
		share = 0.05 // but outcomes beyond these limits are cut off
	}
	return s.link == better.link && s.binary == better.binary && s.near(better.Unit, share)
}
