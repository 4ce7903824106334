package markovfit

import (
	"math"

	"cobrah/host/internal/cohort/fit/internal/binomial"
)

// These are empirical. TestChainsAreFoundUnderEitherTimingAndShrinkingHelps guards them.
const (
	emIterations   = 40
	maxNewtonSteps = 30
	levelTolerance = 1e-4
)

// levels is the random-intercept model: each person adds one number, their level, to the population's four logits.
type levels struct {
	logits   [2][2]float64
	variance float64 // τ², of the levels, whose mean is 0
}

// expectedChance is about the mean of σ(z) for a normal z
// (MacKay, The Evidence Framework Applied to Classification Networks, 1992).
func expectedChance(logit, variance float64) float64 {
	return binomial.Chance(logit / math.Sqrt(1+math.Pi/8*variance))
}

// posterior returns the mode of a person's level, by Newton's method, and its variance, by Laplace's approximation.
func (l *levels) posterior(seen *transitions) (level, variance float64) {
	for range maxNewtonSteps {
		score := -level / l.variance
		information := 1 / l.variance
		for action := range 2 {
			for state := range 2 {
				ownScore, ownInformation := seen[action][state].Score(l.logits[action][state] + level)
				score += ownScore
				information += ownInformation
			}
		}

		step := binomial.NewtonStep(score, information)
		level += step
		variance = 1 / information
		if math.Abs(step) <= levelTolerance {
			break
		}
	}
	return level, variance
}

// evidence is the log-likelihood of a person's moves, over all levels. By Laplace's approximation it is
//
//	ln p(moves | level) − level²/2τ² + ½·ln(variance/τ²),   at the posterior's mode.
func (l *levels) evidence(seen *transitions) float64 {
	level, variance := l.posterior(seen)
	sum := l.levelEvidence(level, variance)
	for action := range 2 {
		for state := range 2 {
			count := seen[action][state]
			if count.Outcomes > 0 {
				rate := count.Successes / count.Outcomes
				sum -= count.Outcomes * binomial.LogLoss(l.logits[action][state]+level, rate)
			}
		}
	}
	return sum
}

// levelEvidence is the part of the evidence that the moves do not enter.
func (l *levels) levelEvidence(level, variance float64) float64 {
	return (math.Log(variance/l.variance) - level*level/l.variance) / 2
}

func fitLevels(all []transitions) levels {
	l := levels{variance: 1}
	for range emIterations {
		l.emStep(all)
	}
	return l
}

// emStep finds everyone's level, and then gives each logit one Newton step and τ² the levels' mean square.
func (l *levels) emStep(all []transitions) {
	people := float64(len(all))
	var scores, informations [2][2]float64
	var meanLevel, squares float64
	for i := range all {
		level, variance := l.posterior(&all[i])
		meanLevel += level / people
		squares = squares + level*level + variance
		for action := range 2 {
			for state := range 2 {
				score, information := all[i][action][state].Score(l.logits[action][state] + level)
				scores[action][state] += score
				informations[action][state] += information
			}
		}
	}

	// Half a success and half a failure keep each logit finite. The logits also take over the levels' mean.
	imagined := binomial.Count{Outcomes: 1, Successes: 0.5}
	for action := range 2 {
		for state := range 2 {
			score, information := imagined.Score(l.logits[action][state])
			step := binomial.NewtonStep(scores[action][state]+score, informations[action][state]+information)
			l.logits[action][state] += meanLevel + step
		}
	}
	l.variance = squares / people
}
