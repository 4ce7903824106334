package fit

import "math"

// levels is a model of chains in which each person adds one number, their level, to the
// population's four logits. Levels are normal, with the mean 0.
type levels struct {
	logits   chain
	variance float64
}

func chanceOf(logit float64) float64 { return 1 / (1 + math.Exp(-logit)) }

// expectedChance allows for the logit's variance (MacKay 1992).
func expectedChance(logit, variance float64) float64 {
	return chanceOf(logit / math.Sqrt(1+math.Pi/8*variance))
}

// slope returns the derivative of the count's log-likelihood by its logit, and the information.
func (c count) slope(logit float64) (slope, information float64) {
	p := chanceOf(logit)
	return c.successes - c.outcomes*p, c.outcomes * p * (1 - p)
}

// newton is a step towards a maximum, short enough to be safe.
func newton(slope, information float64) float64 { return min(max(slope/information, -1), 1) }

// level returns the mode of a person's level, and its variance by Laplace's approximation.
func (l *levels) level(seen *transitions) (level, variance float64) {
	for step, steps := 1.0, 0; math.Abs(step) > 1e-4 && steps < 30; steps++ {
		slope, information := -level/l.variance, 1/l.variance
		for cell := range 4 {
			s, i := seen[cell/2][cell%2].slope(l.logits[cell/2][cell%2] + level)
			slope, information = slope+s, information+i
		}
		step, variance = newton(slope, information), 1/information
		level += step
	}
	return level, variance
}

// evidence is the log-likelihood of a person's moves, over all levels.
func (l *levels) evidence(seen *transitions) float64 {
	level, variance := l.level(seen)
	sum := (math.Log(variance/l.variance) - level*level/l.variance) / 2
	for cell := range 4 {
		if c := seen[cell/2][cell%2]; c.outcomes > 0 {
			sum -= c.outcomes * logLoss(l.logits[cell/2][cell%2]+level, c.successes/c.outcomes)
		}
	}
	return sum
}

// fitLevels is EM. Half a success and half a failure in each cell keep the logits finite.
func fitLevels(all []transitions) levels {
	l := levels{variance: 1}
	for range 40 {
		var slopes, informations chain
		var mean, squares float64
		for i := range all {
			level, variance := l.level(&all[i])
			mean, squares = mean+level/float64(len(all)), squares+level*level+variance
			for cell := range 4 {
				s, information := all[i][cell/2][cell%2].slope(l.logits[cell/2][cell%2] + level)
				slopes[cell/2][cell%2] += s
				informations[cell/2][cell%2] += information
			}
		}
		for cell := range 4 {
			logit := &l.logits[cell/2][cell%2]
			s, information := count{outcomes: 1, successes: 0.5}.slope(*logit)
			*logit += mean + newton(slopes[cell/2][cell%2]+s, informations[cell/2][cell%2]+information)
		}
		l.variance = squares / float64(len(all))
	}
	return l
}
